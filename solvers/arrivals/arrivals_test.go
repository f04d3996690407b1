package arrivals_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/sim"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// covers checks that a policy reached the tolerance, and that its error covers the truth.
func covers(t *testing.T, what any, policy *arrivals.Policy, truth, judgeError float64) {
	t.Helper()
	judgeError += 1e-13 * math.Abs(truth)
	if !(math.Abs(policy.Value-truth) <= policy.Error+judgeError) || policy.Status == solvers.Limit {
		t.Errorf("%+v: %.12g ± %.2g (%s), but the truth is %.12g",
			what, policy.Value, policy.Error, policy.Status, truth)
	}
}

func oneType(periods int, capacity float64, weight, value dist.Dist) arrivals.Problem {
	item := arrivals.Item{Arrival: []float64{1}, Weight: weight, Value: value}
	return arrivals.Problem{Capacity: capacity, Periods: periods, Items: []arrivals.Item{item}}
}

func TestCayleyMoser(t *testing.T) {
	later := 0.0
	for n := 1; n <= 95; n++ {
		p := oneType(n, 1, dist.Constant(1), dist.Uniform{Max: 1})
		policy := must(arrivals.Solve(t.Context(), p))
		covers(t, n, policy, (1+later*later)/2, 0)
		least := must(policy.LeastValues(t.Context(), []int{1}, []float64{0.5, 1}, 1))[0]
		if !policy.Exact || !math.IsInf(least[0], 1) || math.Abs(least[1]-later) > 1e-12 {
			t.Errorf("%d periods: exact is %v, and the least values are %v", n, policy.Exact, least)
		}
		later = (1 + later*later) / 2
	}
}

func TestCoffmanFlattoWeber(t *testing.T) {
	// Of up to two offers, whatever fits is taken. The value for 95 is from a separate recursion.
	known := map[int]float64{1: 1, 2: 1.5, 95: 12.840318}
	lastRatio := 0.0
	for _, n := range []int{1, 2, 10, 95, 300} {
		p := oneType(n, 1, dist.Uniform{Max: 1}, dist.Constant(1))
		policy := must(arrivals.Solve(t.Context(), p))
		if truth, ok := known[n]; ok {
			covers(t, n, policy, truth, 5e-7)
		}
		ratio := policy.Value / math.Sqrt(2*float64(n))
		if ratio <= lastRatio || ratio >= 1 || n == 300 && ratio < 0.95 {
			t.Errorf("%d periods: the ratio to √(2n) went from %g to %g", n, lastRatio, ratio)
		}
		lastRatio = ratio
	}
	// The fluid relaxation takes the weights up to √(2/n), and is worth √(2n).
	fluid := must(arrivals.Fluid(t.Context(), oneType(50, 1, dist.Uniform{Max: 1}, dist.Constant(1))))
	if fluid.Bound < 10 || fluid.Bound > 10+1e-6 || math.Abs(fluid.Price-5) > 1e-6 {
		t.Errorf("the relaxation is %+v, not 10 at the price 5", fluid)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	ctx := t.Context()
	for seed := range soak.Rounds(500) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		onLattice := seed%4 != 0
		p := randomProblem(rng, onLattice)
		best, optimum := must(arrivals.Solve(ctx, p)), bruteForce(p, nil)(1, p.Capacity)
		covers(t, seed, best, optimum, 0)
		if !best.Proven || onLattice && !best.Exact {
			t.Errorf("seed %d: proven is %v, and exact is %v", seed, best.Proven, best.Exact)
		}
		if fluid := must(arrivals.Fluid(ctx, p)); fluid.Bound < optimum {
			t.Errorf("seed %d: the bound %g is below the optimum %g", seed, fluid.Bound, optimum)
		}
		covers(t, seed, must(arrivals.FirstCome(ctx, p)), bruteForce(p, takeAll)(1, p.Capacity), 0)
		prices := randomPrices(rng, p)
		truth := bruteForce(p, priceRule(p, prices))(1, p.Capacity)
		covers(t, seed, must(arrivals.Follow(ctx, p, prices)), truth, 0)
	}
}

