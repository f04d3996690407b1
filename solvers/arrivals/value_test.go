package arrivals

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
)

func TestTableOfTailsKeepsItsError(t *testing.T) {
	extremes := []dist.Dist{
		dist.Gamma{Shape: 0.01, Scale: 1}, dist.Gamma{Shape: 1e8, Scale: 1e-20},
		dist.LogNormal{Sigma: 3}, dist.Normal{SD: 1}, dist.Normal{Mean: 1e9, SD: 1e-3},
		dist.Weibull{Shape: 0.3, Scale: 1}, dist.Weibull{Shape: 40, Scale: 1e20},
		dist.Triangular{Likeliest: 0.9999, Max: 1}, dist.Triangular{Likeliest: 1e-4, Max: 1},
	}
	for _, d := range append(lawtest.All(), extremes...) {
		value := newValueLaw(d.Simplest())
		allowed := 1e-11 * value.size()
		if value.table != nil {
			allowed += value.table().err
		}
		if allowed > 1e-6*value.size() {
			t.Errorf("%#v: the error is %g", d, allowed)
		}
		lo, hi := window.Window(d, 1e-12)
		for share := 1e-12; share < 1.5; share += min(share/20, 1e-3) {
			x := lo + share*(hi-lo)
			got, tail := []float64{-x}, d.Above(x)
			value.average(got, false)
			if want := tail.Moment - x*tail.Prob; !(math.Abs(got[0]-want) <= allowed) {
				t.Errorf("%#v at %g: %.12g, not %.12g", d, x, got[0], want)
				break
			}
		}
	}
}
