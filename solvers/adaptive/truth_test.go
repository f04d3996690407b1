package adaptive_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
)

// rounding is the relative difference that arithmetic alone may make between the solver and a judge.
const rounding = 1e-10

func solve(t *testing.T, p adaptive.Problem, rule adaptive.Rule) *adaptive.Policy {
	t.Helper()
	policy, err := adaptive.Solve(t.Context(), p, rule)
	if err != nil {
		t.Fatalf("rule %d on %+v: %v", rule, p, err)
	}
	return policy
}

// checkCovers requires that the accuracy covers the truth, and that the status agrees with the accuracy.
func checkCovers(t *testing.T, p adaptive.Problem, got *adaptive.Policy, truth float64) {
	t.Helper()
	covered := math.Abs(got.Value-truth) <= got.Error+rounding*truth
	accurate := got.Error <= adaptive.Tolerance*got.Value
	if !covered || accurate == (got.Status == solvers.Limit) {
		t.Errorf("%+v: got %v ± %v (%s), want %v", p, got.Value, got.Error, got.Status, truth)
	}
}

func checkOptimal(t *testing.T, p adaptive.Problem, truth float64) {
	t.Helper()
	got := solve(t, p, adaptive.Optimal)
	checkCovers(t, p, got, truth)
	if got.Status != solvers.Optimal {
		t.Errorf("%+v: got %v ± %v (%s), want it optimal", p, got.Value, got.Error, got.Status)
	}
}

func with(p adaptive.Problem, item adaptive.Item) adaptive.Problem {
	p.Items = append(slices.Clone(p.Items), item)
	return p
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

var observations = []float64{
	1.2, 3.1, 3.9, 2.2, 1.6, 2.8, 2.6, 5.5, 3.9, 3.0, 4.7, 2.5, 1.7, 3.6, 3.6, 2.4, 1.8, 3.0, 0.8, 3.8, 3.5, 1.2, 2.8, 1.7, 4.0,
	1.0, 1.7, 3.9, 4.8, 0.9, 2.1, 3.2, 2.0, 6.0, 1.5, 3.2, 1.6, 5.5, 2.7, 2.3, 1.2, 6.3, 4.0, 4.0, 4.8, 3.2, 2.0, 1.8, 1.8, 5.4,
	1.3, 2.0, 2.3, 3.0, 3.6, 1.5, 1.1, 2.7, 5.0, 4.0, 3.0, 2.3, 3.1, 2.4, 4.1, 1.8, 2.9, 2.6, 3.6, 3.0, 9.7, 5.8, 5.7, 1.0, 2.3,
	2.0, 3.5, 0.9, 4.9, 4.6, 1.4, 1.7, 1.8, 2.8, 3.7, 7.6, 2.5, 4.0, 2.9, 6.6, 3.9, 5.4, 1.6, 2.5, 1.8, 5.8, 3.8, 2.3, 2.2, 3.5,
}

func TestATotalAtTheCapacityFitsWhollyBesideADensity(t *testing.T) {
	one := dist.Constant(1)
	poisson := adaptive.Problem{Capacity: 1999, Items: []adaptive.Item{{Weight: dist.Poisson{Mean: 50}, Value: one}}}
	observed := adaptive.Problem{Capacity: 40, Items: []adaptive.Item{{Weight: dist.Empirical{Samples: observations}, Value: one}}}
	for _, least := range []float64{2000, 30} { // the density never fits, or is never worth its risk
		density := adaptive.Item{Weight: dist.Uniform{Min: least, Max: 4000}, Value: one}
		checkOptimal(t, with(observed, density), 11.368880846866269)
		if least == 2000 || !testing.Short() {
			checkOptimal(t, with(poisson, density), 39.155277528027625)
		}
	}
}

func TestATypeThatNeverFitsChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 1))
	for range soak.Rounds(40) {
		ticks := drawTickProblem(rng, pick[int64](rng, 1, 5, 40))
		p := ticks.scaled(pick(rng, 1, 0.1, 1.0/3, 1e-20, 1e20), 1)
		beyond := p.Capacity * pick(rng, 1.0000001, math.Pi, 1000)
		weight := pick[dist.Dist](rng, dist.Constant(beyond), dist.Uniform{Min: beyond, Max: 1.001 * beyond}, dist.Uniform{Min: p.Capacity, Max: 1000 * beyond})
		wider := with(p, pick(rng, adaptive.Item{Weight: weight, UnitValue: 1e6}, adaptive.Item{Weight: weight, Value: dist.Exponential{Mean: 1e6}}))
		checkOptimal(t, wider, ticks.exactValue(nil))
		for _, rule := range []adaptive.Rule{adaptive.PolicyN, adaptive.Greedy, adaptive.LookAhead, adaptive.SingleType} {
			checkCovers(t, wider, solve(t, wider, rule), solve(t, p, rule).Value)
		}
	}
}

