package burglar

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

var example43 = Problem{Items: []Item{
	{Success: 0.5, Value: dist.Exponential{Mean: 8}}, {Success: 0.6, Value: dist.Exponential{Mean: 6}}, {Success: 0.7, Value: dist.Exponential{Mean: 4}},
}}

var generalGains = Problem{Items: []Item{
	{Success: 0.69, Value: dist.Gamma{Shape: 2.25, Scale: 1.716}}, {Success: 0.62, Value: dist.Uniform{Min: 2, Max: 7.51}},
	{Success: 0.77, Value: dist.LogNormal{Mu: 1.054, Sigma: 0.54}},
}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func TestIndependentlyComputedValues(t *testing.T) {
	pig := Problem{Items: []Item{{Success: 5.0 / 6, Value: dist.Empirical{Samples: []float64{2, 3, 4, 5, 6}}}}}
	for _, c := range []struct {
		p                        Problem
		value, stopAt, tolerance float64
	}{{example43, 4.943637825077149, 28.0 / 3, 1e-8}, {pig, 8.141794893727035, 20, 1e-12}, {generalGains, 4.831250466335245, 11.11295123316275, 1e-6}} {
		if got := must(Solve(t.Context(), c.p, Optimal)); !near(got.Value, c.value, c.tolerance) || !near(got.StopAt(), c.stopAt, 1e-12) || got.Status != solvers.Optimal {
			t.Errorf("got %v to %v (%s), want %v to %v", got.Value, got.Stretches, got.Status, c.value, c.stopAt)
		}
	}
}

func TestSwitchPointSchemeAgreesWithTheGrid(t *testing.T) {
	rng, switches := rand.New(rand.NewPCG(1, 4)), 0
	for range 40 {
		var p Problem
		for range 1 + rng.IntN(5) {
			q := lawtest.Between(rng, 0.3, 0.9) // similar critical values make for many switches
			p.Items = append(p.Items, Item{Success: q, Value: dist.Exponential{Mean: (8 + 3*q + 0.3*rng.Float64()) * (1 - q) / q}})
		}
		closed := must(Solve(t.Context(), p, Optimal))
		grid := must((&Policy{items: closed.items, optimal: true}).evaluate(t.Context()))
		followed := must(Follow(t.Context(), p, closed.Stretches))
		if !near(grid.Value, closed.Value, 1e-6) || !near(followed.Value, closed.Value, 1e-6) || len(grid.Stretches) != len(closed.Stretches) ||
			!near(must(grid.ValueAt(t.Context(), 3.3)), must(closed.ValueAt(t.Context(), 3.3)), 1e-6) {
			t.Fatalf("%+v: closed form %v %v, grid %v %v, followed %v", p, closed.Value, closed.Stretches, grid.Value, grid.Stretches, followed.Value)
		}
		for k, s := range closed.Stretches {
			if switches += min(k, 1); s.Item != grid.Stretches[k].Item || math.Abs(s.Below-grid.Stretches[k].Below) > 1e-4 || s.Below > closed.items[s.Item].Critical()*(1+1e-12) {
				t.Errorf("%+v: closed form %v, grid %v", p, closed.Stretches, grid.Stretches)
			}
		}
	}
	if switches < 20 {
		t.Errorf("only %d switches were compared", switches)
	}
}

// §4.2.3.
func TestModelThreeEqualsTheStaticModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 4))
	for trial := range soak.Rounds(20) {
		p := Problem{MeanCapacity: lawtest.Between(rng, 4, 20)}
		same := static.Problem{Capacity: dist.Exponential{Mean: p.MeanCapacity}}
		for range 3 {
			weight := lawtest.Smooth(rng)
			value := 2 * weight.Moments().Mean * (1 + rng.Float64()/10)
			if trial%2 == 0 {
				value = math.Round(value*100) / 100
			}
			p.Items = append(p.Items, Item{Weight: weight, Value: dist.Constant(value)})
			same.Items = append(same.Items, static.Item{Weight: weight, Value: value})
		}
		if got, want := must(Solve(t.Context(), p, Optimal)), must(static.Solve(t.Context(), same)); !near(got.Value, want.Value, 1e-6) {
			t.Errorf("%+v: got %v ± %v, want %v", p, got.Value, got.Error, want.Value)
		}
	}
}

func TestEveryRuleIsConfirmedBySimulationAndNoneBeatsTheOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	families := []func(*rand.Rand) dist.Dist{lawtest.Smooth, lawtest.Smooth, lawtest.Lattice, lawtest.Observed}
	draw := func() dist.Dist { return families[rng.IntN(len(families))](rng) }
	for trial := range soak.Rounds(16) {
		p := Problem{MeanCapacity: 8, Items: []Item{
			{Success: lawtest.Between(rng, 0.6, 0.85), Value: draw()}, {Weight: draw(), Value: draw()}, {Weight: draw(), UnitValue: lawtest.Between(rng, 1, 1.5)},
		}}
		optimum := must(Solve(t.Context(), p, Optimal))
		for rule := Optimal; rule <= SingleType; rule++ {
			policy := must(Solve(t.Context(), p, rule))
			s := must(policy.Simulate(t.Context(), sim.Options{Samples: 100_000, Seed: uint64(trial)}))
			if math.Abs(s.Mean-policy.Value) > 4*s.StdErr || policy.Value > optimum.Value*(1+2e-6) || optimum.Status != solvers.Optimal {
				t.Errorf("%+v, rule %d: %v ± %v, simulated %v ± %v, optimum %v", p, rule, policy.Value, policy.Error, s.Mean, s.StdErr, optimum.Value)
			}
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	build := func(kg, money float64) Problem {
		return Problem{10 * kg, []Item{{Weight: dist.Uniform{Min: kg, Max: 3 * kg}, UnitValue: 2 * money / kg}, {Weight: dist.HalfNormal{Sigma: 4 * kg}, Value: dist.Constant(6 * money)}}}
	}
	if got, want := must(Solve(t.Context(), build(1e9, 1e-7), Optimal)), must(Solve(t.Context(), build(1, 1), Optimal)); !near(got.Value*1e7, want.Value, 1e-6) {
		t.Errorf("got %v, want %v", got.Value*1e7, want.Value)
	}
}

func TestRefusalsAndHopelessItems(t *testing.T) {
	for kind, item := range map[error]Item{
		solvers.ErrUnbounded:   {Success: 1, Value: dist.Constant(2)},
		solvers.ErrInvalid:     {Weight: dist.Constant(1), UnitValue: 1},
		solvers.ErrUnsupported: {Success: 0.5, Value: dist.Normal{Mean: 1, SD: 1}},
		solvers.ErrTooLarge:    {Success: 1 - 1e-12, Value: dist.Uniform{Max: 1}},
	} {
		if _, err := Solve(t.Context(), Problem{Items: []Item{item}}, Optimal); !errors.Is(err, kind) {
			t.Errorf("got %v, want %v", err, kind)
		}
	}
	for rule := Optimal; rule <= SingleType; rule++ {
		p := Problem{Items: []Item{{Value: dist.Exponential{Mean: 1}}, {Success: 0.5, Value: dist.Constant(0)}}}
		if got := must(Solve(t.Context(), p, rule)); got.Value != 0 || got.Action(0) != Stop || got.Status == solvers.Limit {
			t.Errorf("rule %d: got %+v", rule, got)
		}
	}
}
