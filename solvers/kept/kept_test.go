package kept_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/kept"
)

var solversByName = map[string]func(context.Context, kept.Problem) (*kept.Policy, error){
	"dp": kept.Solve, "greedy-order": kept.GreedyOrder, "best-order": kept.BestOrder,
	"adaptive-greedy": kept.AdaptiveGreedy,
}

func single(capacity float64, weight dist.Dist, count *int) kept.Problem {
	return kept.Problem{Capacity: capacity, Items: []kept.Item{{Value: 1, Weight: weight, MaxCount: count}}}
}

// gammaCopies is the expected number of so many gamma weights of scale 1 that fit.
func gammaCopies(shape, room float64, copies int) (sum float64) {
	for n := 1; n <= copies && room > 0; n++ {
		sum += mathext.GammaIncReg(float64(n)*shape, room)
	}
	return sum
}

func TestClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		kept.Problem
		truth float64
	}{
		"uniform":            {single(13.7, dist.Uniform{Max: 13.7}, nil), math.E - 1},
		"uniform, twice":     {single(2, dist.Uniform{Max: 1}, nil), math.E*math.E - math.E - 1},
		"exponential":        {single(50, dist.Exponential{Mean: 2}, nil), 25},
		"exponential copies": {single(8, dist.Exponential{Mean: 1}, new(6)), gammaCopies(1, 8, 6)},
		"a huge supply":      {single(8, dist.Exponential{Mean: 1}, new(math.MaxInt)), 8},
		"steep gamma":        {single(2, dist.Gamma{Shape: 0.4, Scale: 1}, nil), gammaCopies(0.4, 2, 200)},
		"narrow gamma":       {single(3e4, dist.Gamma{Shape: 1e4, Scale: 1}, nil), gammaCopies(1e4, 3e4, 9)},
		"rarely fits":        {single(1, dist.Gamma{Shape: 12, Scale: 1}, nil), gammaCopies(12, 1, 9)},
		"geometric":          {single(40, dist.Geometric{P: 0.3}, nil), 12},
		"tenths":             {single(0.3, dist.Constant(0.1), nil), 3},
		"no room":            {single(0, dist.Binomial{Trials: 1, P: 0.2}, nil), 4},
		"nothing fits":       {single(0, dist.Exponential{Mean: 1}, nil), 0},
		"weightless copies":  {single(1, dist.Constant(0), new(1000)), 1000},
	} {
		// With one type, every policy is the best.
		for solver, solve := range solversByName {
			policy := must(solve(ctx, c.Problem))
			covers(t, name+", "+solver, policy, c.truth)
			if solver == "dp" && policy.Status != solvers.Optimal {
				t.Errorf("%s: the status is %v, with the error %g", name, policy.Status, policy.Error)
			}
		}
	}
}

func TestAgainstPlainRecursion(t *testing.T) {
	for round := range soak.Rounds(150) {
		rng := rand.New(rand.NewPCG(1, uint64(round)))
		onLattice := round%10 > 0
		p := smallProblem(rng, onLattice)
		j := judge{p}
		left := j.supply()
		best, optimum := must(kept.Solve(ctx, p)), j.value(left, p.Capacity, nil)
		covers(t, round, best, optimum)
		if !best.Proven || onLattice && !(best.Exact && best.Status == solvers.Optimal) {
			t.Errorf("round %d: %+v", round, best)
		}
		if bound := must(kept.Bound(ctx, p)); !(bound >= optimum) {
			t.Errorf("round %d: the bound %g is below the optimum %g", round, bound, optimum)
		}
		order := randomOrder(rng, p)
		covers(t, []any{round, order}, must(kept.Follow(ctx, p, order)), j.follow(order, p.Capacity))
		covers(t, []any{round, "adaptive greedy"}, must(kept.AdaptiveGreedy(ctx, p)), j.value(left, p.Capacity, j.isGreedy))
		greedy := must(kept.GreedyOrder(ctx, p))
		covers(t, []any{round, "greedy order"}, greedy, j.follow(greedy.Order, p.Capacity))
		if slices.Min(left) >= 0 && slices.Max(left) < 3 && onLattice {
			covers(t, []any{round, "best order"}, must(kept.BestOrder(ctx, p)), j.bestOrder(nil, left))
		}

		state := kept.State{Room: p.Capacity * rng.Float64(), Left: left}
		for i := range left {
			left[i] = min(left[i], rng.IntN(3))
		}
		d, truth := must(best.Decide(ctx, state)), j.value(left, state.Room, nil)
		if math.Abs(d.Value-truth) > d.Error+1e-14*truth {
			t.Errorf("round %d: in %+v, %+v is not %g", round, state, d, truth)
		}
	}
}

