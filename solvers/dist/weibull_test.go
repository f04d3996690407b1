package dist_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

func drawWeibull(rng *rand.Rand) dist.Weibull {
	return dist.Weibull{Shape: either(rng, 0.2, 100, 0.5, 10), Scale: magnitude(rng)}
}

func weibullParts(d dist.Weibull, x float64) (prob, moment sides) {
	hazard := exp(mul(num(d.Shape), log(quo(num(x), num(d.Scale)))))
	raised := add(num(1), quo(num(1), num(d.Shape)))
	return gammaSides(num(1), hazard), gammaSides(raised, hazard).scaled(mul(num(d.Scale), exp(logGamma(raised))))
}

// weibullTransform integrates over ln x by Gauss's rule, along a ray that is turned a little against s.
// The variable is scaled so that the mass under the tilt lies near 1.
func weibullTransform(d dist.Weibull, s complex128) complex256 {
	k := d.Shape
	z := s * complex(d.Scale, 0)
	angle := -cmplx.Phase(z) / 3 / max(k, 1)
	unit := min(1, k/real(z*cmplx.Rect(1, angle)))
	weight := exp(mul(num(k), log(num(unit))))
	own := complex(rounded(weight), 0)
	z *= complex(unit, 0)
	lo := -45/k - 1
	hi := 2 + 5/k
	panels := int((hi - lo) * max(k, 1) * 3)
	sum := integrate(0, 1, panels/3, func(share float64) complex128 { // the two sides of 0, each measured from there
		side := func(length float64) complex128 {
			v := complex(share*length, angle)
			power := complex(k, 0) * v
			if real(power) > 700 {
				return 0
			}
			growth := 2 * cmplx.Exp(v/2) * cmplx.Sinh(v/2) // eᵛ − 1
			return complex(math.Abs(length), 0) * cmplx.Exp(power-own*cmplx.Exp(power)-z*growth)
		}
		return side(lo) + side(hi)
	})
	return widen(sum).scaled(num(k)).log().plus(complex256{mul(num(k), log(num(unit))), num(0)}).plus(widen(-z))
}

func TestWeibullMoments(t *testing.T) {
	for _, shape := range []float64{0.2, 0.9, 2, 17, 100} {
		raw := func(n float64) number { return exp(logGamma(add(num(1), quo(num(n), num(shape))))) }
		variance := sub(raw(2), mul(raw(1), raw(1)))
		third := sub(sub(raw(3), mul(num(3), mul(raw(1), variance))), mul(raw(1), mul(raw(1), raw(1))))
		got := dist.Weibull{Shape: shape, Scale: 1}.Moments()
		if !(math.Abs(got.Variance/rounded(variance)-1) < 1e-11 && math.Abs(got.Third/rounded(third)-1) < 1e-9) {
			t.Errorf("shape %v: got %v, want the variance %v and the third moment %v", shape, got, variance, third)
		}
	}
}
