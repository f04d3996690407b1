package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// HalfNormal is the absolute value of a normal variable with mean zero.
type HalfNormal struct {
	Sigma float64 // the normal's standard deviation; positive
}

// Validate implements Dist.
func (d HalfNormal) Validate() error { return check.Positive("sigma", d.Sigma) }

// Moments implements Dist.
func (d HalfNormal) Moments() Moments {
	mean, square := d.Sigma*math.Sqrt2/math.SqrtPi, d.Sigma*d.Sigma
	return Moments{mean, square * (1 - 2/math.Pi), mean * square * (4/math.Pi - 1)}
}

// Support implements Dist.
func (HalfNormal) Support() (lo, hi float64) { return 0, math.Inf(1) }

// Below implements Dist.
func (d HalfNormal) Below(x float64) Part {
	z := max(x, 0) / (d.Sigma * math.Sqrt2)
	return Part{math.Erf(z), -d.Moments().Mean * math.Expm1(-z*z)}
}

// Above implements Dist.
func (d HalfNormal) Above(x float64) Part {
	z := max(x, 0) / (d.Sigma * math.Sqrt2)
	return Part{math.Erfc(z), d.Moments().Mean * math.Exp(-z*z)}
}

// LogLaplace implements Dist.
func (d HalfNormal) LogLaplace(s complex128) complex128 {
	if cmplx.Abs(s)*d.Sigma < 1e-4 {
		return cumulantSeries(d.Moments(), s)
	}
	return cmplx.Log(numeric.Erfcx(numeric.Scale(d.Sigma/math.Sqrt2, s)))
}

// Rand implements Dist.
func (d HalfNormal) Rand(rng *rand.Rand) float64 { return d.Sigma * math.Abs(rng.NormFloat64()) }