func TestDecideAgainstBruteForce(t *testing.T) {
	ctx := t.Context()
	for seed := range soak.Rounds(400) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		p := randomProblem(rng, true)
		policy, takes := must(arrivals.Solve(ctx, p)), rule(nil)
		if prices := randomPrices(rng, p); seed%2 == 0 {
			policy, takes = must(arrivals.Follow(ctx, p, prices)), priceRule(p, prices)
		}
		item := p.Items[0]
		s := arrivals.State{
			Period: 1 + rng.IntN(p.Periods), Room: p.Capacity * oneOf(rng, 1, rng.Float64()),
			Weight: oneOf(rng, item.Weight.(dist.Discrete).Values[0], rng.Float64()),
		}
		if s.Value = item.UnitValue * s.Weight; item.Value != nil {
			s.Value = item.Value.(dist.Discrete).Values[0]
		}
		from := bruteForce(p, takes)
		truth := from(s.Period+1, s.Room) - p.RejectCost
		if s.Weight <= s.Room+1e-11 {
			taken := s.Value + from(s.Period+1, s.Room-s.Weight)
			if takes.choose(s.Period, s.Room, s.Weight, s.Value, taken > truth) {
				truth = taken
			}
		}
		d := must(policy.Decide(ctx, s))
		slack := d.Error + 1e-13*(math.Abs(truth)+p.RejectCost+p.Salvage*p.Capacity)
		least := must(policy.LeastValues(ctx, []int{s.Period}, []float64{s.Room}, s.Weight))[0][0]
		if math.Abs(d.Value-truth) > slack || math.Abs(least-d.LeastValue) > slack {
			t.Errorf("seed %d: %+v, but the truth is %g and the table has %g", seed, d, truth, least)
		}
	}
}

func TestDensitiesAgainstQuadrature(t *testing.T) {
	for seed := range soak.Rounds(25) {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		p := arrivals.Problem{
			Capacity: oneOf(rng, 2, 3, 1+3*rng.Float64()), Periods: 2,
			Salvage: oneOf(rng, 0, 0.7), RejectCost: oneOf(rng, 0, 0.4),
		}
		for i := range 2 {
			lo := oneOf(rng, 0, rng.Float64())
			item := arrivals.Item{Arrival: []float64{0.5}, UnitValue: 3 * rng.Float64()}
			item.Weight = dist.Uniform{Min: lo, Max: lo + oneOf(rng, 0.01, 1, 3*rng.Float64())}
			if i == 1 && rng.IntN(2) == 0 {
				item.Weight = dist.Constant(oneOf(rng, 0, 1, 1.5, 0.73))
			}
			if rng.IntN(2) == 0 {
				item.Value, item.UnitValue = dist.Constant(3*rng.Float64()), 0
			}
			p.Items = append(p.Items, item)
		}
		// A jump in the integrand costs the judge up to half a point of its sum.
		const judgeError = 4e-6
		covers(t, p, must(arrivals.Solve(t.Context(), p)), twoPeriods(p, math.NaN()), judgeError)
		price := 3 * rng.Float64()
		policy := must(arrivals.Follow(t.Context(), p, arrivals.OnePrice(price)))
		covers(t, p, policy, twoPeriods(p, price), judgeError)
	}
}

