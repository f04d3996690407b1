package dist_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

func TestFromMeanSD(t *testing.T) {
	for name, build := range map[string]func(mean, sd float64) (dist.Dist, error){
		"lognormal": dist.LogNormalFromMeanSD,
		"gamma":     dist.GammaFromMeanSD,
	} {
		for _, c := range [][2]float64{{5.7, 2.3}, {1e-20, 9e-18}, {1e20, 1e16}, {4, 0}, {0, 0}} {
			d, err := build(c[0], c[1])
			if err != nil {
				t.Fatalf("%s %v: %v", name, c, err)
			}
			m := d.Moments()
			if !(math.Abs(m.Mean-c[0]) <= 1e-13*c[0] && math.Abs(math.Sqrt(m.Variance)-c[1]) <= 1e-13*c[1]) {
				t.Errorf("%s %v has the moments %v", name, c, m)
			}
		}
		for _, c := range []struct {
			mean, sd float64
			field    string
		}{{-1, 1, "mean"}, {0, 1, "mean"}, {math.NaN(), 0, "mean"}, {1, -1, "sd"}, {1, 1e9, "sd"}} {
			_, err := build(c.mean, c.sd)
			refusal, ok := errors.AsType[*solvers.Error](err)
			if !ok || refusal.Field != c.field {
				t.Errorf("%s %v: got %v", name, c, err)
			}
		}
	}
}

func ExampleGammaFromMeanSD() {
	weight, err := dist.GammaFromMeanSD(6, 3)
	fmt.Printf("%+v %v\n", weight, err)
	// Output: {Shape:4 Scale:1.5} <nil>
}
