package static_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestRoundingDoesNotChangeTheAnswer(t *testing.T) {
	spike := dist.Gamma{Shape: 0.1, Scale: 0.1} // 3% of it lies below 1e-16
	coin := func(a, b float64) dist.Dist {
		return dist.Discrete{Values: []float64{a, b}, Probs: []float64{0.5, 0.5}}
	}
	item := func(value float64, weight dist.Dist, most int) static.Item {
		return static.Item{Value: value, Weight: weight, MaxCount: &most}
	}
	chance := func(capacity, limit float64, items ...static.Item) static.Problem {
		return static.Problem{Model: static.Chance, Capacity: dist.Constant(capacity), MaxOverflowProbability: limit, Items: items}
	}
	for name, c := range map[string]struct {
		problem static.Problem
		counts  []int
		value   float64
	}{
		"constants leave no room for a density": {chance(0.9, 0.98, item(10, dist.Constant(0.3), 3), item(1, spike, 1)), []int{3, 0}, 30},
		"atoms leave no room for a density":     {chance(0.9, 0.745, item(10, coin(0.1, 0.3), 2), item(20, dist.Constant(0.3), 1), item(1, spike, 1)), []int{2, 1, 1}, 41},
		"atoms just fill the room":              {chance(0.9, 0.249, item(10, coin(0.1, 0.3), 2), item(20, dist.Constant(0.3), 1), item(1, spike, 1)), []int{2, 1, 0}, 40},
		"large whole atoms stay apart":          {chance(1e15, 0, item(1, coin(1e15, 1e15+1), 1)), []int{0}, 0},
		"large fractional atoms stay apart":     {chance(1e14, 0.1, item(1, coin(1e14, 1e14+0.5), 1)), []int{0}, 0},
		"a load far below the capacity":         {static.Problem{Capacity: dist.Constant(1.95e6), Items: []static.Item{item(1, dist.LogNormal{Mu: 1, Sigma: 0.33}, 3)}}, []int{3}, 3},
		"a lattice far below the capacity":      {static.Problem{Capacity: dist.Constant(875), Items: []static.Item{item(1, dist.Poisson{Mean: 30.6}, 2)}}, []int{2}, 2},
	} {
		s, err := static.Solve(t.Context(), c.problem)
		if err != nil || s.Status != solvers.Optimal || !slices.Equal(s.Counts, c.counts) || math.Abs(s.Value-c.value) > 1e-9 {
			t.Errorf("%s: got %+v, %v; want %v", name, s, err, c.counts)
		}
	}
}

func TestAnExcessThatCancelsSaysSo(t *testing.T) {
	const m = 1e12 // E[(W − w)⁺] = 1/(m + 1)
	p := static.Problem{
		Model: static.Recourse, Capacity: dist.Exponential{Mean: m}, OverflowCost: m / 2,
		Items: []static.Item{{Value: 1, Weight: dist.Exponential{Mean: 1}}},
	}
	e, err := static.Evaluate(t.Context(), p, []int{1})
	if want := 1 - m/2/(m+1); err != nil || math.Abs(e.Value-want) > e.Error {
		t.Errorf("got %+v, %v; want %v", e, err, want)
	}
}

// The first item overflows by exactly 1 when it is heavy, and the second never does and is worth almost as much.
func TestATinyExcessOfAtomsDecidesNothingByRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 17))
	for range soak.Rounds(200) {
		unit := math.Pow(10, float64(6+rng.IntN(6)))
		heavy := float64(2+rng.IntN(8)) * unit
		chance := float64(1+rng.IntN(99)) / 100
		worth := 1 - chance
		p := static.Problem{Model: static.Recourse, Capacity: dist.Constant(heavy - 1), OverflowCost: 1, Items: []static.Item{
			{Value: 1, Weight: dist.Discrete{Values: []float64{unit + float64(rng.IntN(2)), heavy}, Probs: []float64{1 - chance, chance}}, MaxCount: new(1)},
			{Value: worth * (1 - 5e-6), Weight: dist.Constant(heavy - 1), MaxCount: new(1)},
		}}
		s, err := static.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		const exactTo = 1e-10
		if s.UpperBound < worth*(1-exactTo) || s.Status == solvers.Optimal && s.Counts[0] == 0 {
			t.Fatalf("%+v: %+v, but the first item is worth %v", p, s, worth)
		}
	}
}