func TestErrorsCoverGammaSums(t *testing.T) {
	for round := range soak.Rounds(12) {
		rng := rand.New(rand.NewPCG(5, uint64(round)))
		shape, copies := math.Pow(10, 4*rng.Float64()-1), 1+rng.IntN(12)
		weight, shift := dist.Gamma{Shape: shape, Scale: 1}, float64(round%2)*shape*rng.Float64()
		p := single((shape+shift)*(0.7+8*rng.Float64()), dist.Shifted{Dist: weight, Shift: shift}, &copies)
		truth := 0.0
		for n := 1.0; n <= float64(copies); n++ {
			truth += gammaCopies(n*shape, p.Capacity-n*shift, 1)
		}
		// A spike can take seconds, so it is stopped early. Solve may then return a slightly worse
		// policy, but with one type the greedy order is the best.
		solve, limited := kept.Solve, ctx
		if shape <= 0.5 && shift > 0 {
			solve, limited = kept.GreedyOrder, &endsAfter{ctx, 1000}
		}
		policy := must(solve(limited, p))
		covers(t, []any{round, p}, policy, truth)
		if shape > 0.5 && policy.Status != solvers.Optimal {
			t.Errorf("%+v: the error is %g", p, policy.Error)
		}
	}
}

// A constant weight makes the value jump, and so does the end of a range.
func TestAtomsBesideADensity(t *testing.T) {
	for round := range soak.Rounds(6) {
		rng := rand.New(rand.NewPCG(2, uint64(round)))
		shape, weight := lawtest.Between(rng, 0.5, 4), []float64{1, 0.7, math.Sqrt2}[round%3]
		p := single(float64(3+rng.IntN(8)), dist.Gamma{Shape: shape, Scale: 1}, new(3))
		p.Items = append(p.Items, kept.Item{Value: 2, Weight: dist.Constant(weight), MaxCount: new(2)})
		truth := gammaCopies(shape, p.Capacity, 1) + 2*gammaCopies(shape, p.Capacity-weight, 1) +
			gammaCopies(2*shape, p.Capacity-weight, 1)
		policy := must(kept.Follow(ctx, p, kept.Fixed(0, 1, 0)))
		covers(t, round, policy, truth)

		// The constant is taken only if the first weight leaves at least this much.
		least := weight + rng.Float64()
		order := kept.Fixed(0, 1)
		order[1].Take[0].From = least
		truth = gammaCopies(shape, p.Capacity, 1) + 2*gammaCopies(shape, p.Capacity-least, 1)
		covers(t, order, must(kept.Follow(ctx, p, order)), truth)

		// With one copy of each, the optimum is the better of the two orders.
		p.Items[0].MaxCount, p.Items[1].MaxCount = new(1), new(1)
		both := gammaCopies(shape, p.Capacity-weight, 1)
		best := must(kept.Solve(ctx, p))
		covers(t, round, best, max(2+both, gammaCopies(shape, p.Capacity, 1)+2*both))
		if best.Status != solvers.Optimal || policy.Status != solvers.Heuristic {
			t.Errorf("round %d: the errors are %g and %g", round, best.Error, policy.Error)
		}
	}
}

func TestADensityThatBeginsJustBelowTheRoom(t *testing.T) {
	// The rare fit of 9e-4 is worth more than the sure item, which leaves it no room.
	p := single(10.9999, dist.Constant(1), new(1))
	rare := kept.Item{Value: 1e4, Weight: dist.Uniform{Min: 10.999, Max: 11.999}, MaxCount: new(1)}
	p.Items = append(p.Items, rare)
	best := must(kept.Solve(ctx, p))
	covers(t, "best", best, 9)
	if best.First != 1 {
		t.Errorf("the first item is %d", best.First)
	}
	p.Items[1].Weight = dist.Uniform{Min: 9.9998, Max: 10.9998}
	covers(t, "after the atom", must(kept.Follow(ctx, p, kept.Fixed(0, 1))), 2)
}

