// Package numeric holds the numerical tools that several models share.
package numeric

import (
	"math"
	"math/cmplx"
	"sync"
)

// NormalTail returns P(Z > z), accurate in relative terms until it underflows.
func NormalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// NormalDensity returns the standard normal density.
func NormalDensity(z float64) float64 { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }

// NormalTailInverse returns the z with P(Z > z) = p, for 0 < p < 1.
func NormalTailInverse(p float64) float64 {
	return Bisect(-40, 40, func(z float64) bool { return NormalTail(z) > p })
}

// Expm1 returns exp(z) − 1 without cancellation near zero.
func Expm1(z complex128) complex128 {
	grow := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grow-2*sin*sin*(grow+1), 2*sin*cos*(grow+1))
}

// Log1p returns log(1 + z) without cancellation near zero.
func Log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if math.Abs(x)+math.Abs(y) > 0.5 {
		return cmplx.Log(1 + z)
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// Scale returns a·z.
func Scale(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

const weidemanTerms = 40 // a multiple of 4

var weidemanScale = math.Sqrt(weidemanTerms / math.Sqrt2)

// weidemanSeries returns the cosine coefficients of exp(−t²)(L² + t²) at t = L·tan(θ/2), highest first.
var weidemanSeries = sync.OnceValue(func() *[weidemanTerms]float64 {
	series := new([weidemanTerms]float64)
	const points = 2 * weidemanTerms
	for k := 1 - points; k < points; k++ {
		theta := float64(k) * math.Pi / points
		t := weidemanScale * math.Tan(theta/2)
		f := math.Exp(-t*t) * (weidemanScale*weidemanScale + t*t) / (2 * points)
		turn, phase := cmplx.Rect(1, theta), complex(1, 0)
		for n := weidemanTerms - 1; n >= 0; n-- {
			phase *= turn
			series[n] += f * real(phase)
		}
	}
	return series
})

// Erfcx returns exp(z²)·erfc(z) for Re z ≥ 0, to about 1e-14, by Weideman's rational
// series (SIAM J. Numer. Anal. 31, 1994).
func Erfcx(z complex128) complex128 {
	scale := complex(weidemanScale, 0)
	inverse := 1 / (scale + z)
	ratio := (scale - z) * inverse
	// Four of Horner's schemes in ratio⁴ run side by side, since one would wait for each product.
	square := ratio * ratio
	fourth := square * square
	var a, b, c, d complex128
	series := weidemanSeries()
	for n := 0; n < weidemanTerms; n += 4 {
		a = a*fourth + complex(series[n], 0)
		b = b*fourth + complex(series[n+1], 0)
		c = c*fourth + complex(series[n+2], 0)
		d = d*fourth + complex(series[n+3], 0)
	}
	sum := (a*ratio+b)*square + c*ratio + d
	return (2*sum*inverse + 1/math.SqrtPi) * inverse
}

// LambertW returns the principal solution of w·exp(w) = z for Re z ≥ 0, by Halley's method.
func LambertW(z complex128) complex128 {
	w := Log1p(z)
	w *= 1 - Log1p(w)/(2+w)
	for range 20 {
		miss := w - z*cmplx.Exp(-w)
		step := miss / (w + 1 - (w+2)*miss/(2*w+2))
		w -= step
		if cmplx.Abs(step) <= 1e-6*cmplx.Abs(w) { // convergence is cubic
			break
		}
	}
	return w
}
