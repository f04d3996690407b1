package adaptive

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

const memorylessAccuracy = 1e-9

// geometricJudge is Bellman's equation written out for geometric weights. It shares no code with the solver.
type geometricJudge struct {
	items []Item
	memo  map[[2]int64]float64
}

func (j geometricJudge) worth(action, remaining int, held float64) float64 {
	if action == Stop {
		return held
	}
	item := j.items[action]
	p := item.Weight.(dist.Geometric).P
	sum := 0.0
	chance := p
	for weight := 1; weight <= remaining; weight++ {
		sum += chance * j.optimum(remaining-weight, held+item.UnitValue*float64(weight))
		chance *= 1 - p
	}
	return sum
}

func (j geometricJudge) optimum(remaining int, held float64) float64 {
	const roundingBits = 8 // so that sums in another order mostly share an entry
	key := [2]int64{int64(remaining), int64(math.Float64bits(held) >> roundingBits)}
	best, known := j.memo[key]
	if known {
		return best
	}
	for action := Stop; action < len(j.items); action++ {
		best = max(best, j.worth(action, remaining, held))
	}
	j.memo[key] = best
	return best
}

// The draws include tied and zero unit values, dominated types, p = 1, and unit values on no lattice.
func TestPolicyNMatchesThePlainRecursionOnGeometricWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	for round := range soak.Rounds(150) {
		onLattice := round%2 == 0
		p := Problem{Capacity: 10 * rng.Float64()}
		if onLattice {
			p.Capacity *= 3
		}
		for range 1 + rng.IntN(5) {
			unitValue := 6 * rng.Float64()
			if onLattice {
				unitValue = math.Floor(unitValue)
			}
			chance := []float64{1, 1e-6, 1 - rng.Float64(), 1 / (1.1 + unitValue), 1 / (1.1 + unitValue)}[rng.IntN(5)]
			p.Items = append(p.Items, Item{UnitValue: unitValue, Weight: dist.Geometric{P: chance}})
		}
		judge := geometricJudge{p.Items, map[[2]int64]float64{}}
		policy := must(Solve(t.Context(), p, PolicyN))
		if want := judge.optimum(int(p.Capacity), 0); !near(policy.Value, want, memorylessAccuracy) || policy.Status != solvers.Optimal {
			t.Fatalf("%+v: got %v (%s), want %v", p, policy.Value, policy.Status, want)
		}
		s := State{p.Capacity * rng.Float64(), 30 * rng.Float64()}
		want := judge.optimum(int(s.Remaining), s.Held)
		got := must(policy.Decide(t.Context(), s))
		mapped := must(policy.Map(t.Context(), State{p.Capacity, 30}))(s)
		for _, value := range []float64{got.Value, judge.worth(got.Action, int(s.Remaining), s.Held), judge.worth(mapped, int(s.Remaining), s.Held)} {
			if !near(value, want, memorylessAccuracy) {
				t.Fatalf("%+v at %v: got %+v and %d on the map, worth %v, want %v", p, s, got, mapped, value, want)
			}
		}
	}
}

func TestPolicyNMatchesTheDynamicProgrammeOnManyTypes(t *testing.T) {
	for _, types := range []int{10, 70} {
		p := Problem{Capacity: 8}
		for i := range types {
			p.Items = append(p.Items, Item{UnitValue: float64(100 + i), Weight: dist.Geometric{P: 1 / (1.3 + float64(i)/40)}})
		}
		got := must(Solve(t.Context(), p, PolicyN))
		want := must(Solve(t.Context(), p, Optimal))
		if !near(got.Value, want.Value, memorylessAccuracy) || want.played.optimum != nil {
			t.Errorf("%d types: got %v, want %v from a sweep", types, got.Value, want.Value)
		}
	}
}

func TestPolicyNMatchesTheClosedFormOfTwoTypesAtAnyScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 2))
	power := func(lo, hi float64) float64 { return math.Pow(10, lo+(hi-lo)*rng.Float64()) }
	for range soak.Rounds(60) {
		mean := power(-9, 9)
		unit := power(-9, 9)
		p := exponentials(mean*power(-4, 7), unit, mean, unit*(1+power(-4, 2)), mean*(1+power(-3, 1.5)))
		got := must(Solve(t.Context(), p, PolicyN))
		want := must(Solve(t.Context(), p, PolicyTwo))
		if !near(got.Value, want.Value, memorylessAccuracy) || got.Status != solvers.Optimal {
			t.Errorf("%+v: got %v (%s), want %v", p, got.Value, got.Status, want.Value)
		}
	}
}

// risingTypes draws exponential types of which none dominates another.
func risingTypes(rng *rand.Rand, capacity float64, types int) Problem {
	p := Problem{Capacity: capacity}
	unitValue := 1.0
	mean := 0.3
	for range types {
		unitValue += 3 * rng.Float64() / float64(types)
		mean += 4 * rng.Float64() / float64(types)
		p.Items = append(p.Items, Item{UnitValue: unitValue, Weight: dist.Exponential{Mean: mean}})
	}
	return p
}

