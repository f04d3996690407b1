package dist

import "math"

// modulusScan finds an envelope for a transform L whose modulus need not fall. It computes the
// modulus at a few frequencies, bounds it between them by its curvature, and stops where a falling
// bound takes over. The Envelopes section of docs/theory/bounds.md has the proof.
//
// The variable must be scaled to a mean of at most 1.
type modulusScan struct {
	logLaplace func(z complex128) complex128
	// logDecay bounds ln|L| at z and at every higher frequency.
	logDecay func(z complex128) float64
}

const (
	// scanSteps limits the work. A scan that ends early is still a bound.
	scanSteps = 64
	// scanStride is the longest step, in units of 1/deviation, as a share of the highest modulus so
	// far. Between two frequencies the bound on the squared modulus then gains at most a sixteenth.
	scanStride = 0.5
	// scanFloor is the relative modulus below which the falling bound is used alone. Steps would be
	// tiny there, and a sum of a few such weights is negligible either way.
	scanFloor = 0.02
	// scanFrom is the frequency, in units of 1/deviation, below which the modulus has fallen by
	// less than its rounding.
	scanFrom = 1e-6
)

// transformError is the error of a transform at z, as a share of its value at Re z, whose logarithm
// is level. It is the accuracy in the package comment, for a mean of at most 1.
func transformError(z complex128, level float64) float64 {
	// With a steep tilt the mass is within a few 1/Re z of zero, and the level covers that.
	return 1e-13 + 2e-15*(math.Abs(imag(z))/max(1, real(z)/100)+math.Abs(level))
}

// tiltedVariance bounds the variance under the tilt a from above. With D the difference of two
// tilted draws, L(a − δ)·L(a + δ)/L(a)² = E cosh(δD) ≥ 1 + δ²·variance.
func (s modulusScan) tiltedVariance(a, delta float64) float64 {
	at := func(x float64) float64 { return real(s.logLaplace(complex(x, 0))) }
	level := at(a)
	bend := at(a-delta) + at(a+delta) - 2*level
	const values = 8 // four transforms, with as much again for the rounding of a ± δ
	return math.Expm1(bend+values*transformError(0, level)) / (delta * delta)
}

// logEnvelope bounds ln|L(a + iu)| for every u ≥ t, given an upper bound on the tilted variance.
func (s modulusScan) logEnvelope(a, t, variance float64) float64 {
	level := real(s.logLaplace(complex(a, 0)))
	deviation := math.Sqrt(variance)
	if t*deviation < scanFrom {
		return level
	}
	logFalling := min(s.logDecay(complex(a, t)), level)
	if logFalling-level < math.Log(scanFloor) {
		return logFalling
	}

	// Both are squared moduli, as shares of the one at frequency 0.
	decay := func(u float64) float64 { return math.Exp(2 * (s.logDecay(complex(a, u)) - level)) }
	square := func(u float64) float64 {
		z := complex(a, u)
		modulus := math.Exp(real(s.logLaplace(z))-level) + 2*transformError(z, level)
		return modulus * modulus
	}
	u := t
	here := square(u)
	highest := here
	beyond := decay(u)
	for n := 0; n < scanSteps && beyond > highest; n++ {
		// A step no longer than u falls by enough to leave the highest point at its start.
		step := min(u, scanStride*max(math.Sqrt(highest), scanFloor)/deviation)
		u += step
		next := square(u)
		highest = max(highest, archTop(here, next, variance*step*step))
		here = next
		beyond = decay(u)
	}
	return min(level+math.Log(max(highest, beyond))/2, logFalling)
}

// archTop returns the greatest value of left + (right − left)·x + bend·x(1 − x) for 0 ≤ x ≤ 1.
func archTop(left, right, bend float64) float64 {
	rise := max(bend-math.Abs(right-left), 0)
	return max(left, right) + rise*rise/(4*bend)
}
