package copula

import (
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
)

// At a level on the edge of an atom, rounding must not pick the next atom.
func TestComonotoneQuantileOnTheEdgeOfAnAtom(t *testing.T) {
	for percent := 1.0; percent < 100; percent++ {
		level := percent / 100
		coin := dist.Discrete{Values: []float64{1, 10}, Probs: []float64{level, (100 - percent) / 100}}
		weights := []dist.Dist{coin.Simplest(), coin.Simplest()}
		total, _ := New(weights, 1).Total(t.Context(), all(weights))
		if got := total.Quantile(t.Context(), level); got.Lo != 2 || got.Guess != 2 {
			t.Errorf("the quantile at %v is 2, not %+v", level, got)
		}
	}
}

// The margin by which a total may pass the capacity and still fit is not taken off the excess.
func TestExcessBesideALargeConstant(t *testing.T) {
	const large = 1e8
	coin := dist.Discrete{Values: []float64{0, 1}, Probs: []float64{0.5, 0.5}}.Simplest()
	weights := []dist.Dist{coin, dist.Constant(large)}
	for _, rho := range []float64{0.5, 1} {
		e := NewEvaluator(New(weights, rho))
		got := e.Tails(t.Context(), all(weights), large+0.5, load.Careful, never)
		wantInside(t, "the excess", rho, got.Excess, 0.25, 0)
	}
}

// A total with a density has no atom at the capacity, so that margin must not move its risk.
func TestNarrowDensityBesideALargeConstant(t *testing.T) {
	const large = 1e8
	weights := []dist.Dist{dist.Uniform{Min: 0, Max: 1}, dist.Constant(large)}
	for _, rho := range []float64{0.5, 1} {
		e := NewEvaluator(New(weights, rho))
		got := e.Tails(t.Context(), all(weights), large+0.5, load.Careful, never)
		wantInside(t, "the risk", rho, got.Over, 0.5, 0)
		wantInside(t, "the excess", rho, got.Excess, 0.125, 0)
	}
}

// The capacity is more steps of the grid below the total than an int can count.
func TestNarrowNormalFarAboveTheCapacity(t *testing.T) {
	weights := []dist.Dist{dist.Normal{Mean: 1, SD: 1e-9}, dist.Uniform{Min: 1e6, Max: 1e6 + 1e-6}}
	got := NewEvaluator(New(weights, 0.5)).Tails(t.Context(), all(weights), 1, load.Careful, never)
	wantInside(t, "the risk", 0.5, got.Over, 1, 0)
	wantInside(t, "the excess", 0.5, got.Excess, 1e6, 1e-6)
}
