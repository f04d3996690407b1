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
	z := numeric.Scale(d.Sigma/math.Sqrt2, s)
	if cmplx.Abs(z) > seriesRadius {
		return cmplx.Log(numeric.Erfcx(z))
	}
	// erfcx(z) − 1 is the sum over n ≥ 1 of (−z)ⁿ/Γ(n/2 + 1).
	square := z * z
	odd := numeric.Scale(-2/math.SqrtPi, z)
	even := square
	var change complex128
	for n := 1.0; n <= seriesTerms; n++ {
		change += odd + even
		odd *= numeric.Scale(1/(n+0.5), square)
		even *= numeric.Scale(1/(n+1), square)
	}
	return numeric.Log1p(change)
}

// Rand implements Dist.
func (d HalfNormal) Rand(rng *rand.Rand) float64 { return d.Sigma * math.Abs(rng.NormFloat64()) }

// Simplest implements Dist.
func (d HalfNormal) Simplest() Dist { return d }

// Identity implements Dist.
func (d HalfNormal) Identity() string { return identity("halfnormal", d.Sigma) }

// Form implements Dist.
func (HalfNormal) Form() Form { return Density }

// Atoms implements Dist.
func (HalfNormal) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus falls as t grows.
func (d HalfNormal) LogEnvelope(a, t float64) float64 { return modulusAt(d, a, t) }

// TiltLimit implements Dist. The transform is computed only for Re s ≥ 0.
func (HalfNormal) TiltLimit() float64 { return 0 }

// Mode implements Dist.
func (HalfNormal) Mode() float64 { return 0 }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (HalfNormal) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (HalfNormal) Family() Dist { return nil }

func (HalfNormal) sealed() {}