// Each distribution is a weight with a random value, a weight with a unit value, and a value.
func TestEveryDistributionAgainstSimulation(t *testing.T) {
	ctx, all := t.Context(), lawtest.All()
	for round := range min(soak.Rounds(12), len(all)) {
		d := all[round*11%len(all)] // 11 shares no factor with the number of examples
		p := arrivals.Problem{Capacity: 7.2, Periods: 6, Salvage: 0.3, RejectCost: 0.5}
		p.Items = []arrivals.Item{{Arrival: []float64{0.4}, Weight: dist.Exponential{Mean: 2}, Value: d}}
		if lo, _ := d.Support(); lo >= 0 {
			p.Items[0].Weight = d
			p.Items = append(p.Items,
				arrivals.Item{Arrival: []float64{0.2}, Weight: d, UnitValue: 0.8},
				arrivals.Item{Arrival: []float64{0.3}, Weight: dist.Constant(2), Value: d})
		}
		best, bound := must(arrivals.Solve(ctx, p)), must(arrivals.Fluid(ctx, p)).Bound
		byRoom := arrivals.BidPrices{Prices: [][]float64{{1.5, 0.6}}, Rooms: []float64{0, 3}}
		for i, policy := range []*arrivals.Policy{
			best, must(arrivals.FirstCome(ctx, p)), must(arrivals.FixedPrice(ctx, p)),
			must(arrivals.Follow(ctx, p, byRoom)),
		} {
			summary := must(policy.Simulate(ctx, sim.Options{Samples: 40_000, Seed: 1}))
			covers(t, []any{d, i}, policy, summary.Mean, 5*summary.StdErr)
			if policy.Value-policy.Error > min(best.Value+best.Error, bound) {
				t.Errorf("%v: policy %d has %g, the optimum %g and the bound %g",
					d, i, policy.Value, best.Value, bound)
			}
		}
	}
}

// With one period the optimum is E[(R − s·W)⁺] + s·capacity, which tests the table of tails.
func TestRandomValueWithRandomWeight(t *testing.T) {
	for _, mean := range []float64{1, 1e-4} { // the second weight is too narrow for the first grids
		weight := dist.Shifted{Dist: dist.Exponential{Mean: mean}, Shift: 1}
		p := oneType(1, 100, weight, dist.Exponential{Mean: 2})
		p.Salvage = 0.01
		truth := 1 + 2*math.Exp(-0.005)/(1+0.005*mean)
		covers(t, mean, must(arrivals.Solve(t.Context(), p)), truth, 0)
		covers(t, mean, must(arrivals.FixedPrice(t.Context(), p)), truth, 0)
	}
}

func TestAmpleCapacity(t *testing.T) {
	p := oneType(100, 1e9, dist.Uniform{Max: 3}, dist.Constant(2))
	covers(t, "uniform", must(arrivals.Solve(t.Context(), p)), 200, 0)
	p = oneType(1000, 1e15, dist.Poisson{Mean: 2}, dist.Constant(2))
	covers(t, "Poisson", must(arrivals.Solve(t.Context(), p)), 2000, 0)
}

func TestFixedPriceTakesTheMarginalType(t *testing.T) {
	p := arrivals.Problem{Capacity: 5, Periods: 20}
	for _, fare := range []float64{0.1, 0.3, 0.7} {
		p.Items = append(p.Items, arrivals.Item{Arrival: []float64{0.2}, Weight: sure(1), UnitValue: fare})
	}
	fluid := must(arrivals.Fluid(t.Context(), p))
	if math.Abs(fluid.Price-0.3) > 1e-15 || math.Abs(fluid.Bound-(4*0.7+0.3)) > 1e-8 {
		t.Errorf("the relaxation is %+v", fluid)
	}
	truth := bruteForce(p, func(_ int, _, _, value float64) bool { return value > 0.2 })(1, 5)
	covers(t, "fixed price", must(arrivals.FixedPrice(t.Context(), p)), truth, 0)
}

