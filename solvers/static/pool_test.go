package static

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

func oneBrokenType(weight dist.Dist, capacity float64) Problem {
	items := []Item{{Value: 1, Weight: weight}}
	return Problem{Model: Broken, Capacity: dist.Constant(capacity), Items: items}
}

func TestAStratifiedPoolHoldsTheQuantilesOfTheClosedForms(t *testing.T) {
	for _, c := range []struct {
		weight  dist.Dist
		inverse func(u float64) float64
	}{
		{dist.Exponential{Mean: 1e-6}, func(u float64) float64 { return -1e-6 * math.Log1p(-u) }},
		{dist.HalfNormal{Sigma: 3}, func(u float64) float64 { return 3 * math.Sqrt2 * math.Erfinv(u) }},
		{dist.Normal{Mean: 1, SD: 2}, func(u float64) float64 { return 1 + 2*math.Sqrt2*math.Erfinv(2*u-1) }},
		{dist.LogNormal{Sigma: 3}, func(u float64) float64 { return math.Exp(3 * math.Sqrt2 * math.Erfinv(2*u-1)) }},
		{dist.Geometric{P: 0.3}, func(u float64) float64 { return math.Ceil(math.Log1p(-u) / math.Log(0.7)) }},
		{dist.Discrete{Values: []float64{0, 7}, Probs: []float64{0.6, 0.4}}, func(u float64) float64 { return 7 * math.Floor(u+0.4) }},
		{dist.Constant(5), func(float64) float64 { return 5 }},
	} {
		for _, size := range []int{1, 1000} {
			for k, got := range (Pool{Size: size, Stratified: true}).weights(t.Context(), c.weight) {
				want := c.inverse((float64(k) + 0.5) / float64(size))
				if math.Abs(got-want) > 1e-8*math.Abs(want) {
					t.Fatalf("%#v: weight %d of %d is %v, not %v", c.weight, k+1, size, got, want)
				}
			}
		}
	}
}

func TestAPlainPoolHasTheErrorOfItsSizeAndTypesShareIt(t *testing.T) {
	const size, pools = 100, 2000
	var means []float64
	for seed := range uint64(pools) {
		pool := Pool{Size: size, Seed: seed}
		mean := stat.Mean(pool.weights(t.Context(), dist.Exponential{Mean: 1}), nil)
		if other := stat.Mean(pool.weights(t.Context(), dist.Exponential{Mean: 2}), nil); other != 2*mean {
			t.Fatalf("the means %v and %v are not from one standard set", mean, other)
		}
		means = append(means, mean)
	}
	// The mean of 100 standard exponentials has the deviation 0.1. Both limits are 4 standard errors.
	if mean, deviation := stat.MeanStdDev(means, nil); math.Abs(mean-1) > 0.009 || math.Abs(deviation-0.1) > 0.0065 {
		t.Errorf("the pools' means are %v ± %v", mean, deviation)
	}
}

func TestSearchAndSimulationFollowThePoolNotTheDistribution(t *testing.T) {
	p := oneBrokenType(dist.Exponential{Mean: 1}, 4)
	for _, pool := range []Pool{{Size: 1, Stratified: true}, {Size: 2, Stratified: true}, {Size: 3, Seed: 5}} {
		weights := pool.weights(t.Context(), p.Items[0].Weight)
		var fits func(copies int, room float64) float64 // by listing every sequence of draws
		fits = func(copies int, room float64) (chance float64) {
			if room < 0 {
				return 0
			} else if copies == 0 {
				return 1
			}
			for _, w := range weights {
				chance += fits(copies-1, room-w) / float64(len(weights))
			}
			return chance
		}
		var returns []float64
		for copies := range 12 {
			returns = append(returns, float64(copies)*fits(copies, 4))
		}
		for _, solve := range []func(context.Context, Problem, *MonteCarlo) (Solution, error){Coordinate, Exhaustive} {
			s := must(solve(t.Context(), p, &MonteCarlo{Samples: 20_000, Seed: 1, Pool: &pool}))
			want := returns[s.Counts[0]]
			if want < 0.98*slices.Max(returns) {
				t.Errorf("%+v: chose %v, where the pool's returns are %v", pool, s.Counts, returns)
			}
			if exact := must(Evaluate(t.Context(), p, s.Counts)); s.Value != exact.Value {
				t.Errorf("%+v: the value %v is not the true %v", pool, s.Value, exact.Value)
			}
			got := must(pool.Simulate(t.Context(), p, s.Counts, sim.Options{Samples: 20_000}))
			if math.Abs(got.Mean-want) > 4*got.StdErr+1e-12 {
				t.Errorf("%+v: simulated %v ± %v, not %v", pool, got.Mean, got.StdErr, want)
			}
		}
	}
}

func TestPoolRefusals(t *testing.T) {
	p := oneBrokenType(dist.Exponential{Mean: 1}, 4)
	joint := oneBrokenType(nil, 4)
	joint.Scenarios = [][]float64{{1}, {2}}
	for _, c := range []struct {
		p    Problem
		size int
		want error
	}{{p, 0, solvers.ErrInvalid}, {p, 1 << 30, solvers.ErrTooLarge}, {joint, 9, solvers.ErrUnsupported}} {
		_, err := Coordinate(t.Context(), c.p, &MonteCarlo{Samples: 9, Pool: &Pool{Size: c.size}})
		if !errors.Is(err, c.want) {
			t.Errorf("a pool of %d gave %v, not %v", c.size, err, c.want)
		}
	}
}
