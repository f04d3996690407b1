package law

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func TestAWindowEndsWithinOneStepOfTheQuantile(t *testing.T) {
	const mean = 3.0
	search := WindowSearch{Deviations: 1, Least: underflow, Growth: 1.25}
	for _, tail := range []float64{1e-3, 1e-12, 1e-300} {
		lo, hi := search.Window(dist.Exponential{Mean: mean}, tail)
		quantile := -mean * math.Log(tail)
		if lo != 0 || hi < quantile || hi-mean > search.Growth*(quantile-mean) {
			t.Errorf("tail %g: got [%g, %g], and the quantile is %g", tail, lo, hi, quantile)
		}
	}
}

func TestAWindowCutsBothTailsEvenIfTheVarianceUnderflows(t *testing.T) {
	const tail = 1e-12
	for _, sd := range []float64{1, 1e-200} {
		lo, hi := usualSearch.Window(dist.Normal{SD: sd}, tail)
		beyond := math.Erfc(hi/sd/math.Sqrt2) / 2
		if lo != -hi || beyond > tail || hi > 10*sd {
			t.Errorf("sd %g: got [%g, %g], with %g on each side", sd, lo, hi, beyond)
		}
	}
}
