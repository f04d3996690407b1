package dist_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"sync"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
)

// The two terms of the accuracy that the package comment promises for a transform.
const (
	transformTolerance = 1e-13
	phaseTolerance     = 2e-15
)

var legendre = sync.OnceValues(func() (nodes, weights []float64) {
	nodes = make([]float64, 20)
	weights = make([]float64, 20)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

func integrate(lo, hi float64, panels int, f func(float64) complex128) complex128 {
	nodes, weights := legendre()
	width := (hi - lo) / float64(panels)
	var sum complex128
	for p := range panels {
		var panel complex128
		for i, node := range nodes {
			panel += complex(weights[i]*width, 0) * f(lo+(float64(p)+node)*width)
		}
		sum += panel
	}
	return sum
}

// trueLogLaplace returns a logarithm of the transform: from its closed form in wide arithmetic if
// it has one, and otherwise by quadrature.
func trueLogLaplace(d dist.Dist, s complex128) complex256 {
	one := num(1)
	minus := widen(-s)
	switch d := d.(type) {
	case dist.Exponential:
		return trueLogLaplace(dist.Gamma{Shape: 1, Scale: d.Mean}, s)
	case dist.Gamma:
		return widen(s).scaled(num(d.Scale)).plus(widen(1)).log().scaled(num(-d.Shape))
	case dist.Normal:
		spread := minus.scaled(num(d.SD))
		return spread.times(spread).scaled(num(0.5)).plus(minus.scaled(num(d.Mean)))
	case dist.Uniform:
		z := minus.scaled(sub(num(d.Max), num(d.Min)))
		return z.exp().plus(widen(-1)).times(z.inverse()).log().plus(minus.scaled(num(d.Min)))
	case dist.Triangular:
		return triangularTransform(d, s)
	case dist.PERT:
		return pertTransform(d, s)
	case dist.Weibull:
		return weibullTransform(d, s)
	case dist.Poisson:
		return minus.exp().plus(widen(-1)).scaled(num(d.Mean))
	case dist.Binomial:
		return minus.exp().plus(widen(-1)).scaled(num(d.P)).plus(widen(1)).log().scaled(num(float64(d.Trials)))
	case dist.Geometric:
		return minus.exp().scaled(sub(num(d.P), one)).plus(widen(1)).inverse().scaled(num(d.P)).log().plus(minus)
	case dist.Discrete:
		sum := widen(0)
		total := num(0)
		for i, x := range d.Values {
			sum = sum.plus(minus.scaled(num(x)).exp().scaled(num(d.Probs[i])))
			total.Add(total, num(d.Probs[i]))
		}
		return sum.scaled(quo(one, total)).log()
	case dist.HalfNormal:
		return widen(halfNormalTransform(s * complex(d.Sigma, 0))).log()
	case dist.LogNormal:
		return logNormalTransform(widen(s).scaled(exp(num(d.Mu))), d.Sigma)
	}
	panic("no judge for this distribution")
}

// halfNormalTransform integrates along a ray turned against s, on which the integrand hardly oscillates.
func halfNormalTransform(s complex128) complex128 {
	ray := cmplx.Rect(1/(1+cmplx.Abs(s)), -cmplx.Phase(s)/3)
	return ray * math.Sqrt2 / math.SqrtPi * integrate(0, 90, 90, func(u float64) complex128 {
		x := ray * complex(u, 0)
		return cmplx.Exp(-s*x - x*x/2)
	})
}

// logNormalTransform returns ln E[exp(−s·exp(σZ))], with the factor exp(−s) taken out if σ is small.
// Otherwise Z runs along a line below or above the real axis, on which the oscillation is damped.
func logNormalTransform(wide complex256, sigma float64) complex256 {
	s := wide.rounded()
	if sigma < 0.02 {
		return widen(integrate(-40, 40, 160, func(z float64) complex128 {
			return cmplx.Exp(-s*complex(math.Expm1(sigma*z), 0)-complex(z*z/2, 0)) / (math.Sqrt2 * math.SqrtPi)
		})).log().plus(wide.scaled(num(-1)))
	}
	offset := -cmplx.Phase(s) * min(1/sigma, 0.5)
	return widen(integrate(-40, 10, 1000, func(u float64) complex128 {
		z := complex(u, offset)
		return cmplx.Exp(-s*cmplx.Exp(complex(sigma, 0)*z)-z*z/2) / (math.Sqrt2 * math.SqrtPi)
	})).log()
}

// frequency returns a point of the right half-plane, on the scale of the mean, the spread or the lattice of d.
func frequency(rng *rand.Rand, d dist.Dist) complex128 {
	m := d.Moments()
	unit := []float64{1 / m.Mean, 1 / math.Sqrt(m.Variance)}[rng.IntN(2)]
	size := either(rng, 1e-12, 1e6, 1e-2, 30)
	switch d := d.(type) {
	case dist.Poisson, dist.Binomial, dist.Geometric:
		if rng.IntN(2) == 0 {
			unit = 1
		}
	case dist.LogNormal: // the judge follows only so many turns
		unit = math.Exp(-d.Mu) / max(min(d.Sigma, 1), 1e-9)
		size = either(rng, 1e-12, 10, 1e-2, 10)
	case dist.Normal: // keep the transform finite
		unit = min(unit, 1/d.SD)
	}
	size *= unit
	share := edgy(rng, 1e-6, 1)
	return []complex128{complex(size, 0), complex(0, size), complex(size*share, size), complex(size, -size*share)}[rng.IntN(4)]
}

func TestTransformsMatchWideArithmetic(t *testing.T) {
	for i, family := range families {
		t.Run(family.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(4, uint64(i)))
			worst := 0.0
			for range soak.Rounds(100) {
				d := family.draw(rng)
				s := frequency(rng, d)
				got := d.LogLaplace(s)
				if cmplx.IsNaN(got) || cmplx.IsInf(got) {
					t.Fatalf("%#v at %v: got %v", d, s, got)
				}
				level := 0.0 // ln L(Re s)
				if real(s) > 0 {
					level = rounded(trueLogLaplace(d, complex(real(s), 0)).re)
				}
				allowed := transformTolerance + phaseTolerance*(cmplx.Abs(s)*d.Moments().Mean+math.Abs(level))
				if allowed > 1e-2 {
					continue // nothing is promised of a phase this large
				}
				relative := func(log complex256) complex128 { return log.plus(widen(complex(-level, 0))).exp().rounded() }
				miss := cmplx.Abs(relative(widen(got)) - relative(trueLogLaplace(d, s)))
				worst = max(worst, miss/allowed)
				if !(miss <= allowed) {
					t.Errorf("%#v at %v: the transform is off by %.2g, and %.2g is allowed", d, s, miss, allowed)
				}
			}
			t.Logf("the greatest error is %.2g of what is allowed", worst)
		})
	}
}

// The judge's quadrature cannot follow these frequencies, but the envelopes use them.
func TestLogNormalTransformFallsAtAnyFrequency(t *testing.T) {
	for _, sigma := range []float64{1e-30, 1e-15, 1e-8, 1e-3, 0.3, 5} {
		for _, a := range []float64{0, 1e-3, 10} {
			d := dist.LogNormal{Sigma: sigma}
			last := real(d.LogLaplace(complex(a, 0)))
			for u := 1e-30; u < 1e60; u *= 3 {
				got := real(d.LogLaplace(complex(a, u)))
				if !(got <= last+transformTolerance*(1+math.Abs(last))) {
					t.Errorf("%#v: the log modulus rises from %v to %v at %v", d, last, got, complex(a, u))
					break
				}
				last = got
			}
		}
	}
}
