package dist

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// LogNormal is the exponential of a normal variable.
type LogNormal struct {
	Mu    float64 // the normal's mean; −60 to 60
	Sigma float64 // the normal's standard deviation; 0 to 5
}

// Validate implements Dist.
func (d LogNormal) Validate() error {
	return cmp.Or(check.Between("mu", d.Mu, -60, 60), check.Between("sigma", d.Sigma, 0, 5), check.NonNegative("sigma", d.Sigma))
}

// Moments implements Dist.
func (d LogNormal) Moments() Moments {
	mean := math.Exp(d.Mu + d.Sigma*d.Sigma/2)
	relativeVariance := math.Expm1(d.Sigma * d.Sigma)
	variance := mean * mean * relativeVariance
	return Moments{mean, variance, variance * mean * relativeVariance * (relativeVariance + 3)}
}

// Support implements Dist.
func (d LogNormal) Support() (lo, hi float64) {
	if d.Sigma == 0 {
		return math.Exp(d.Mu), math.Exp(d.Mu)
	}
	return 0, math.Inf(1)
}

// Below implements Dist.
func (d LogNormal) Below(x float64) Part {
	if d.Sigma == 0 {
		return Constant(math.Exp(d.Mu)).Below(x)
	}
	z := d.score(x)
	return Part{numeric.NormalTail(-z), d.Moments().Mean * numeric.NormalTail(d.Sigma-z)}
}

// Above implements Dist.
func (d LogNormal) Above(x float64) Part {
	if d.Sigma == 0 {
		return Constant(math.Exp(d.Mu)).Above(x)
	}
	z := d.score(x)
	return Part{numeric.NormalTail(z), d.Moments().Mean * numeric.NormalTail(z-d.Sigma)}
}

// score returns (ln x − Mu)/Sigma.
func (d LogNormal) score(x float64) float64 {
	// Up to this ratio of |Mu| to Sigma, rounding ln x moves even the farthest tail by under 2e-12.
	const plainRatio = 200
	x = max(x, 0)
	if math.Abs(d.Mu) <= plainRatio*d.Sigma {
		return (math.Log(x) - d.Mu) / d.Sigma
	}
	return numeric.LogMinus(x, d.Mu) / d.Sigma
}

// LogLaplace implements Dist, to about 1e-14. With w the Lambert W of s·exp(μ)·σ², moving
// the integral over log X to its saddle point gives
//
//	exp(−(w² + 2w)/2σ²) · ∫ exp(−(w(eˣ − 1 − x) + x²/2)/σ²) dx / (σ√2π).
//
// The trapezoid rule runs along a line a little off the real axis, on the side where eˣ damps.
func (d LogNormal) LogLaplace(s complex128) complex128 {
	if d.Sigma == 0 || cmplx.Abs(s)*math.Exp(d.Mu+3.5*d.Sigma*d.Sigma) < 1e-4 {
		return cumulantSeries(d.Moments(), s)
	}
	square := d.Sigma * d.Sigma
	w := numeric.LambertW(numeric.Scale(math.Exp(d.Mu)*square, s))
	strip := min(1.5*d.Sigma/math.Sqrt(cmplx.Abs(1+w)), math.Pi/4)
	offset, step := -strip*cmplx.Phase(w)/(math.Pi/2), strip/6
	turn := numeric.Expm1(complex(0, offset))
	var sum complex128
	for _, direction := range [2]float64{1, -1} {
		for n := min(direction, 0); ; n += direction {
			x := complex(n*step, offset)
			grow := math.Expm1(n * step)
			bend := complex(grow, 0) + numeric.Scale(grow+1, turn) - x
			exponent := numeric.Scale(-1/square, w*bend+numeric.Scale(0.5, x*x))
			if !(real(exponent) > -37) {
				break
			}
			sum += cmplx.Exp(exponent)
		}
	}
	return cmplx.Log(numeric.Scale(step/(d.Sigma*math.Sqrt2*math.SqrtPi), sum)) - numeric.Scale(0.5/square, w*(w+2))
}

// Rand implements Dist.
func (d LogNormal) Rand(rng *rand.Rand) float64 { return math.Exp(d.Mu + d.Sigma*rng.NormFloat64()) }

// Simplest implements Dist.
func (d LogNormal) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d LogNormal) Identity() string { return identity("lognormal", d.Mu, d.Sigma) }

// Form implements Dist.
func (LogNormal) Form() Form { return Density }

// Atoms implements Dist.
func (LogNormal) Atoms() Atoms { return Atoms{} }

// LogEnvelope implements Dist. The modulus falls as t grows.
func (d LogNormal) LogEnvelope(a, t float64) float64 { return modulusAt(d, a, t) }

// TiltLimit implements Dist. The tail is too heavy for any tilt.
func (LogNormal) TiltLimit() float64 { return 0 }

// Mode implements Dist.
func (d LogNormal) Mode() float64 { return math.Exp(d.Mu - d.Sigma*d.Sigma) }

// ReversedHazard implements Dist. ln Φ is concave and rises, and ln x is concave.
func (LogNormal) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (LogNormal) Family() Dist { return nil }

func (LogNormal) sealed() {}
