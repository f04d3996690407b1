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
	atMost := func(n float64) float64 {
		if n < 0 {
			return 0
		}
		return mathext.GammaIncRegComp(min(n, 1e15)+1, d.Mean)
	}
	n := math.Floor(x)
	return Part{atMost(n), d.Mean * atMost(n-1)}
}

// Above implements Dist.
func (d Poisson) Above(x float64) Part {
	over := func(n float64) float64 {
		if n < 0 {
			return 1
		}
		return mathext.GammaIncReg(min(n, 1e15)+1, d.Mean)
	}
	n := math.Floor(x)
	return Part{over(n), d.Mean * over(n-1)}
}

// LogLaplace implements Dist.
func (d Poisson) LogLaplace(s complex128) complex128 { return numeric.Scale(d.Mean, numeric.Expm1(-s)) }

// Rand implements Dist.
func (d Poisson) Rand(rng *rand.Rand) float64 {
	if d.Mean == 0 {
		return 0
	}
	return distuv.Poisson{Lambda: d.Mean, Src: rng}.Rand()
}