// The best action changes at the room 10.9995, which lies beyond the last node of a coarse grid.
func TestAChoiceThatChangesJustBelowTheCapacity(t *testing.T) {
	p := single(10.9999, dist.Constant(11.0/2), new(1))
	p.Items[0].Value = 0.9995
	p.Items = append(p.Items, kept.Item{Value: 2, Weight: dist.Uniform{Min: 10, Max: 12}, MaxCount: new(1)})
	best := must(kept.Solve(ctx, p))
	covers(t, "best", best, 0.9999)
	if best.First != 1 || best.Status != solvers.Optimal {
		t.Errorf("%+v", best)
	}
}

// Both rates are 1 in the room 2, so the constant goes first. In any larger room it would not.
func TestAGreedyTieAtTheCapacity(t *testing.T) {
	p := single(2, dist.Constant(0.5), new(1))
	p.Items[0].Value = 0.5
	p.Items = append(p.Items, kept.Item{Value: 3, Weight: dist.Uniform{Max: 4}, MaxCount: new(1)})
	covers(t, "adaptive greedy", must(kept.AdaptiveGreedy(ctx, p)), 0.5+3*1.5/4)
}

// The constant fills the room, so even the lightest weight before it makes it overflow.
func TestASpikeAtZeroBeforeATie(t *testing.T) {
	for _, weight := range []dist.Dist{
		dist.Gamma{Shape: 0.05, Scale: 1}, dist.Weibull{Shape: 0.2, Scale: 0.005},
	} {
		p := single(1, weight, new(1))
		p.Items = append(p.Items, kept.Item{Value: 1, Weight: dist.Constant(1), MaxCount: new(1)})
		policy := must(kept.Follow(&endsAfter{ctx, 100}, p, kept.Fixed(0, 1)))
		covers(t, weight, policy, weight.Below(1).Prob)
	}
}

func TestAnOrderGoesOnAfterTheLastCopyThatFits(t *testing.T) {
	p := single(10, dist.Constant(3), new(3))
	p.Items = append(p.Items, kept.Item{Value: 0.25, Weight: dist.Constant(1), MaxCount: new(1)})
	covers(t, "greedy order", must(kept.GreedyOrder(ctx, p)), 3.25)
	order := kept.Fixed(0, 1)
	order[0].Repeat = true
	covers(t, order, must(kept.Follow(ctx, p, order)), 3.25)
}

func TestIdenticalItemsCountAsCopies(t *testing.T) {
	copies := singleItems(2, 3)
	copies.Capacity = 150
	apart := kept.Problem{Capacity: copies.Capacity, Items: slices.Repeat(copies.Items, 15)}
	for i := range copies.Items {
		copies.Items[i].MaxCount = new(15)
	}
	best := must(kept.Solve(ctx, apart))
	covers(t, "dp", best, judge{copies}.value([]int{15, 15}, copies.Capacity, nil))
	simulates(t, "dp", best)
	order := must(kept.BestOrder(ctx, apart))
	covers(t, "best order", order, must(kept.BestOrder(ctx, copies)).Value)
	if best.Status != solvers.Optimal || order.Status != solvers.Heuristic {
		t.Errorf("the statuses are %v and %v", best.Status, order.Status)
	}
	if _, err := kept.Follow(ctx, apart, order.Order); err != nil {
		t.Error(err)
	}

	// The table holds this state, so nothing is solved again.
	left := slices.Repeat([]int{1}, 30)
	clear(left[:4])
	counted, counter := work.WithCounter(ctx)
	d := must(best.Decide(counted, kept.State{Room: 60, Left: left}))
	truth := judge{copies}.value([]int{13, 13}, 60, nil)
	if math.Abs(d.Value-truth) > d.Error || left[d.Item] == 0 || counter.Nodes() > 0 {
		t.Errorf("%+v after %d operations, and the truth is %g", d, counter.Nodes(), truth)
	}
}

