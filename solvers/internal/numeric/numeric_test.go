package numeric

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestErfcxMatchesErfcOnTheRealLine(t *testing.T) {
	for x := 0.0; x < 6; x += 0.13 {
		if got, want := real(Erfcx(complex(x, 0))), math.Exp(x*x)*math.Erfc(x); math.Abs(got/want-1) > 2e-14 {
			t.Errorf("Erfcx(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestLambertWSolvesItsEquation(t *testing.T) {
	for size := 1e-12; size < 1e30; size *= 3 {
		for angle := -math.Pi / 2; angle <= math.Pi/2; angle += math.Pi / 8 {
			z := cmplx.Rect(size, angle)
			if w := LambertW(z); cmplx.Abs(w*cmplx.Exp(w)/z-1) > 1e-13 || math.Abs(imag(w)) > math.Pi/2 {
				t.Errorf("LambertW(%v) = %v", z, w)
			}
		}
	}
}

func TestCommonStep(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   float64
	}{
		{[]float64{0.1, 0.3, 0}, 0.1},
		{[]float64{2.3, 1.9, 2.8}, 0.1},
		{[]float64{1.0 / 3, 0.5}, 1.0 / 6},
		{[]float64{4e9, 6e9}, 2e9},
		{[]float64{3.599, 4.763, 12.827}, 0.001},
	} {
		if got, ok := CommonStep(c.values...); !ok || math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("CommonStep(%v) = %v, %v; want %v", c.values, got, ok, c.want)
		}
	}
	if step, ok := CommonStep(1, math.Pi, math.E, math.Sqrt2); ok {
		t.Errorf("found the step %v for unrelated numbers", step)
	}
}

func TestRichardsonRemovesTheNamedOrders(t *testing.T) {
	r := Richardson{Orders: []int{2, 4}}
	var value, err float64
	for h := 0.5; h > 0.01; h /= 2 {
		value, err = r.Add((math.Exp(h) - math.Exp(-h)) / (2 * h))
	}
	if miss := math.Abs(value - 1); miss > err || err > 1e-8 {
		t.Errorf("value %v with estimated error %v", value, err)
	}
}
