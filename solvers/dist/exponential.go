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