func TestARoomThatJustMissesARange(t *testing.T) {
	p := single(3.5-1e-9, dist.Uniform{Max: 0.5}, new(1))
	p.Items = append(p.Items, kept.Item{Value: 2, Weight: dist.Constant(1), MaxCount: new(1)})
	order := kept.Fixed(1, 0)
	order[1].Take[0].From = 2.5
	// The finest grids cannot tell either, so the context ends the refinement early.
	covers(t, order, must(kept.Follow(&endsAfter{ctx, 100}, p, order)), 2)
}

func TestEveryDistributionIsSimulatedOrRefused(t *testing.T) {
	for _, weight := range lawtest.All() {
		p := single(6, weight, nil)
		p.Items = append(p.Items, kept.Item{Value: 1.5, Weight: dist.Empirical{Samples: []float64{0, 4}}, MaxCount: new(2)})
		policy, err := kept.Solve(ctx, p)
		if lo, _ := weight.Support(); lo < 0 {
			if !errors.Is(err, solvers.ErrUnsupported) {
				t.Errorf("%+v can be negative, and the error is %v", weight, err)
			}
			continue
		}
		if err != nil || policy.Status != solvers.Optimal || policy.UpperBound < policy.Value {
			t.Fatalf("%#v: %+v, %v", weight, policy, err)
		}
		simulates(t, weight, policy)
	}
}

func TestPoliciesAreSimulatedAndRanked(t *testing.T) {
	for round := range soak.Rounds(6) {
		rng := rand.New(rand.NewPCG(3, uint64(round)))
		draw := []func(*rand.Rand) dist.Dist{lawtest.Lattice, lawtest.Smooth}
		p := kept.Problem{Capacity: lawtest.Between(rng, 3, 8)}
		for i, count := range []*int{new(1), new(2), nil} {
			weight := draw[(round>>i)%2](rng)
			value := weight.Moments().Mean * lawtest.Between(rng, 1, 1.5)
			p.Items = append(p.Items, kept.Item{Value: value, Weight: weight, MaxCount: count})
		}
		best := must(kept.Solve(ctx, p))
		for name, solve := range solversByName {
			policy := must(solve(ctx, p))
			simulates(t, []any{round, name}, policy)
			if policy.Value-policy.Error > min(best.Value+best.Error, policy.UpperBound) {
				t.Errorf("round %d: %s gives %+v, and the best is %+v", round, name, policy, best)
			}
		}
	}
}

func TestCurveAndLaterSteps(t *testing.T) {
	p := singleItems(5, 1)
	j := judge{p}
	for _, point := range must(must(kept.Solve(ctx, p)).Curve(ctx)) {
		if truth := j.value(j.supply(), point.Room, nil); math.Abs(point.Value-truth) > 1e-11 {
			t.Errorf("%+v, and the truth is %g", point, truth)
		}
	}
	for _, point := range must(must(kept.AdaptiveGreedy(ctx, p)).Curve(ctx)) {
		truth := j.value(j.supply(), point.Room, j.isGreedy)
		if math.Abs(point.Value-truth) > 1e-11 || truth > 0 && !j.isGreedy(j.supply(), point.Room, point.Item) {
			t.Errorf("%+v, and the truth is %g", point, truth)
		}
	}
	policy := must(kept.Follow(ctx, p, kept.Fixed(0, 1, 2, 3)))
	d := must(policy.Decide(ctx, kept.State{Room: 20, Step: 1, Left: []int{1, 0, 1, 1, 1}}))
	if truth := j.follow(kept.Fixed(2, 3), 20); d.Item != 2 || math.Abs(d.Value-truth) > 1e-11 {
		t.Errorf("%+v, and the truth is %g", d, truth)
	}
}

// singleItems returns items with four likely weights, of which about half fit.
func singleItems(n int, seed uint64) kept.Problem {
	rng := rand.New(rand.NewPCG(4, seed))
	p := kept.Problem{Capacity: float64(5 * n)}
	for range n {
		size, samples := 4+rng.IntN(15), make([]float64, 4)
		for s := range samples {
			samples[s] = float64(rng.IntN(2 * size))
		}
		value := float64(size) * lawtest.Between(rng, 0.8, 1.6)
		p.Items = append(p.Items, kept.Item{Value: value, Weight: dist.Empirical{Samples: samples}, MaxCount: new(1)})
	}
	return p
}

