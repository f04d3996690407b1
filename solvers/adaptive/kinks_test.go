package adaptive

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func TestAKinkBesideANodeDoesNotLookLikeConvergence(t *testing.T) {
	const want = 22.35701521 // by recursion over the exact outcomes
	p := Problem{213, []Item{
		{Weight: dist.Empirical{Samples: []float64{122, 81}}, Value: dist.Constant(14.90467681)},
		{Weight: dist.Empirical{Samples: []float64{70, 425}}, UnitValue: 0.1027769},
	}}
	got := must(Solve(endAfter(3000), p, Optimal)) // after three grids
	if got.played.rule != Optimal || math.Abs(got.Value-want) > got.Error {
		t.Errorf("got %v ± %v, want %v from the grids", got.Value, got.Error, want)
	}
}
