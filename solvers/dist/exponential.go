package dist

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
)

// Exponential is the exponential distribution.
type Exponential struct {
	Mean float64 // positive
}

func (d Exponential) gamma() Gamma { return Gamma{Shape: 1, Scale: d.Mean} }

// Validate implements Dist.
func (d Exponential) Validate() error { return check.Positive("mean", d.Mean) }

// Moments implements Dist.
func (d Exponential) Moments() Moments { return d.gamma().Moments() }

// Support implements Dist.
func (Exponential) Support() (lo, hi float64) { return 0, math.Inf(1) }

// Below implements Dist.
func (d Exponential) Below(x float64) Part {
	if x < d.Mean/8 { // the difference below would cancel
		return d.gamma().Below(x)
	}
	above := d.Above(x)
	return Part{1 - above.Prob, d.Mean - above.Moment}
}

// Above implements Dist.
func (d Exponential) Above(x float64) Part {
	x = min(max(x, 0), 1000*d.Mean)
	prob := math.Exp(-x / d.Mean)
	return Part{prob, prob * (x + d.Mean)}
}

// LogLaplace implements Dist.
func (d Exponential) LogLaplace(s complex128) complex128 { return d.gamma().LogLaplace(s) }

// Rand implements Dist.
func (d Exponential) Rand(rng *rand.Rand) float64 { return d.Mean * rng.ExpFloat64() }

// Simplest implements Dist.
func (d Exponential) Simplest() Dist { return d }

// Identity implements Dist.
func (d Exponential) Identity() string { return identity("exponential", d.Mean) }

// Form implements Dist.
func (Exponential) Form() Form { return Density }

// Atoms implements Dist.
func (Exponential) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus falls as t grows.
func (d Exponential) LogEnvelope(a, t float64) float64 { return modulusAt(d, a, t) }

// TiltLimit implements Dist.
func (d Exponential) TiltLimit() float64 { return 1 / d.Mean }

// Mode implements Dist.
func (Exponential) Mode() float64 { return 0 }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (Exponential) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (d Exponential) Family() Dist { return d.gamma() }

func (Exponential) sealed() {}