func TestRefusals(t *testing.T) {
	second := func(item arrivals.Item) func(*arrivals.Problem) {
		return func(p *arrivals.Problem) { p.Items = append(p.Items, item) }
	}
	one, never := dist.Constant(1), []float64{0}
	for message, spoil := range map[string]func(*arrivals.Problem){
		"arrival: the probabilities of period 2 add up to 1.2": second(
			arrivals.Item{Arrival: []float64{0, 0.2, 0}, Weight: one}),
		"item 2: arrival: needs one": second(arrivals.Item{Arrival: []float64{0, 0}, Weight: one}),
		"item 2: arrival: must be":   second(arrivals.Item{Arrival: []float64{math.NaN()}, Weight: one}),
		"item 2: weight":             second(arrivals.Item{Arrival: never, Weight: dist.Normal{Mean: 1, SD: 1}}),
		"item 2: unit_value":         second(arrivals.Item{Arrival: never, Weight: one, Value: one, UnitValue: 1}),
		"periods":                    func(p *arrivals.Problem) { p.Periods = 0 },
		"capacity":                   func(p *arrivals.Problem) { p.Capacity = math.Inf(1) },
		"salvage":                    func(p *arrivals.Problem) { p.Salvage = -1 },
		"too large":                  func(p *arrivals.Problem) { p.Periods, p.Capacity = 1e6+1, 1 },
	} {
		p := oneType(3, 2, one, one)
		spoil(&p)
		if _, err := arrivals.Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("the error is %v, which lacks %q", err, message)
		}
	}
	p := oneType(3, 2, one, one)
	for _, prices := range []arrivals.BidPrices{
		{}, arrivals.OnePrice(-1), arrivals.OnePrice(math.NaN()), {Prices: [][]float64{{1, 2}}},
		{Prices: [][]float64{{1, 2}}, Rooms: []float64{1, 2}},
	} {
		if _, err := arrivals.Follow(t.Context(), p, prices); !errors.Is(err, solvers.ErrInvalid) {
			t.Errorf("the prices %v give the error %v", prices, err)
		}
	}
	policy := must(arrivals.Solve(t.Context(), p))
	for _, s := range []arrivals.State{
		{}, {Period: 4}, {Period: 1, Room: 3}, {Period: 1, Item: 1}, {Period: 1, Weight: -1},
	} {
		if _, err := policy.Decide(t.Context(), s); !errors.Is(err, solvers.ErrInvalid) {
			t.Errorf("the state %+v gives the error %v", s, err)
		}
	}
}

// endsAfter is a context that ends once so much work has been counted.
type endsAfter struct {
	context.Context
	counter *work.Counter
	nodes   int
}

func (c endsAfter) Err() error {
	if c.counter.Nodes() >= c.nodes {
		return context.DeadlineExceeded
	}
	return nil
}

func TestStoppingShort(t *testing.T) {
	p := oneType(95, 1, dist.Uniform{Max: 1}, dist.Constant(1))
	ctx, counter := work.WithCounter(t.Context())
	if _, err := arrivals.Solve(endsAfter{ctx, counter, 0}, p); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with no time, the error is %v", err)
	}
	policy := must(arrivals.Solve(endsAfter{ctx, counter, 20}, p))
	if policy.Status != solvers.Limit || math.Abs(policy.Value-12.840318) > policy.Error ||
		counter.Nodes() > 30 {
		t.Errorf("%g ± %g (%s) after %d nodes", policy.Value, policy.Error, policy.Status, counter.Nodes())
	}
}

func BenchmarkSolve(b *testing.B) {
	seats := arrivals.Problem{Capacity: 180, Periods: 1000}
	party := dist.Empirical{Samples: []float64{1, 1, 1, 2, 2, 4}}
	for _, fare := range []float64{100, 180, 260, 400} {
		item := arrivals.Item{Arrival: []float64{0.05}, Weight: party, UnitValue: fare}
		seats.Items = append(seats.Items, item)
	}
	for name, p := range map[string]arrivals.Problem{
		"seats":           seats,
		"uniform-weights": oneType(95, 1, dist.Uniform{Max: 1}, dist.Constant(1)),
		"two-densities":   oneType(60, 30, dist.Gamma{Shape: 2, Scale: 1}, dist.LogNormal{Sigma: 1}),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(arrivals.Solve(b.Context(), p))
			}
		})
	}
}
