package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Poisson is the Poisson distribution.
type Poisson struct {
	Mean float64 // 0 to 1e9
}

// Validate implements Dist.
func (d Poisson) Validate() error {
	return cmp.Or(check.NonNegative("mean", d.Mean), check.Between("mean", d.Mean, 0, 1e9))
}

// Moments implements Dist.
func (d Poisson) Moments() Moments { return Moments{d.Mean, d.Mean, d.Mean} }

// Support implements Dist.
func (d Poisson) Support() (lo, hi float64) {
	if d.Mean == 0 {
		return 0, 0
	}
	return 0, math.Inf(1)
}

// Below implements Dist.
func (d Poisson) Below(x float64) Part {
	below, _ := d.split(x)
	return below
}

// Above implements Dist.
func (d Poisson) Above(x float64) Part {
	_, above := d.split(x)
	return above
}

// split uses that there are more than n arrivals when arrival n + 1, a gamma variable, comes by the time Mean.
func (d Poisson) split(x float64) (below, above Part) {
	const beyondAll = 1e15 // no mean up to 1e9 leaves a representable tail here
	n := min(math.Floor(x), beyondAll)
	switch {
	case n < 0:
		return Part{}, whole(d)
	case n == 0:
		return Part{math.Exp(-d.Mean), 0}, Part{-math.Expm1(-d.Mean), d.Mean}
	}
	this, next := numeric.GammaTails(n, 1, d.Mean)
	return Part{next.Upper, d.Mean * this.Upper}, Part{next.Lower, d.Mean * this.Lower}
}

// LogLaplace implements Dist.
func (d Poisson) LogLaplace(s complex128) complex128 { return numeric.Scale(d.Mean, numeric.Expm1(-s)) }

// Rand implements Dist.
func (d Poisson) Rand(rng *rand.Rand) float64 {
	// From a mean of 10 on, gonum never draws 0. From this mean on, that has a probability below 1e-17.
	const zeroIsNegligible = 40
	if d.Mean >= zeroIsNegligible {
		return distuv.Poisson{Lambda: d.Mean, Src: rng}.Rand()
	}
	arrivals := 0.0
	for time := rng.ExpFloat64(); time < d.Mean; time += rng.ExpFloat64() {
		arrivals++
	}
	return arrivals
}

// Simplest implements Dist.
func (d Poisson) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d Poisson) Identity() string { return identity("poisson", d.Mean) }

// Form implements Dist.
func (Poisson) Form() Form { return Lattice }

// Atoms implements Dist.
func (d Poisson) Atoms() Atoms {
	return Atoms{Mass: func(k float64) float64 { return numeric.PoissonMass(k, d.Mean) }}
}

// LogEnvelope implements Dist.
func (d Poisson) LogEnvelope(a, _ float64) float64 { return atomicEnvelope(d, a) }

// TiltLimit implements Dist.
func (Poisson) TiltLimit() float64 { return maxExponent }

// Mode implements Dist.
func (Poisson) Mode() float64 { return noMode }

// ReversedHazard implements Dist. The probabilities are log-concave.
func (Poisson) ReversedHazard() Hazard { return FallsOnWholeNumbers }

// Family implements Dist.
func (Poisson) Family() Dist { return nil }

func (Poisson) sealed() {}
