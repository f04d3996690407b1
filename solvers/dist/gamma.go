package dist

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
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

// Below implements Dist.
func (d Gamma) Below(x float64) Part { return d.part(x, mathext.GammaIncReg) }

// Above implements Dist.
func (d Gamma) Above(x float64) Part { return d.part(x, mathext.GammaIncRegComp) }

func (d Gamma) part(x float64, incomplete func(a, x float64) float64) Part {
	x = min(max(x/d.Scale, 0), 1e100) // gonum panics below zero
	return Part{incomplete(d.Shape, x), d.Shape * d.Scale * incomplete(d.Shape+1, x)}
}

// LogLaplace implements Dist.
func (d Gamma) LogLaplace(s complex128) complex128 {
	return numeric.Scale(-d.Shape, numeric.Log1p(numeric.Scale(d.Scale, s)))
}

// Rand implements Dist.
func (d Gamma) Rand(rng *rand.Rand) float64 {
	return distuv.Gamma{Alpha: d.Shape, Beta: 1 / d.Scale, Src: rng}.Rand()
}
