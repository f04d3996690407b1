package static

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/method/improvement"
	"github.com/stochknap/skp/solvers/sim"
)

func table21(capacity float64) Problem {
	return Problem{Model: Broken, Capacity: dist.Constant(capacity), Items: []Item{
		{Value: 0.305025, Weight: dist.HalfNormal{Sigma: 0.313816}},
		{Value: 0.334888, Weight: dist.HalfNormal{Sigma: 0.466047}},
		{Value: 0.68152, Weight: dist.HalfNormal{Sigma: 0.562881}},
	}}
}

func table22(capacity float64) Problem {
	return Problem{Model: Recourse, Capacity: dist.Constant(capacity), OverflowCost: 20, OverflowPenalty: 5, Items: []Item{
		{Value: 2, Weight: dist.Exponential{Mean: 0.32}},
		{Value: 3, Weight: dist.Exponential{Mean: 0.4}},
		{Value: 4, Weight: dist.Exponential{Mean: 0.52}},
	}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-12
}

// randomProblem draws values nearly in proportion to weights, which makes the choice hard.
func randomProblem(rng *rand.Rand, weight func(*rand.Rand) dist.Dist, types, supply int, capacity float64) Problem {
	p := Problem{Model: Model(rng.IntN(3)), Capacity: dist.Constant(capacity)}
	if rng.IntN(6) == 0 {
		p.Capacity = dist.Exponential{Mean: 2 * capacity}
	}
	switch p.Model {
	case Recourse:
		p.OverflowCost, p.OverflowPenalty = lawtest.Between(rng, 3.3, 9), []float64{0, 3, 40}[rng.IntN(3)]
		if supply > 0 && rng.IntN(4) == 0 {
			p.OverflowCost = lawtest.Between(rng, 0, 3)
		}
	case Chance:
		p.MaxOverflowProbability = []float64{0, 1e-6, 0.01, 0.05, 0.1, 0.25, 0.7}[rng.IntN(7)]
	}
	for range types {
		item := Item{Weight: weight(rng)}
		m := item.Weight.Moments()
		item.Value = 2*m.Mean*lawtest.Between(rng, 0.95, 1.05) + 0.5*min(math.Sqrt(m.Variance), m.Mean)
		if supply > 0 {
			item.MaxCount = new(1 + rng.IntN(supply))
		}
		if p.Items = append(p.Items, item); rng.IntN(10) == 0 && len(p.Items) < types {
			p.Items[0] = item
		}
	}
	return p
}

func TestThesisTables(t *testing.T) {
	for _, c := range []struct {
		p      Problem
		value  float64
		counts []int
	}{
		{table21(1), 0.8527562604172527, []int{0, 0, 2}}, {table21(5), 5.077765640281917, []int{0, 0, 9}},
		{table21(20), 23.827001196736074, []int{0, 0, 37}}, {table22(5), 25.515159679518177, []int{0, 11, 0}},
		{table22(10), 58.44593417314855, []int{0, 23, 0}}, {table22(15), 92.63189291565351, []int{0, 1, 26}},
	} {
		for _, s := range []Solution{must(Solve(t.Context(), c.p)), must(Exhaustive(t.Context(), c.p, nil))} {
			if !near(s.Value, c.value, 1e-7) || !slices.Equal(s.Counts, c.counts) || s.Status != solvers.Optimal {
				t.Errorf("got %+v, want %v at %v", s, c.value, c.counts)
			}
		}
		if s := must(LocalSearch(t.Context(), c.p)); !slices.Equal(s.Counts, c.counts) || s.Status != solvers.Heuristic {
			t.Errorf("local search got %+v, want %v", s, c.counts)
		}
	}
	if s := must(Coordinate(t.Context(), table22(15), nil)); !slices.Equal(s.Counts, []int{0, 0, 27}) {
		t.Errorf("coordinate should stop just short of the optimum, and got %+v", s)
	}
}

func TestCounterexamplesToUnimodality(t *testing.T) {
	for want, p := range map[int]Problem{
		3: {Model: Broken, Capacity: dist.Constant(3), Items: []Item{{Value: 1, Weight: dist.Discrete{Values: []float64{1, 3}, Probs: []float64{0.7, 0.3}}}}},
		199: {Model: Recourse, Capacity: dist.Constant(199.9), OverflowCost: 1, OverflowPenalty: 200,
			Items: []Item{{Value: 1, Weight: dist.Discrete{Values: []float64{1, 100}, Probs: []float64{0.9999, 0.0001}}}}},
	} {
		for _, s := range []Solution{must(Solve(t.Context(), p)), must(Exhaustive(t.Context(), p, nil))} {
			if p.Unimodal() || s.Counts[0] != want || s.Status != solvers.Optimal {
				t.Errorf("got %+v, want %d", s, want)
			}
		}
	}
}

func TestEdgeCases(t *testing.T) {
	one := func(model Model, capacity float64, weight dist.Dist, level float64) Problem {
		return Problem{Model: model, Capacity: dist.Constant(capacity), MaxOverflowProbability: level, Items: []Item{{Value: 1, Weight: weight}}}
	}
	coin := dist.Discrete{Values: []float64{1, 9}, Probs: []float64{0.95, 0.05}}
	for name, c := range map[string]struct {
		p    Problem
		want int
	}{
		"decimals fit exactly":     {one(Broken, 0.3, dist.Constant(0.1), 0), 3},
		"no capacity":              {one(Broken, 0, dist.Exponential{Mean: 1}, 0), 0},
		"no variance":              {one(Broken, 10, dist.Normal{Mean: 2}, 0), 5},
		"far tail":                 {one(Chance, 100, dist.Normal{Mean: 1, SD: 0.1}, 1e-18), 91},
		"probability at its limit": {one(Chance, 5, coin, 0.05), 1},
		"certain fit":              {one(Chance, 10, dist.Uniform{Min: 1, Max: 3}, 0), 3},
		"never a certain fit":      {one(Chance, 1e4, dist.Exponential{Mean: 1}, 0), 0},
		"a million copies":         {one(Chance, 1e6, dist.Exponential{Mean: 1}, 0.5), 1_000_000},
	} {
		if s := must(Solve(t.Context(), c.p)); s.Counts[0] != c.want || s.Status != solvers.Optimal {
			t.Errorf("%s: got %+v, want %d", name, s, c.want)
		}
	}
}

func TestShortcutsDoNotLoseTheOptimum(t *testing.T) {
	rare := func(prob float64) dist.Dist {
		return dist.Discrete{Values: []float64{0, 4}, Probs: []float64{1 - prob, prob}}
	}
	for name, c := range map[string]struct {
		p    Problem
		want []int
	}{
		"an optimum of one unit": {Problem{Model: Recourse, Capacity: dist.Constant(10), OverflowCost: 0.5, OverflowPenalty: 5, Items: []Item{
			{2, dist.Constant(11), nil}, {1, dist.Constant(10), nil}}}, []int{0, 1}},
		"cheap overflow is not unimodal": {Problem{Model: Recourse, Capacity: dist.Constant(10), OverflowCost: 0.5, OverflowPenalty: 20, Items: []Item{
			{1, dist.Exponential{Mean: 1}, new(100)}}}, []int{100}},
		"a worthless item makes room": {Problem{Capacity: dist.Constant(10), Items: []Item{
			{100, dist.Constant(11), new(1)}, {0, dist.Normal{Mean: 1, SD: 5}, new(3)}}}, []int{1, 1}},
		"a rare weight": {Problem{Model: Chance, Capacity: dist.Exponential{Mean: 1}, MaxOverflowProbability: 1e-9, Items: []Item{
			{1, rare(1e-14), new(1_000_000)}}}, []int{101865}},
		"a rare weight at the limit": {Problem{Model: Chance, Capacity: dist.Constant(0), MaxOverflowProbability: 1e-12, Items: []Item{
			{1, rare(1e-12), new(2)}}}, []int{1}},
	} {
		for _, s := range []Solution{must(Solve(t.Context(), c.p)), must(Exhaustive(t.Context(), c.p, nil))} {
			if !slices.Equal(s.Counts, c.want) || s.Status != solvers.Optimal {
				t.Errorf("%s: got %+v, want %v", name, s, c.want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	cheap, weightless, empty, huge, odd := table22(15), table21(1), table21(1), table21(1e12), table21(1)
	cheap.OverflowCost = 7
	weightless.Items[1].Weight = dist.Constant(0)
	empty.Items = nil
	odd.Capacity = dist.Uniform{Max: 1}
	for _, c := range []struct {
		p    Problem
		kind error
	}{
		{cheap, solvers.ErrUnbounded}, {weightless, solvers.ErrUnbounded}, {empty, solvers.ErrInvalid},
		{Problem{}, solvers.ErrInvalid}, {huge, solvers.ErrTooLarge}, {odd, solvers.ErrUnsupported},
	} {
		if _, err := Solve(t.Context(), c.p); !errors.Is(err, c.kind) {
			t.Errorf("got %v, want %v", err, c.kind)
		}
	}
	if _, err := Exhaustive(t.Context(), table21(1e4), nil); !errors.Is(err, solvers.ErrTooLarge) {
		t.Errorf("got %v for a huge box", err)
	}
	if _, err := Evaluate(t.Context(), table21(1), []int{1, -1, 0}); !errors.Is(err, solvers.ErrInvalid) {
		t.Errorf("got %v for a negative count", err)
	}
}

func TestSimulationConfirmsTheEvaluator(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for trial := range 60 {
		p := randomProblem(rng, lawtest.Any, 3, 0, 14)
		counts := []int{rng.IntN(4), 1 + rng.IntN(3), rng.IntN(4)}
		exact := must(Evaluate(t.Context(), p, counts))
		s := must(Simulate(t.Context(), p, counts, sim.Options{Samples: 40_000, Seed: uint64(trial)}))
		if math.Abs(s.Mean-exact.Value) > 4.5*s.StdErr+0.01 || math.Abs(s.Overflow-exact.OverflowProbability) > 0.011 {
			t.Errorf("%#v at %v: exact %+v, simulated %+v", p, counts, exact, s)
		}
	}
}

func TestMonteCarloSolversComeCloseAndRepeat(t *testing.T) {
	mc := &MonteCarlo{Samples: 10_000, Seed: 1}
	for _, solve := range []func(context.Context, Problem, *MonteCarlo) (Solution, error){Coordinate, Exhaustive} {
		first, again := must(solve(t.Context(), table22(5), mc)), must(solve(t.Context(), table22(5), mc))
		if !slices.Equal(first.Counts, again.Counts) || first.Status != solvers.Heuristic || !near(first.Value, 25.5151597, 0.02) {
			t.Errorf("got %+v, then %+v", first, again)
		}
	}
}

// Theorems 1 to 5: where Unimodal says so, the return has one peak in a count, and the peak moves down as another count rises.
func TestUnimodalityAndMonotonicity(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 1))
	exponential := func(rng *rand.Rand) dist.Dist { return dist.Exponential{Mean: lawtest.Between(rng, 1, 3)} }
	checked := 0
	for trial := range 240 {
		p := randomProblem(rng, []func(*rand.Rand) dist.Dist{lawtest.Smooth, lawtest.Lattice, exponential}[trial%3], 2, 0, 16)
		if !p.Unimodal() || p.Model == Chance {
			continue
		}
		checked++
		score, lastPeak := improvement.ExactScorer(t.Context(), must(newInstance(p))), math.MaxInt
		for other := 0; other <= 4; other += 2 {
			returns := make([]float64, 20)
			for k := range returns {
				returns[k] = score([]int{other, k}, improvement.Worst).Value
			}
			top := slices.Index(returns, slices.Max(returns))
			for k := 1; k < len(returns); k++ {
				if rise := returns[k] - returns[k-1]; k <= top && rise < -1e-5 || k > top && rise > 1e-5 || top > lastPeak {
					t.Fatalf("%#v beside %d: %v peaks at %d after %d", p, other, returns, top, lastPeak)
				}
			}
			lastPeak = top
		}
	}
	if checked < 80 {
		t.Errorf("only %d problems were unimodal", checked)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 7e11} {
		for model := Broken; model <= Chance; model++ {
			build := func(u, money float64) Problem {
				p := Problem{Model: model, Capacity: dist.Constant(20 * u), Items: []Item{
					{Value: 4.1 * money, Weight: dist.Gamma{Shape: 3, Scale: 0.6 * u}},
					{Value: 5.9 * money, Weight: dist.LogNormal{Mu: 0.9 + math.Log(u), Sigma: 0.3}},
					{Value: 3.2 * money, Weight: dist.Discrete{Values: []float64{u, 2 * u}, Probs: []float64{0.5, 0.5}}},
				}}
				switch model {
				case Recourse:
					p.OverflowCost, p.OverflowPenalty = 8*money/u, 4*money
				case Chance:
					p.MaxOverflowProbability = 0.05
				}
				return p
			}
			want, got := must(Solve(t.Context(), build(1, 1))), must(Solve(t.Context(), build(unit, 1e-6)))
			if !slices.Equal(got.Counts, want.Counts) || !near(got.Value*1e6, want.Value, 1e-7) || got.Status != solvers.Optimal {
				t.Errorf("in units of %v: got %+v, want %+v", unit, got, want)
			}
		}
	}
}
