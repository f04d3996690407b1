package dist

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Geometric is the number of trials up to and including the first success: 1, 2, ….
type Geometric struct {
	P float64 // 1e-9 to 1
}

// Validate implements Dist.
func (d Geometric) Validate() error { return check.Between("p", d.P, 1e-9, 1) }

// Moments implements Dist.
func (d Geometric) Moments() Moments {
	variance := (1 - d.P) / (d.P * d.P)
	return Moments{1 / d.P, variance, variance * (2 - d.P) / d.P}
}

// Support implements Dist.
func (d Geometric) Support() (lo, hi float64) {
	if d.P == 1 {
		return 1, 1
	}
	return 1, math.Inf(1)
}

// Below implements Dist. P·E[X; X ≤ n] is the chance of two successes in n + 1 trials.
func (d Geometric) Below(x float64) Part {
	if x < 1 {
		return Part{}
	}
	above := d.Above(x)
	if above.Prob < 0.9 { // the differences lose under three digits
		return Part{1 - above.Prob, 1/d.P - above.Moment}
	}
	n := math.Floor(x)
	successes, _ := numeric.BinomialTails(1, n+1, d.P)
	return Part{-math.Expm1(n * math.Log1p(-d.P)), successes.Upper / d.P}
}

// Above implements Dist.
func (d Geometric) Above(x float64) Part {
	if x < 1 {
		return whole(d)
	}
	n := min(math.Floor(x), 1e15)
	prob := math.Exp(n * math.Log1p(-d.P))
	return Part{prob, prob * (n + 1/d.P)}
}

// LogLaplace implements Dist.
func (d Geometric) LogLaplace(s complex128) complex128 {
	return -s - numeric.Log1p(numeric.Scale((d.P-1)/d.P, numeric.Expm1(-s)))
}

// Rand implements Dist.
func (d Geometric) Rand(rng *rand.Rand) float64 {
	return 1 + math.Floor(rng.ExpFloat64()/-math.Log1p(-d.P))
}

// Simplest implements Dist.
func (d Geometric) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Geometric) Identity() string { return identity("geometric", d.P) }

// Form implements Dist.
func (Geometric) Form() Form { return Lattice }

// Atoms implements Dist.
func (d Geometric) Atoms() Atoms {
	return Atoms{Mass: func(k float64) float64 { return d.P * d.Above(k-1).Prob }}
}

// LogEnvelope implements Dist.
func (d Geometric) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (d Geometric) TiltLimit() float64 { return -math.Log1p(-d.P) }

// Mode implements Dist.
func (Geometric) Mode() float64 { return noMode }

// ReversedHazard implements Dist. The probabilities are log-concave.
func (Geometric) ReversedHazard() Hazard { return FallsOnWholeNumbers }

// Family implements Dist.
func (d Geometric) Family() Dist { return d }

func (Geometric) sealed() {}
