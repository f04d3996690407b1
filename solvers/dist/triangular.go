package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Triangular has a density that rises in a straight line from Min to Likeliest and falls in one to Max.
// It is a constant if Min equals Max.
type Triangular struct {
	Min, Likeliest, Max float64 // 0 ≤ Min ≤ Likeliest ≤ Max
}

// Validate implements Dist.
func (d Triangular) Validate() error { return threePoints(d).validate() }

// Moments implements Dist.
func (d Triangular) Moments() Moments {
	rise := d.Likeliest - d.Min
	fall := d.Max - d.Likeliest
	return Moments{
		Mean:     d.Min + (2*rise+fall)/3,
		Variance: (rise*rise + rise*fall + fall*fall) / 18,
		Third:    (fall - rise) * (2*rise + fall) * (rise + 2*fall) / 270,
	}
}

// Support implements Dist.
func (d Triangular) Support() (lo, hi float64) { return d.Min, d.Max }

// Below implements Dist.
func (d Triangular) Below(x float64) Part {
	if x >= d.Max {
		return whole(d)
	}
	return d.between(d.Min, x)
}

// Above implements Dist.
func (d Triangular) Above(x float64) Part {
	if x < d.Min {
		return whole(d)
	}
	return d.between(x, d.Max)
}

// between adds up the trapezoids on the two sides of the mode. Nothing cancels, so tails keep their digits.
func (d Triangular) between(lo, hi float64) (part Part) {
	// The heights are shares of the peak, which is 2/(Max − Min).
	add := func(from, to, fromHeight, toHeight float64) {
		share := (to - from) / (d.Max - d.Min)
		part.Prob += share * (fromHeight + toHeight)
		part.Moment += share * (fromHeight*(2*from+to) + toHeight*(from+2*to)) / 3
	}
	if to := min(hi, d.Likeliest); lo < to {
		rise := d.Likeliest - d.Min
		add(lo, to, (lo-d.Min)/rise, (to-d.Min)/rise)
	}
	if from := max(lo, d.Likeliest); from < hi {
		fall := d.Max - d.Likeliest
		add(from, hi, (d.Max-from)/fall, (d.Max-hi)/fall)
	}
	part.Prob = min(part.Prob, 1)
	return part
}

// LogLaplace implements Dist, for every s.
func (d Triangular) LogLaplace(s complex128) complex128 {
	return threePoints(d).logLaplace(unitTriangle, s)
}

// LogEnvelope implements Dist.
func (d Triangular) LogEnvelope(a, t float64) float64 {
	return threePoints(d).logEnvelope(unitTriangle, a, t)
}

// Rand implements Dist.
func (d Triangular) Rand(rng *rand.Rand) float64 {
	if d.Min == d.Max {
		return d.Min
	}
	before, after := threePoints(d).shares()
	u := rng.Float64()
	if u < before {
		return min(d.Min+(d.Max-d.Min)*math.Sqrt(u*before), d.Max)
	}
	return max(d.Max-(d.Max-d.Min)*math.Sqrt((1-u)*after), d.Min)
}

var unitTriangle = unitShape{triangleLogLaplace, triangleDecay}

const (
	// triangleSeriesReach is the |z| from which the closed forms lose under one digit.
	triangleSeriesReach = 1
	// triangleTerms powers of such a z leave under 1e-19.
	triangleTerms = 20
)

// triangleLogLaplace joins a rising and a falling ramp, which are themselves triangles with the mode at an end.
func triangleLogLaplace(before, after float64, z complex128) complex128 {
	if cmplx.Abs(z) <= triangleSeriesReach {
		return numeric.Log1p(triangleSeries(before, z))
	}
	left := numeric.Scale(before, z)
	right := numeric.Scale(after, z)
	rising := numeric.Scale(before, risingRamp(left))
	falling := numeric.Scale(after, cmplx.Exp(-left)*fallingRamp(right))
	return cmplx.Log(rising + falling)
}

// triangleSeries returns the transform less 1: the sum over n ≥ 1 of 2(1 + mode + … + modeⁿ)·(−z)ⁿ/(n + 2)!.
func triangleSeries(mode float64, z complex128) (change complex128) {
	power := complex(1, 0)
	modePowers := 1.0
	for n := 1.0; n <= triangleTerms; n++ {
		power *= numeric.Scale(-1/(n+2), z)
		modePowers = 1 + mode*modePowers
		change += numeric.Scale(modePowers, power)
	}
	return change
}

// risingRamp is the transform of the density 2y on [0, 1].
func risingRamp(z complex128) complex128 {
	if cmplx.Abs(z) <= triangleSeriesReach {
		return 1 + triangleSeries(1, z)
	}
	return 2 * (1 - cmplx.Exp(-z)*(1+z)) / (z * z)
}

// fallingRamp is the transform of the density 2(1 − y) on [0, 1].
func fallingRamp(z complex128) complex128 {
	if cmplx.Abs(z) <= triangleSeriesReach {
		return 1 + triangleSeries(0, z)
	}
	return 2 * (cmplx.Exp(-z) - 1 + z) / (z * z)
}

// triangleDecay uses that z·L(z)/2 is the difference of the transforms of two uniform variables,
// one on each side of the mode.
func triangleDecay(before, after float64, z complex128) float64 {
	size := cmplx.Abs(z)
	uniform := func(width float64) float64 { return min(1, (1+math.Exp(-real(z)*width))/(size*width)) }
	return 2 / size * (uniform(before) + math.Exp(-real(z)*before)*uniform(after))
}

// Simplest implements Dist.
func (d Triangular) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Triangular) Identity() string { return identity("triangular", d.Min, d.Likeliest, d.Max) }

// Form implements Dist.
func (Triangular) Form() Form { return Density }

// Atoms implements Dist.
func (Triangular) Atoms() Atoms { return Atoms{} }

// TiltLimit implements Dist.
func (d Triangular) TiltLimit() float64 { return boundedTiltLimit(d) }

// Mode implements Dist.
func (d Triangular) Mode() float64 { return d.Likeliest }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (Triangular) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (Triangular) Family() Dist { return nil }

func (d Triangular) movedBy(shift float64) Dist {
	return Triangular{Min: d.Min + shift, Likeliest: d.Likeliest + shift, Max: d.Max + shift}
}

func (Triangular) sealed() {}
