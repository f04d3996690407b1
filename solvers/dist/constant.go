package dist

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Constant is a non-negative number that is not random.
type Constant float64

// Validate implements Dist.
func (d Constant) Validate() error { return check.NonNegative("", float64(d)) }

// Moments implements Dist.
func (d Constant) Moments() Moments { return Moments{Mean: float64(d)} }

// Support implements Dist.
func (d Constant) Support() (lo, hi float64) { return float64(d), float64(d) }

// Below implements Dist.
func (d Constant) Below(x float64) Part {
	if float64(d) <= x {
		return whole(d)
	}
	return Part{}
}

// Above implements Dist.
func (d Constant) Above(x float64) Part {
	if float64(d) > x {
		return whole(d)
	}
	return Part{}
}

// LogLaplace implements Dist.
func (d Constant) LogLaplace(s complex128) complex128 { return numeric.Scale(-float64(d), s) }

// Rand implements Dist.
func (d Constant) Rand(*rand.Rand) float64 { return float64(d) }

// Simplest implements Dist.
func (d Constant) Simplest() Dist { return d }

// Identity implements Dist.
func (d Constant) Identity() string { return identity("constant", float64(d)) }

// Form implements Dist.
func (Constant) Form() Form { return Listed }

// Atoms implements Dist.
func (d Constant) Atoms() Atoms {
	return Atoms{Values: []float64{float64(d)}, Probs: []float64{1}}
}

// LogEnvelope implements Dist.
func (d Constant) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (Constant) TiltLimit() float64 { return math.Inf(1) }

// Mode implements Dist.
func (Constant) Mode() float64 { return noMode }

// ReversedHazard implements Dist.
func (Constant) ReversedHazard() Hazard { return FallsOnReals | FallsOnWholeNumbers }

// Family implements Dist.
func (Constant) Family() Dist { return nil }

func (d Constant) movedBy(shift float64) Dist { return d + Constant(shift) }

func (Constant) sealed() {}