// The density fits so seldom, and pays so little, that it never beats stopping or the first atom.
func TestADensityThatIsNeverWorthUsingChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 2))
	for range soak.Rounds(10) {
		ticks := drawTickProblem(rng, pick[int64](rng, 2, 10, 100))
		tick := pick(rng, 1, 0.1, 1.0/3)
		p := ticks.scaled(tick, 1)
		p.Capacity += pick(rng, 0, tick/math.Pi, 0.999*tick)
		density := p.Items[0]
		density.Weight = pick[dist.Dist](rng, dist.Uniform{Min: p.Capacity / 2, Max: 1000 * p.Capacity}, dist.Exponential{Mean: 1000 * p.Capacity})
		p = with(p, density)
		if truth := ticks.exactValue(nil); truth > 0 {
			checkOptimal(t, p, truth)
		}
	}
}

func TestADensityThatIsUsedBesideAtomsMatchesItsClosedForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 3))
	for range soak.Rounds(5) {
		capacity := float64(2+rng.IntN(5)) + pick(rng, 0, 0.5, 0.9999, rng.Float64())
		lo := capacity * (0.51 + 0.2*rng.Float64())
		hi := lo + pick(rng, 0.003, 0.3, 3)*(1+rng.Float64())
		prize := float64(4 + rng.IntN(8))
		p := adaptive.Problem{Capacity: capacity, Items: []adaptive.Item{
			{Weight: dist.Constant(1), Value: dist.Constant(1)},
			{Weight: dist.Uniform{Min: lo, Max: hi}, Value: dist.Constant(prize)},
		}}
		checkCovers(t, p, solve(t, p, adaptive.Optimal), constantAndUniform(capacity, lo, hi, prize))
	}
}

// The density is worth using only within a row or so of the capacity, which is just short of a total of atoms.
func TestADensityThatPaysOnlyJustBelowALatticePoint(t *testing.T) {
	p := adaptive.Problem{Capacity: 4.9999, Items: []adaptive.Item{
		{Weight: dist.Constant(1), Value: dist.Constant(1)},
		{Weight: dist.Uniform{Min: 3.3, Max: 8.04}, Value: dist.Constant(11)},
	}}
	checkCovers(t, p, solve(t, p, adaptive.Optimal), constantAndUniform(4.9999, 3.3, 8.04, 11))
}

func TestANarrowDensityAtTheCapacityIsCovered(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 4))
	for range soak.Rounds(3) {
		width := pick(rng, 1e-7, 1e-3, 0.4)
		capacity := 2 + 2*width*rng.Float64()
		p := adaptive.Problem{Capacity: capacity, Items: []adaptive.Item{{Weight: dist.Uniform{Min: 1, Max: 1 + width}, Value: dist.Constant(1)}}}
		checkCovers(t, p, solve(t, p, adaptive.Optimal), countedValue(capacity, 1, 1+width))
	}
}

// Ticks of a millionth or less put the lattice out of reach, so the atoms are split between rows.
func TestAccuracyCoversTheRationalsOnAnyLatticeAndInAnyUnits(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 5))
	for round := range soak.Rounds(15) {
		size := []int64{3, 20, 50, 3, 1e10}[round%5]
		ticks := drawTickProblem(rng, size)
		valueTick := pick(rng, 1, 1e-6, 1e6)
		p := ticks.scaled(pick(rng, 1, 0.01, 1e-15, 1e15), valueTick)
		optimum := ticks.exactValue(nil) * valueTick
		checkCovers(t, p, solve(t, p, adaptive.Optimal), optimum)
		heuristic := solve(t, p, pick(rng, adaptive.PolicyN, adaptive.Greedy, adaptive.LookAhead, adaptive.SingleType))
		if heuristic.Value-heuristic.Error > optimum*(1+rounding) {
			t.Errorf("%+v: a heuristic gives %v ± %v, above the optimum %v", p, heuristic.Value, heuristic.Error, optimum)
		}
	}
}

