package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Weibull is the distribution with P(X > x) = exp(−(x/Scale)^Shape).
type Weibull struct {
	Shape float64 // 0.2 to 100
	Scale float64 // positive
}

// Validate implements Dist.
func (d Weibull) Validate() error {
	return cmp.Or(check.Between("shape", d.Shape, 0.2, 100), check.Positive("scale", d.Scale))
}

// Moments implements Dist. At the greatest shape the differences leave the variance 11 digits and
// the third moment 9.
func (d Weibull) Moments() Moments {
	first := math.Gamma(1 + 1/d.Shape)
	second := math.Gamma(1 + 2/d.Shape)
	third := math.Gamma(1 + 3/d.Shape)
	variance := second - first*first
	return Moments{
		Mean:     d.mean(),
		Variance: d.Scale * d.Scale * variance,
		Third:    d.Scale * d.Scale * d.Scale * (third - first*(second+2*variance)),
	}
}

func (d Weibull) mean() float64 { return d.Scale * math.Gamma(1+1/d.Shape) }

// Support implements Dist.
func (Weibull) Support() (lo, hi float64) { return 0, math.Inf(1) }

// Below implements Dist. Weighting by x turns the hazard into a gamma variable of shape 1 + 1/Shape.
func (d Weibull) Below(x float64) Part {
	hazard := d.hazardUpTo(x)
	weighted, _ := numeric.GammaTails(1+1/d.Shape, 1, hazard)
	return Part{-math.Expm1(-hazard), d.mean() * weighted.Lower}
}

// Above implements Dist.
func (d Weibull) Above(x float64) Part {
	hazard := d.hazardUpTo(x)
	weighted, _ := numeric.GammaTails(1+1/d.Shape, 1, hazard)
	return Part{math.Exp(-hazard), d.mean() * weighted.Upper}
}

// hazardUpTo returns (x/Scale)^Shape, or 0 for a negative x.
func (d Weibull) hazardUpTo(x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case d.Shape < 1: // the quotient could underflow although its power does not
		return math.Pow(x, d.Shape) / math.Pow(d.Scale, d.Shape)
	case x > d.Scale/2 && x < 2*d.Scale: // a large shape would magnify the rounding of the quotient
		return math.Exp(d.Shape * math.Log1p((x-d.Scale)/d.Scale))
	}
	return math.Pow(x/d.Scale, d.Shape)
}

// LogLaplace implements Dist.
func (d Weibull) LogLaplace(s complex128) complex128 {
	return numeric.WeibullLogLaplace(d.Shape, numeric.Scale(d.Scale, s))
}

// LogEnvelope implements Dist. Up to shape 1 the modulus itself falls.
func (d Weibull) LogEnvelope(a, t float64) float64 {
	if d.Shape <= 1 {
		return modulusAt(d, a, t)
	}
	unit := Weibull{Shape: d.Shape, Scale: 1}
	scan := modulusScan{unit.LogLaplace, unit.logDecay}
	tilt := a * d.Scale

	// A tilt raises the density by at most 1/L(tilt), which bounds the variance if the tilt is slight.
	variance := unit.Moments().Variance
	deviation := math.Sqrt(variance)
	variance *= math.Exp(-real(unit.LogLaplace(complex(tilt, 0))))
	if tilt > 0 {
		// This is about a third of 1/deviation, before or after the tilt, and keeps tilt − delta ≥ 0.
		delta := min(tilt/2, max(1/deviation, tilt/math.Sqrt(d.Shape))/3)
		variance = min(variance, scan.tiltedVariance(tilt, delta))
	}
	return scan.logEnvelope(tilt, t*d.Scale, variance)
}

// logDecay bounds ln|L| from z on, for a Scale of 1 and a Shape k above 1. It takes the better of two
// rays: the one at the angle π/2k, and the one at π/3k, on which the real part of xᵏ is half its size.
func (d Weibull) logDecay(z complex128) float64 {
	k := d.Shape
	logFactorial, _ := math.Lgamma(k + 1)
	steep := logFactorial - k*math.Log(numeric.WeibullDamping(k, z))

	sin, cos := math.Sincos(math.Pi / (3 * k))
	damping := (real(z)*cos + imag(z)*sin) * math.Exp2(1/k)
	shallow := math.Ln2 + real(d.LogLaplace(complex(damping, 0)))
	return min(steep, shallow)
}

// Rand implements Dist.
func (d Weibull) Rand(rng *rand.Rand) float64 { return d.Scale * math.Pow(rng.ExpFloat64(), 1/d.Shape) }

// Simplest implements Dist.
func (d Weibull) Simplest() Dist {
	if d.Shape == 1 {
		return Exponential{Mean: d.Scale}
	}
	return d
}

// Identity implements Dist.
func (d Weibull) Identity() string { return identity("weibull", d.Shape, d.Scale) }

// Form implements Dist.
func (Weibull) Form() Form { return Density }

// Atoms implements Dist.
func (Weibull) Atoms() Atoms { return Atoms{} }

// TiltLimit implements Dist. Below shape 1 no tilt is finite, and above it LogLaplace computes none.
func (Weibull) TiltLimit() float64 { return 0 }

// Mode implements Dist.
func (d Weibull) Mode() float64 { return d.Scale * math.Pow(max(1-1/d.Shape, 0), 1/d.Shape) }

// ReversedHazard implements Dist. The density is log-concave from shape 1 on, and falls below that.
func (Weibull) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (Weibull) Family() Dist { return nil }

func (Weibull) sealed() {}
