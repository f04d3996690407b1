package dist

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Uniform is the continuous uniform distribution.
type Uniform struct {
	Min, Max float64 // 0 ≤ Min ≤ Max
}

// Validate implements Dist.
func (d Uniform) Validate() error {
	err := cmp.Or(check.NonNegative("min", d.Min), check.NonNegative("max", d.Max))
	if err == nil && d.Max < d.Min {
		return check.Invalid("max", "%g is below min, %g", d.Max, d.Min)
	}
	return err
}

// Moments implements Dist.
func (d Uniform) Moments() Moments {
	return Moments{Mean: (d.Min + d.Max) / 2, Variance: (d.Max - d.Min) * (d.Max - d.Min) / 12}
}

// Support implements Dist.
func (d Uniform) Support() (lo, hi float64) { return d.Min, d.Max }

// Below implements Dist.
func (d Uniform) Below(x float64) Part {
	if d.Min == d.Max {
		return Constant(d.Min).Below(x)
	}
	return d.between(d.Min, min(max(x, d.Min), d.Max))
}

// Above implements Dist.
func (d Uniform) Above(x float64) Part {
	if d.Min == d.Max {
		return Constant(d.Min).Above(x)
	}
	return d.between(min(max(x, d.Min), d.Max), d.Max)
}

func (d Uniform) between(lo, hi float64) Part {
	prob := (hi - lo) / (d.Max - d.Min)
	return Part{prob, prob * (lo + hi) / 2}
}

// LogLaplace implements Dist.
func (d Uniform) LogLaplace(s complex128) complex128 {
	z := numeric.Scale(d.Max-d.Min, s)
	half := numeric.Scale(0.5, z)
	if cmplx.Abs(half) > seriesRadius {
		return cmplx.Log(-numeric.Expm1(-z)/z) - numeric.Scale(d.Min, s)
	}
	// About the mean the transform is sinh(half)/half, the sum over n ≥ 0 of half²ⁿ/(2n + 1)!.
	square := half * half
	term := complex(1, 0)
	var change complex128
	for n := 1.0; n <= seriesTerms; n++ {
		term *= numeric.Scale(1/(2*n*(2*n+1)), square)
		change += term
	}
	return numeric.Log1p(change) - numeric.Scale(d.Moments().Mean, s)
}

// Rand implements Dist.
func (d Uniform) Rand(rng *rand.Rand) float64 { return d.Min + (d.Max-d.Min)*rng.Float64() }

// Simplest implements Dist.
func (d Uniform) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Uniform) Identity() string { return identity("uniform", d.Min, d.Max) }

// Form implements Dist.
func (Uniform) Form() Form { return Density }

// Atoms implements Dist.
func (Uniform) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus oscillates, so the bound runs over its peaks.
func (d Uniform) LogEnvelope(a, t float64) float64 {
	if t == 0 {
		return modulusAt(d, a, 0)
	}
	// |1 − exp(−x − iy)|² = (1 − e⁻ˣ)² + 4e⁻ˣ·sin²(y/2), and 4sin²(y/2) ≤ y²/(1 + y²/12).
	x := a * (d.Max - d.Min)
	y := t * (d.Max - d.Min)
	fall := math.Expm1(-x)
	return math.Log((fall*fall+(1+fall)*y*y/(1+y*y/12))/(x*x+y*y))/2 - a*d.Min
}

// TiltLimit implements Dist.
func (d Uniform) TiltLimit() float64 { return boundedTiltLimit(d) }

// Mode implements Dist. Any point of the flat density would do.
func (d Uniform) Mode() float64 { return d.Min }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (Uniform) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (Uniform) Family() Dist { return nil }

func (d Uniform) movedBy(shift float64) Dist {
	return Uniform{Min: d.Min + shift, Max: d.Max + shift}
}

func (Uniform) sealed() {}
