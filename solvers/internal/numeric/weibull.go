package numeric

import (
	"math"
	"math/cmplx"
)

const (
	// weibullTerms is the most terms of a series that are tried before the quadrature.
	weibullTerms = 40
	// weibullDepth puts the errors of the quadrature, from its step and its ends, at exp(−weibullDepth).
	weibullDepth = 40
	// weibullStripShare keeps the strip of the quadrature clear of the angles at which the damping ends.
	weibullStripShare = 0.9
	// weibullTailReach is the size of both exponentials from which the quadrature's points are summed
	// in closed form. weibullTailTerms powers of it leave under 1e-18.
	weibullTailReach = 0.5
	weibullTailTerms = 16
)

// WeibullLogLaplace returns a logarithm of E[exp(−zY)] for Re z ≥ 0, where P(Y > y) = exp(−yᵏ) and
// k is from 0.2 to 100. The error is about 1e-14 of the transform at Re z, and the work is bounded
// whatever z is.
func WeibullLogLaplace(k float64, z complex128) complex128 {
	if imag(z) < 0 {
		return cmplx.Conj(WeibullLogLaplace(k, cmplx.Conj(z)))
	}
	if log, ok := weibullNearZero(k, z); ok {
		return log
	}
	if log, ok := weibullFarOut(k, z); ok {
		return log
	}
	return weibullByQuadrature(k, z)
}

// weibullNearZero sums Σ Γ(1 + n/k)·(−z)ⁿ/n!. The series need not converge, but its error is at most
// the first term left out. It reports false unless the terms fall from the start until they are negligible.
func weibullNearZero(k float64, z complex128) (log complex128, ok bool) {
	var change complex128
	power := complex(1, 0) // (−z)ⁿ/n!
	last := 1.0
	for n := 1.0; n <= weibullTerms; n++ {
		power *= Scale(-1/n, z)
		term := Scale(math.Gamma(1+n/k), power)
		size := cmplx.Abs(term)
		if !(size < last) {
			break
		}
		change += term
		// The second term is always kept, since it gives the modulus on the imaginary axis.
		if size == 0 || n > 2 && size <= roundoff*cmplx.Abs(change) {
			return Log1p(change), true
		}
		last = size
	}
	return 0, false
}

// WeibullDamping returns the greatest Re(z·exp(−iθ)) over the angles 0 ≤ θ ≤ π/2k, for z in the
// first quadrant. On those rays |exp(−yᵏ)| ≤ 1, so the transform is at most Γ(k + 1)/dampingᵏ in size.
func WeibullDamping(k float64, z complex128) float64 {
	return cmplx.Abs(z) * math.Cos(max(cmplx.Phase(z)-math.Pi/(2*k), 0))
}

// weibullFarOut expands exp(−yᵏ), which gives Σ (−1)ⁿ·k·Γ(k(n + 1))/(n!·z^k(n+1)). The error is at
// most the first term left out, with the damping in place of z. It reports false unless those
// bounds halve each time until they are negligible.
func weibullFarOut(k float64, z complex128) (log complex128, ok bool) {
	logZ := cmplx.Log(z)
	logDamping := math.Log(WeibullDamping(k, z))
	logLead, _ := math.Lgamma(k)
	var change complex128
	factor := 1.0 // (−1)ⁿ/n!
	last := 1.0
	for n := 1.0; n <= weibullTerms; n++ {
		factor /= -n
		logGamma, _ := math.Lgamma(k * (n + 1))
		bound := math.Abs(factor) * math.Exp(logGamma-logLead-n*k*logDamping)
		if !(bound <= last/2) {
			break
		}
		if bound <= roundoff {
			return Log1p(change) + complex(logLead+math.Log(k), 0) - Scale(k, logZ), true
		}
		change += Scale(factor, cmplx.Exp(complex(logGamma-logLead, 0)-Scale(n*k, logZ)))
		last = bound
	}
	return 0, false
}

// weibullByQuadrature integrates exp(v − eᵛ − z·exp(v/k)) over v = k·ln y by the trapezoid rule.
// In a strip below the real axis both exponentials damp, however high the frequency is. The rule
// runs along its middle, where the error is about exp(−π·strip/step).
func weibullByQuadrature(k float64, z complex128) complex128 {
	strip := weibullStripShare * min(math.Pi/2, k*(math.Pi/2+cmplx.Phase(z)))
	step := math.Pi * strip / weibullDepth
	offset := -strip / 2

	// The log modulus is concave. Its peak is near the lower of the points at which each exponential
	// alone has slope 1, and the rule works outwards from there.
	turned := z * cmplx.Rect(1, offset/k)
	centre := min(0, k*math.Log(k/real(turned)))
	own := cmplx.Rect(math.Exp(centre), offset)
	tilt := Scale(math.Exp(centre/k), turned)
	tailFrom := min(math.Log(weibullTailReach/math.Exp(centre)), k*math.Log(weibullTailReach/cmplx.Abs(tilt)))
	var re, im Sum
	for _, direction := range [2]float64{1, -1} {
		for n := min(direction, 0); ; n += direction {
			v := n * step
			exponent := complex(v, 0) - Scale(math.Expm1(v), own) - Scale(math.Expm1(v/k), tilt)
			if !(real(exponent) > -weibullDepth) {
				break
			}
			term := cmplx.Exp(exponent)
			inTail := direction < 0 && v <= tailFrom
			if inTail {
				tail := weibullLeftTail(k, step, Scale(math.Exp(v), own), Scale(math.Exp(v/k), tilt))
				term = tail * cmplx.Exp(complex(v, 0)+own+tilt)
			}
			re.Add(real(term))
			im.Add(imag(term))
			if inTail {
				break
			}
		}
	}
	// A sum that has cancelled to nothing is only known to be below its rounding.
	sum := complex(re.Value(), im.Value())
	if sum == 0 {
		sum = roundoff
	}
	return cmplx.Log(Scale(step, sum)) + complex(centre, offset) - own - tilt
}

// weibullLeftTail sums exp(v − own·eᵛ − tilt·exp(v/k)) over v = 0, −step, −2·step, …, which would be
// most of the points of the quadrature. In powers of own and tilt, each term is a geometric series:
//
//	Σ (−own)ⁱ/i! · (−tilt)ʲ/j! / (1 − exp(−step·(1 + i + j/k))).
func weibullLeftTail(k, step float64, own, tilt complex128) (sum complex128) {
	// A loss is 1 less a ratio. Keeping it, and not the ratio, saves its digits when the step is small.
	ownLoss := -math.Expm1(-step)
	tiltLoss := -math.Expm1(-step / k)
	rowLoss := ownLoss
	ownPower := complex(1, 0)
	for i := 1.0; i <= weibullTailTerms; i++ {
		loss := rowLoss
		power := ownPower
		for j := 1.0; math.Abs(real(power))+math.Abs(imag(power)) > roundoff; j++ {
			sum += Scale(1/loss, power)
			power *= Scale(-1/j, tilt)
			loss += (1 - loss) * tiltLoss
		}
		ownPower *= Scale(-1/i, own)
		rowLoss += (1 - rowLoss) * ownLoss
	}
	return sum
}