func TestManyItemsComeCloseToTheBound(t *testing.T) {
	p := singleItems(200, 1)
	counted, counter := work.WithCounter(ctx)
	policy := must(kept.Solve(counted, p))
	covers(t, "200 items", policy, judge{p}.follow(policy.Order, p.Capacity))
	simulates(t, "200 items", policy)
	if policy.Status != solvers.Limit || !policy.Exact || policy.UpperBound > 1.02*policy.Value {
		t.Errorf("%v: %g of at most %g", policy.Status, policy.Value, policy.UpperBound)
	}
	if counter.Nodes() == 0 {
		t.Error("no work was counted")
	}
	p.Capacity *= 10
	if all := must(kept.Solve(ctx, p)); all.Status != solvers.Optimal {
		t.Errorf("everything fits, and the status is %v", all.Status)
	}
}

// endsAfter is a context that ends after it was asked so many times.
type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnEndedContextGivesAnErrorOrATrueValue(t *testing.T) {
	p := singleItems(13, 2)
	j, optimum := judge{p}, must(kept.Solve(ctx, p)).Value
	seen := map[solvers.Status]bool{}
	for looks := range 80 {
		policy, err := kept.Solve(&endsAfter{ctx, looks}, p)
		switch {
		case err != nil && !errors.Is(err, context.Canceled), err == nil && looks == 0:
			t.Fatalf("after %d looks: %v", looks, err)
		case err != nil:
			continue
		case policy.Status == solvers.Optimal:
			covers(t, looks, policy, optimum)
		default:
			covers(t, looks, policy, j.follow(policy.Order, p.Capacity))
		}
		seen[policy.Status] = true
	}
	if !seen[solvers.Limit] || !seen[solvers.Optimal] {
		t.Errorf("the statuses were %v", seen)
	}
}

func TestRefusals(t *testing.T) {
	two := single(5, dist.Constant(1), new(2))
	backwards := []kept.Step{{Take: []kept.Range{{From: 2, Below: 1}}}}
	for _, c := range []struct {
		kept.Problem
		order []kept.Step
		kind  error
		field string
	}{
		{single(1, dist.Constant(0), nil), nil, solvers.ErrUnbounded, "max_count"},
		{single(1, dist.Empirical{Samples: []float64{0, 0}}, nil), nil, solvers.ErrUnbounded, "max_count"},
		{single(1, dist.Constant(1), new(-1)), nil, solvers.ErrInvalid, "max_count"},
		{single(1, nil, nil), nil, solvers.ErrInvalid, "weight"},
		{single(math.NaN(), dist.Constant(1), nil), nil, solvers.ErrInvalid, "capacity"},
		{single(1e12, dist.Constant(1), nil), []kept.Step{{Take: kept.Always(), Repeat: true}}, solvers.ErrTooLarge, "capacity"},
		{two, kept.Fixed(0, 0, 0), solvers.ErrInvalid, "max_count"},
		{two, kept.Fixed(1), solvers.ErrInvalid, "order"},
		{two, backwards, solvers.ErrInvalid, "take"},
	} {
		_, err := kept.Follow(ctx, c.Problem, c.order)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.field) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func BenchmarkSolvers(b *testing.B) {
	unlimited, smooth := singleItems(30, 1), singleItems(8, 1)
	unlimited.Capacity = 2000
	for i := range unlimited.Items {
		unlimited.Items[i].MaxCount = nil
	}
	for i, item := range smooth.Items {
		smooth.Items[i].Weight = dist.Gamma{Shape: 2, Scale: item.Weight.Moments().Mean / 2}
	}
	names := []string{"18-single", "200-single", "30-unlimited", "8-gamma"}
	for k, p := range []kept.Problem{singleItems(18, 1), singleItems(200, 1), unlimited, smooth} {
		for _, solver := range []string{"dp", "best-order", "adaptive-greedy"} {
			b.Run("items="+names[k]+"/solver="+solver, func(b *testing.B) {
				for b.Loop() {
					must(solversByName[solver](ctx, p))
				}
			})
		}
	}
}