// simpson integrates by Simpson's rule, and halves each interval until that changes less than an absolute tolerance.
func simpson(f func(float64) float64, lo, hi, tolerance float64) float64 {
	mid := (lo + hi) / 2
	ends := f(lo) + f(hi)
	centre := f(mid)
	whole := (hi - lo) / 6 * (ends + 4*centre)
	halves := (hi - lo) / 12 * (ends + 2*centre + 4*f((lo+mid)/2) + 4*f((mid+hi)/2))
	if math.Abs(halves-whole) <= tolerance {
		return halves
	}
	return simpson(f, lo, mid, tolerance) + simpson(f, mid, hi, tolerance)
}

// Bellman's equation has one solution, so a function that satisfies it is the optimum.
func TestExponentialValuesSatisfyBellmansEquation(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 3))
	for range soak.Rounds(3) {
		p := risingTypes(rng, 12, 3+rng.IntN(4))
		optimum := must(Solve(t.Context(), p, Optimal)).played.optimum
		valueAt := func(s State) float64 { return must(optimum.outcome(t.Context(), Optimal, s)).value }
		s := State{2 + 6*rng.Float64(), 10 * rng.Float64()}
		got := valueAt(s)
		best := s.Held
		for _, item := range p.Items {
			mean := item.Weight.(dist.Exponential).Mean
			after := func(weight float64) float64 {
				return math.Exp(-weight/mean) / mean * valueAt(State{s.Remaining - weight, s.Held + item.UnitValue*weight})
			}
			best = max(best, simpson(after, 0, s.Remaining, got*memorylessAccuracy/100))
		}
		if !near(got, best, memorylessAccuracy) {
			t.Errorf("%+v at %v: got %v, but the best action is worth %v", p, s, got, best)
		}
	}
}

func TestExponentialValuesMatchTheDynamicProgramme(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 6))
	for range soak.Rounds(2) {
		p := risingTypes(rng, 2+4*rng.Float64(), 3+rng.IntN(3))
		got := must(Solve(t.Context(), p, PolicyN))
		p.Items = append(p.Items, Item{Weight: dist.Gamma{Shape: 2, Scale: 1}}) // worthless, but it calls for the grid
		want := must(Solve(t.Context(), p, Optimal))
		if math.Abs(got.Value-want.Value) > want.Error {
			t.Errorf("%+v: got %v, want %v ± %v", p, got.Value, want.Value, want.Error)
		}
	}
}

func TestLargeMemorylessProblemsAreConfirmedBySimulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 4))
	for _, p := range []Problem{table31(1e3), risingTypes(rng, 1e3, 5), risingTypes(rng, 15, 12)} {
		policy := must(Solve(t.Context(), p, PolicyN))
		s := must(policy.Simulate(t.Context(), sim.Options{Samples: 20_000, Seed: 3}))
		if math.Abs(s.Mean-policy.Value) > 4*s.StdErr {
			t.Errorf("%+v: got %v, simulated %v ± %v", p, policy.Value, s.Mean, s.StdErr)
		}
	}
}

func TestPolicyNAtHugeCapacities(t *testing.T) {
	for _, c := range []struct {
		p    Problem
		want float64
	}{
		{table31(1e6), 3999938.4827870307},
		{table31(1e15), 4e15}, // what is given up for safety grows as the logarithm
		{exponentials(1e25, 1, 1, 2, 2, 3, 3), 3e25},
	} {
		if got := must(Solve(t.Context(), c.p, PolicyN)); !near(got.Value, c.want, memorylessAccuracy) {
			t.Errorf("%+v: got %v, want %v", c.p, got.Value, c.want)
		}
	}
}

func TestPolicyNIsNotCalledOptimalOutsideItsProof(t *testing.T) {
	first := Item{Weight: dist.Geometric{P: 0.5}, UnitValue: 2}
	for _, second := range []Item{
		{Weight: dist.Constant(2), UnitValue: 1},
		{Weight: dist.Geometric{P: 0.4}, Value: dist.Constant(6)},
	} {
		if got := must(Solve(t.Context(), Problem{6, []Item{first, second}}, PolicyN)); got.Status != solvers.Heuristic {
			t.Errorf("%+v: got the status %s", second, got.Status)
		}
	}
}

func TestTable31ComesFromTheDynamicProgramme(t *testing.T) {
	if must(Solve(t.Context(), table31(200), Optimal)).played.optimum != nil {
		t.Error("the optimum rests on Policy n, so the table would compare that policy with itself")
	}
}

func TestPolicyNStopsWhenItsContextEnds(t *testing.T) {
	ctx := endAfter(100)
	_, err := Solve(ctx, risingTypes(rand.New(rand.NewPCG(13, 5)), 50, 30), PolicyN)
	ctx.checkStoppedPromptly(t, err)
}
