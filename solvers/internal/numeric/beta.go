package numeric

import (
	"math"
	"math/cmplx"
)

const (
	// betaSeriesReach is the |z| up to which the power series loses under one digit.
	betaSeriesReach = 2
	// betaEndsFrom is the |z| from which the series about the two ends reach 1e-15 before they diverge.
	betaEndsFrom = 50
	// betaStride is the longest step along the differential equation. Its terms stay below 3³/3!.
	betaStride = 3
	// betaTerms powers leave under 1e-19, since 3³²/32! is that small.
	betaTerms = 32
)

// BetaLogLaplace returns a logarithm of E[exp(−zY)] for Re z ≥ 0, where Y is a beta variable with
// shapes from 1 to 5 that sum to 6. That is Kummer's function M(alpha, alpha + beta, −z). The error
// is about 1e-14 of the transform at Re z, and the work is bounded whatever z is.
func BetaLogLaplace(alpha, beta float64, z complex128) complex128 {
	size := cmplx.Abs(z)
	if size <= betaSeriesReach {
		change, _ := betaSeries(alpha, beta, z)
		return Log1p(change)
	}
	if size >= betaEndsFrom {
		sum := betaEnd(alpha, beta, z) + cmplx.Exp(-z)*betaEnd(beta, alpha, -z)
		return cmplx.Log(Scale(math.Gamma(alpha+beta), sum))
	}

	// In between, the power series cancels, so the function is carried outwards along the ray to z.
	reached := float64(betaSeriesReach)
	at := Scale(reached/size, z)
	change, slope := betaSeries(alpha, beta, at)
	value := 1 + change
	for reached < size {
		// A step of half the way to the singular point 0 keeps rounding errors from growing.
		reached = min(reached+min(reached/2, betaStride), size)
		next := Scale(reached/size, z)
		value, slope = betaStep(alpha, beta, at, next-at, value, slope)
		at = next
	}
	return cmplx.Log(value)
}

// betaSeries returns the transform less 1, and its derivative, from the moments of Y.
func betaSeries(alpha, beta float64, z complex128) (change, slope complex128) {
	term := complex(1, 0)
	for n := 0.0; n < betaTerms; n++ {
		derivative := Scale(-(alpha+n)/(alpha+beta+n), term)
		slope += derivative
		term = Scale(1/(n+1), derivative*z)
		change += term
	}
	return change, slope
}

// betaStep moves the transform w and its derivative from z to z + step, by the Taylor series that
// follows from z·w″ + (alpha + beta + z)·w′ + alpha·w = 0.
func betaStep(alpha, beta float64, z, step, value, slope complex128) (nextValue, nextSlope complex128) {
	if step == 0 {
		return value, slope
	}
	ratio := step / z
	previous := value
	term := slope * step
	nextValue = previous + term
	weighted := term // the sum of the terms, each times its power
	for n := 0.0; n < betaTerms; n++ {
		first := Scale(n+1, (complex(alpha+beta+n, 0)+z)*term)
		second := Scale(alpha+n, step*previous)
		previous = term
		term = Scale(-1/((n+1)*(n+2)), ratio*(first+second))
		nextValue += term
		weighted += Scale(n+2, term)
	}
	return nextValue, weighted / step
}

// betaEnd returns what the end with the shape near adds to the transform, over Γ(near + far).
// It is Watson's series z^−near/Γ(far) · Σ (near)ₙ(1 − far)ₙ/(n!·zⁿ), in rising factorials.
func betaEnd(near, far float64, z complex128) complex128 {
	inverse := 1 / z
	term := complex(1, 0)
	sum := term
	for n := 0.0; n < betaEndsFrom && math.Abs(real(term))+math.Abs(imag(term)) > roundoff; n++ {
		term *= Scale((near+n)*(1-far+n)/(n+1), inverse)
		sum += term
	}
	return Scale(1/math.Gamma(far), sum*cmplx.Exp(Scale(-near, cmplx.Log(z))))
}
