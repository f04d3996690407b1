package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Normal is the normal distribution. It is not truncated, so only the packages static,
// multiple and sequential take it.
type Normal struct {
	Mean float64 // not negative
	SD   float64 // not negative
}

// Validate implements Dist.
func (d Normal) Validate() error {
	return cmp.Or(check.NonNegative("mean", d.Mean), check.NonNegative("sd", d.SD))
}

// Moments implements Dist.
func (d Normal) Moments() Moments { return Moments{Mean: d.Mean, Variance: d.SD * d.SD} }

// Support implements Dist.
func (d Normal) Support() (lo, hi float64) {
	if d.SD == 0 {
		return d.Mean, d.Mean
	}
	return math.Inf(-1), math.Inf(1)
}

// Below implements Dist.
func (d Normal) Below(x float64) Part {
	if d.SD == 0 {
		return Constant(d.Mean).Below(x)
	}
	z := (x - d.Mean) / d.SD
	prob := numeric.NormalTail(-z)
	return Part{prob, d.Mean*prob - d.SD*numeric.NormalDensity(z)}
}

// Above implements Dist.
func (d Normal) Above(x float64) Part {
	if d.SD == 0 {
		return Constant(d.Mean).Above(x)
	}
	z := (x - d.Mean) / d.SD
	prob := numeric.NormalTail(z)
	return Part{prob, d.Mean*prob + d.SD*numeric.NormalDensity(z)}
}

// LogLaplace implements Dist.
func (d Normal) LogLaplace(s complex128) complex128 {
	return numeric.Scale(d.SD*d.SD/2, s*s) - numeric.Scale(d.Mean, s)
}

// Rand implements Dist.
func (d Normal) Rand(rng *rand.Rand) float64 { return d.Mean + d.SD*rng.NormFloat64() }

// Simplest implements Dist.
func (d Normal) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Normal) Identity() string { return identity("normal", d.Mean, d.SD) }

// Form implements Dist.
func (Normal) Form() Form { return Density }

// Atoms implements Dist.
func (Normal) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus falls as t grows.
func (d Normal) LogEnvelope(a, t float64) float64 { return modulusAt(d, a, t) }

// TiltLimit implements Dist.
func (Normal) TiltLimit() float64 { return math.Inf(1) }

// Mode implements Dist.
func (d Normal) Mode() float64 { return d.Mean }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (Normal) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (d Normal) Family() Dist { return d }

func (d Normal) movedBy(shift float64) Dist { return Normal{Mean: d.Mean + shift, SD: d.SD} }

func (Normal) sealed() {}