// The table's thresholds are reachable totals, and it names a density only where that cannot be reached.
func TestATableIsFollowedExactlyAtItsThresholds(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 6))
	for range soak.Rounds(3) {
		ticks := drawTickProblem(rng, pick[int64](rng, 2, 10))
		first := ticks.items[0]
		last := len(ticks.items) - 1
		threshold := 2 * (first.value + first.unitValue*first.weights[0])
		change := ticks.capacity - first.weights[0]
		truth := ticks.exactValue(func(s tickState) int {
			switch {
			case s.held >= threshold:
				return adaptive.Stop
			case s.remaining >= change:
				return 0
			}
			return last
		})
		p := ticks.scaled(0.1, 1)
		density := adaptive.Item{Weight: dist.Exponential{Mean: p.Capacity}, Value: dist.Constant(2)}
		if first.value == 0 {
			density = adaptive.Item{Weight: density.Weight, UnitValue: 10 * math.Pi}
		}
		p = with(p, density)
		got, err := adaptive.Follow(t.Context(), p, []adaptive.Band{
			{RemainingFrom: 0, HeldBelow: []float64{float64(threshold)}, Items: []int{last}},
			{RemainingFrom: max(float64(change)*0.1, 0.01), HeldBelow: []float64{float64(threshold)}, Items: []int{0}},
			{RemainingFrom: 2 * p.Capacity, HeldBelow: []float64{1}, Items: []int{last + 1}},
		})
		if err != nil {
			t.Fatal(err)
		}
		checkCovers(t, p, got, truth)
	}
}

func TestOneExponentialTypeAtAnyScale(t *testing.T) {
	for _, ratio := range []float64{1e-12, 1e-6, 1e-3, 1, 100} {
		p := adaptive.Problem{Capacity: 3 * ratio, Items: []adaptive.Item{{Weight: dist.Exponential{Mean: 3}, UnitValue: 2}}}
		for _, rule := range []adaptive.Rule{adaptive.Optimal, adaptive.PolicyTwo, adaptive.Greedy} {
			checkCovers(t, p, solve(t, p, rule), oneExponential(p.Capacity, 3, 2))
		}
	}
}

// A second item all but never fits, so the optimum is the chance that the first does. A refusal is a right answer too.
func TestWeightsAtTheLimitsOfTheirParameters(t *testing.T) {
	for _, c := range []struct {
		weight          dist.Dist
		capacity, truth float64
	}{
		{dist.Geometric{P: 1e-9}, 100, -math.Expm1(100 * math.Log1p(-1e-9))},
		{dist.Binomial{Trials: 1e6, P: 0.5}, 7e5, 1},
		{dist.Poisson{Mean: 1e9}, 1.5e9, 1},
		{dist.Gamma{Shape: 1e9, Scale: 1e-9}, 1.5, 1},
		{dist.LogNormal{Mu: 60, Sigma: 0.01}, math.Exp(60), 0.5},
		{dist.LogNormal{Mu: -60, Sigma: 0.01}, math.Exp(-60), 0.5},
		{dist.Uniform{Min: 0, Max: 1e30}, 1e-30, 1e-60},
	} {
		t.Run(fmt.Sprintf("%T", c.weight), func(t *testing.T) {
			p := adaptive.Problem{Capacity: c.capacity, Items: []adaptive.Item{{Weight: c.weight, Value: dist.Constant(1)}}}
			got, err := adaptive.Solve(t.Context(), p, adaptive.Optimal)
			if err == nil {
				checkCovers(t, p, got, c.truth)
			} else if !errors.Is(err, solvers.ErrTooLarge) {
				t.Error(err)
			}
		})
	}
}
