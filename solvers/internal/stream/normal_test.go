package stream

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/internal/soak"
)

func TestLayersHaveEqualAreasAndReachTheTop(t *testing.T) {
	const rounding = 1e-10 // errors add up from layer to layer
	want := layers[0].width * layers[0].top
	for i, l := range layers {
		area := l.width * (l.top - l.bottom)
		if !(math.Abs(area/want-1) < rounding) {
			t.Errorf("layer %d has the area %v, and the lowest %v", i, area, want)
		}
	}
	top := layers[layerCount-1].top
	if top < 1-rounding {
		t.Errorf("the layers end at %v", top)
	}
}

func TestNormalTailHasTheRightLaw(t *testing.T) {
	const standardErrors = 5
	draws := 100_000 * soak.Rounds(2)
	rng := New(1, 1)
	for _, x := range []float64{3.7, 4, 4.5, 5} {
		beyond := 0.0
		for range draws {
			if rng.normalTail() > x {
				beyond++
			}
		}
		want := distuv.Binomial{N: float64(draws), P: math.Erfc(x/math.Sqrt2) / math.Erfc(tailStart/math.Sqrt2)}
		if math.Abs(beyond-want.Mean()) > standardErrors*want.StdDev() {
			t.Errorf("%v draws exceed %v, want about %.0f", beyond, x, want.Mean())
		}
	}
}
