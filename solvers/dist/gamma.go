package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Gamma is the gamma distribution, with mean Shape·Scale.
type Gamma struct {
	Shape float64 // 1e-6 to 1e9
	Scale float64 // positive
}

// Validate implements Dist.
func (d Gamma) Validate() error {
	return cmp.Or(check.Between("shape", d.Shape, 1e-6, 1e9), check.Positive("scale", d.Scale))
}

// Moments implements Dist.
func (d Gamma) Moments() Moments {
	mean := d.Shape * d.Scale
	return Moments{mean, mean * d.Scale, 2 * mean * d.Scale * d.Scale}
}

// Support implements Dist.
func (Gamma) Support() (lo, hi float64) { return 0, math.Inf(1) }

// Below implements Dist. Weighting the density by x raises the shape by one.
func (d Gamma) Below(x float64) Part {
	this, next := numeric.GammaTails(d.Shape, d.Scale, x)
	return Part{this.Lower, d.Shape * d.Scale * next.Lower}
}

// Above implements Dist.
func (d Gamma) Above(x float64) Part {
	this, next := numeric.GammaTails(d.Shape, d.Scale, x)
	return Part{this.Upper, d.Shape * d.Scale * next.Upper}
}

// LogLaplace implements Dist.
func (d Gamma) LogLaplace(s complex128) complex128 {
	return numeric.Scale(-d.Shape, numeric.Log1p(numeric.Scale(d.Scale, s)))
}

// Rand implements Dist.
func (d Gamma) Rand(rng *rand.Rand) float64 {
	return distuv.Gamma{Alpha: d.Shape, Beta: 1 / d.Scale, Src: rng}.Rand()
}

// Simplest implements Dist.
func (d Gamma) Simplest() Dist {
	if d.Shape == 1 {
		return Exponential{Mean: d.Scale}
	}
	return d
}

// Identity implements Dist.
func (d Gamma) Identity() string { return identity("gamma", d.Shape, d.Scale) }

// Form implements Dist.
func (Gamma) Form() Form { return Density }

// Atoms implements Dist.
func (Gamma) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus falls as t grows.
func (d Gamma) LogEnvelope(a, t float64) float64 { return modulusAt(d, a, t) }

// TiltLimit implements Dist.
func (d Gamma) TiltLimit() float64 { return 1 / d.Scale }

// Mode implements Dist.
func (d Gamma) Mode() float64 { return max(d.Shape-1, 0) * d.Scale }

// ReversedHazard implements Dist. The density is log-concave, or falls throughout.
func (Gamma) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (d Gamma) Family() Dist { return d }

func (Gamma) sealed() {}
