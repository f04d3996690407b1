package dist

import (
	"cmp"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Uniform is the continuous uniform distribution.
type Uniform struct {
	Min, Max float64 // 0 ≤ Min ≤ Max
}

// Validate implements Dist.
func (d Uniform) Validate() error {
	err := cmp.Or(check.NonNegative("min", d.Min), check.NonNegative("max", d.Max))
	if err == nil && d.Max < d.Min {
		return check.Invalid("max", "%g is below min, %g", d.Max, d.Min)
	}
	return err
}

// Moments implements Dist.
func (d Uniform) Moments() Moments {
	return Moments{Mean: (d.Min + d.Max) / 2, Variance: (d.Max - d.Min) * (d.Max - d.Min) / 12}
}

// Support implements Dist.
func (d Uniform) Support() (lo, hi float64) { return d.Min, d.Max }

// Below implements Dist.
func (d Uniform) Below(x float64) Part {
	if d.Min == d.Max {
		return Constant(d.Min).Below(x)
	}
	return d.between(d.Min, min(max(x, d.Min), d.Max))
}

// Above implements Dist.
func (d Uniform) Above(x float64) Part {
	if d.Min == d.Max {
		return Constant(d.Min).Above(x)
	}
	return d.between(min(max(x, d.Min), d.Max), d.Max)
}

func (d Uniform) between(lo, hi float64) Part {
	prob := (hi - lo) / (d.Max - d.Min)
	return Part{prob, prob * (lo + hi) / 2}
}

// LogLaplace implements Dist.
func (d Uniform) LogLaplace(s complex128) complex128 {
	z := numeric.Scale(d.Max-d.Min, s)
	half := numeric.Scale(0.5, z)
	if cmplx.Abs(half) > seriesRadius {
		return cmplx.Log(-numeric.Expm1(-z)/z) - numeric.Scale(d.Min, s)
	}
	// About the mean the transform is sinh(half)/half, the sum over n ≥ 0 of half²ⁿ/(2n + 1)!.
	square := half * half
	term := complex(1, 0)
	var change complex128
	for n := 1.0; n <= seriesTerms; n++ {
		term *= numeric.Scale(1/(2*n*(2*n+1)), square)
		change += term
	}
	return numeric.Log1p(change) - numeric.Scale(d.Moments().Mean, s)
}

// Rand implements Dist.
func (d Uniform) Rand(rng *rand.Rand) float64 { return d.Min + (d.Max-d.Min)*rng.Float64() }
