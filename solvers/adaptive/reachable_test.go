package adaptive_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

func TestThreeItemsThatJustFitAreOptimal(t *testing.T) {
	weight := dist.Empirical{Samples: []float64{6.6174, 6.63237, 5.418937}}
	p := adaptive.Problem{Capacity: 20, Items: []adaptive.Item{{Weight: weight, Value: dist.Constant(14.4)}}}
	got := solve(t, p, adaptive.Optimal)
	checkCovers(t, p, got, 43.2)
	if got.Status != solvers.Optimal {
		t.Errorf("the status is %s", got.Status)
	}
}

func TestFewSumsOffALatticeMatchEveryPath(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range soak.Rounds(20) {
		draw := func() dist.Dist {
			return dist.Empirical{Samples: []float64{4 + 4*rng.Float64(), 4 + 9*rng.Float64()}}
		}
		p := adaptive.Problem{Capacity: 20, Items: []adaptive.Item{
			{Weight: draw(), Value: draw()}, {Weight: draw(), UnitValue: 0.5 + rng.Float64()},
		}}
		got := solve(t, p, adaptive.Optimal)
		truth := bestOverPaths(p, p.Capacity, 0)
		checkCovers(t, p, got, truth)
		played, err := got.Simulate(t.Context(), sim.Options{Samples: 20_000, Seed: 1})
		allowed := played.High - played.Low + rounding*truth
		if err != nil || got.Status != solvers.Optimal || math.Abs(played.Mean-truth) > allowed {
			t.Errorf("%+v: %s, plays %+v for %v, error %v", p, got.Status, played, truth, err)
		}
	}
}

func bestOverPaths(p adaptive.Problem, remaining, held float64) float64 {
	best := held
	for _, item := range p.Items {
		values := []float64{0}
		if item.Value != nil {
			values = item.Value.(dist.Empirical).Samples
		}
		weights := item.Weight.(dist.Empirical).Samples
		total := 0.0
		for _, weight := range weights {
			for _, value := range values {
				if weight <= remaining {
					total += bestOverPaths(p, remaining-weight, held+value+item.UnitValue*weight)
				}
			}
		}
		best = max(best, total/float64(len(weights)*len(values)))
	}
	return best
}

func TestANarrowSideOfATriangleDoesNotLookLikeConvergence(t *testing.T) {
	weight := dist.Triangular{Min: 5, Likeliest: 11.4, Max: 11.6}
	p := adaptive.Problem{Capacity: 20, Items: []adaptive.Item{{Weight: weight, UnitValue: 3.5}}}
	checkCovers(t, p, solve(t, p, adaptive.Optimal), 47.17807474)
}
