package load

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

// The closed form must keep the shifts and the constants that stand beside the Poisson weights.
func TestManyPoissonWeightsKeepTheirConstants(t *testing.T) {
	weights := []dist.Dist{dist.Constant(0.25), dist.Shifted{Dist: dist.Poisson{Mean: 1}, Shift: 3}}
	for range 60 {
		weights = append(weights, dist.Poisson{Mean: 20})
	}
	var terms []Term
	for i := range weights {
		terms = append(terms, Term{Type: i, Count: 2})
	}
	const mean, constant = 2402, 6.5
	for _, capacity := range []float64{2300, 2408.25, 2408.5, 2550} {
		var over, excess float64
		for k := 0.0; k < 2*mean; k++ {
			logFactorial, _ := math.Lgamma(k + 1)
			mass := math.Exp(k*math.Log(mean) - mean - logFactorial)
			if k+constant > capacity {
				over += mass
				excess += mass * (k + constant - capacity)
			}
		}
		e := New(weights, capacity, false)
		e.begin(t.Context(), terms, 6)
		e.best = e.fromMoments()
		e.asOnePoisson()
		near := func(r Range, x float64) bool { return max(x-r.Lo, r.Hi-x) < 1e-8*x }
		if !near(e.best.Over, over) || !near(e.best.Excess, excess) {
			t.Errorf("at %v got %+v, want %v and %v", capacity, e.best, over, excess)
		}
	}
}
