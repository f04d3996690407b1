package dist

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Binomial is the number of successes in independent trials.
type Binomial struct {
	Trials int     // 0 to 1e6
	P      float64 // 0 to 1
}

// Validate implements Dist.
func (d Binomial) Validate() error {
	return cmp.Or(check.Between("trials", float64(d.Trials), 0, 1e6), check.Between("p", d.P, 0, 1), check.NonNegative("p", d.P))
}

// Moments implements Dist.
func (d Binomial) Moments() Moments {
	mean := float64(d.Trials) * d.P
	return Moments{mean, mean * (1 - d.P), mean * (1 - d.P) * (1 - 2*d.P)}
}

// Support implements Dist.
func (d Binomial) Support() (lo, hi float64) {
	return float64(d.Trials) * math.Floor(d.P), float64(d.Trials) * math.Ceil(d.P)
}

// Below implements Dist.
func (d Binomial) Below(x float64) Part {
	below, _ := d.split(x)
	return below
}

// Above implements Dist.
func (d Binomial) Above(x float64) Part {
	_, above := d.split(x)
	return above
}

func (d Binomial) split(x float64) (below, above Part) {
	lo, hi := d.Support()
	switch {
	case x < lo:
		return Part{}, whole(d)
	case x >= hi:
		return whole(d), Part{}
	}
	prob, moment := numeric.BinomialTails(math.Floor(x), float64(d.Trials), d.P)
	return Part{prob.Lower, moment.Lower}, Part{prob.Upper, moment.Upper}
}

// LogLaplace implements Dist.
func (d Binomial) LogLaplace(s complex128) complex128 {
	if lo, hi := d.Support(); lo == hi {
		return Constant(lo).LogLaplace(s)
	}
	change := numeric.Scale(d.P, numeric.Expm1(-s))
	if real(change) > -0.5 {
		return numeric.Scale(float64(d.Trials), numeric.Log1p(change))
	}
	// Here 1 + change would lose the digits of a small chance of failure.
	trial := complex(1-d.P, 0) + numeric.Scale(d.P, cmplx.Exp(-s))
	return numeric.Scale(float64(d.Trials), cmplx.Log(trial))
}

// Rand implements Dist.
func (d Binomial) Rand(rng *rand.Rand) float64 {
	if lo, hi := d.Support(); lo == hi {
		return lo
	}
	return distuv.Binomial{N: float64(d.Trials), P: d.P, Src: rng}.Rand()
}

// Simplest implements Dist.
func (d Binomial) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Binomial) Identity() string { return identity("binomial", float64(d.Trials), d.P) }

// Form implements Dist.
func (Binomial) Form() Form { return Lattice }

// Atoms implements Dist.
func (d Binomial) Atoms() Atoms {
	return Atoms{Mass: func(k float64) float64 { return numeric.BinomialMass(k, float64(d.Trials), d.P) }}
}

// LogEnvelope implements Dist.
func (d Binomial) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (Binomial) TiltLimit() float64 { return maxExponent }

// Mode implements Dist.
func (Binomial) Mode() float64 { return noMode }

// ReversedHazard implements Dist. The probabilities are log-concave.
func (Binomial) ReversedHazard() Hazard { return FallsOnWholeNumbers }

// Family implements Dist.
func (Binomial) Family() Dist { return nil }

func (Binomial) sealed() {}
