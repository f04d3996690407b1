package dist_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

var examples = []dist.Dist{
	dist.Constant(2), dist.Exponential{Mean: 1.5}, dist.Gamma{Shape: 2.5, Scale: 0.7}, dist.Gamma{Shape: 0.4, Scale: 2},
	dist.Normal{Mean: 3, SD: 0.5}, dist.HalfNormal{Sigma: 1.2}, dist.LogNormal{Mu: 0.3, Sigma: 0.4},
	dist.Uniform{Min: 1, Max: 4}, dist.Poisson{Mean: 2.5}, dist.Poisson{Mean: 80}, dist.Binomial{Trials: 7, P: 0.3},
	dist.Binomial{Trials: 200, P: 0.6}, dist.Geometric{P: 0.35}, dist.Geometric{P: 0.02},
	dist.Discrete{Values: []float64{3, 0.5, 9, 20}, Probs: []float64{0.5, 0.4, 0.1, 0}}, dist.Empirical{Samples: []float64{1, 2, 2, 7}},
	dist.Triangular{Min: 1, Likeliest: 2, Max: 5}, dist.Triangular{Min: 1, Likeliest: 3, Max: 3}, dist.PERT{Min: 1, Likeliest: 1.7, Max: 5},
	dist.PERT{Min: 1, Likeliest: 1, Max: 5}, dist.Weibull{Shape: 2.4, Scale: 3}, dist.Weibull{Shape: 0.8, Scale: 1},
	// Degenerate parameters.
	dist.Normal{Mean: 2}, dist.LogNormal{Mu: 1}, dist.Uniform{Min: 2, Max: 2}, dist.Poisson{},
	dist.Binomial{Trials: 3, P: 1}, dist.Binomial{Trials: 3}, dist.Binomial{P: 0.5}, dist.Geometric{P: 1},
}

// TestLawsAgreeWithSamples checks every method against the mean of draws, within five standard errors.
func TestLawsAgreeWithSamples(t *testing.T) {
	for _, d := range examples {
		if err := d.Validate(); err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(1, 1))
		draws := make([]float64, 40_000)
		lo, hi := d.Support()
		for i := range draws {
			if draws[i] = d.Rand(rng); draws[i] < lo || draws[i] > hi {
				t.Fatalf("%#v drew %v outside its support", d, draws[i])
			}
		}
		expect := func(name string, want float64, f func(x float64) float64) {
			var sum, square float64
			for _, x := range draws {
				sum, square = sum+f(x), square+f(x)*f(x)
			}
			n := float64(len(draws))
			if mean := sum / n; !(math.Abs(mean-want) <= 5*math.Sqrt(max(square/n-mean*mean, 0)/n)+1e-9) {
				t.Errorf("%#v: %s is %v, but samples give %v", d, name, want, mean)
			}
		}
		m := d.Moments()
		expect("mean", m.Mean, func(x float64) float64 { return x })
		expect("variance", m.Variance, func(x float64) float64 { return math.Pow(x-m.Mean, 2) })
		expect("third moment", m.Third, func(x float64) float64 { return math.Pow(x-m.Mean, 3) })
		for _, at := range []float64{-1, m.Mean - math.Sqrt(m.Variance), m.Mean, m.Mean + math.Sqrt(m.Variance), math.Inf(1)} {
			below, above := d.Below(at), d.Above(at)
			isBelow := func(x float64) float64 {
				if x <= at {
					return 1
				}
				return 0
			}
			expect("Below.Prob", below.Prob, isBelow)
			expect("Below.Moment", below.Moment, func(x float64) float64 { return x * isBelow(x) })
			if !(math.Abs(below.Prob+above.Prob-1)+math.Abs(below.Moment+above.Moment-m.Mean)/(1+m.Mean) < 1e-12) {
				t.Errorf("%#v: the parts at %v are %v and %v", d, at, below, above)
			}
		}
		for _, s := range []complex128{1e-6, 0.3, 0.7i, 0.2 - 2i} {
			s /= complex(1+m.Mean/3, 0)
			transform := cmplx.Exp(d.LogLaplace(s))
			expect("Re transform", real(transform), func(x float64) float64 { return real(cmplx.Exp(numeric.Scale(-x, s))) })
			expect("Im transform", imag(transform), func(x float64) float64 { return imag(cmplx.Exp(numeric.Scale(-x, s))) })
		}
	}
}

func TestTransformsMatchQuadrature(t *testing.T) {
	check := func(d dist.Dist, s complex128, lo, hi float64, value func(z float64) float64, mass float64) {
		part := func(of func(complex128) float64) float64 {
			return mass * numeric.Integrate(func(z float64) float64 {
				return numeric.NormalDensity(z) * of(cmplx.Exp(numeric.Scale(-value(z), s)))
			}, lo, hi, 0.004)
		}
		want := complex(part(func(z complex128) float64 { return real(z) }), part(func(z complex128) float64 { return imag(z) }))
		if got := cmplx.Exp(d.LogLaplace(s)); !(cmplx.Abs(got-want) < 1e-13) {
			t.Errorf("%#v at %v: got %v, want %v", d, s, got, want)
		}
	}
	for _, s := range []complex128{1e-5, 0.5, 40, 0.001 + 0.01i, 0.01 + 0.3i, 0.1 + 3i, 1 - 30i, 2i, 25i} {
		check(dist.HalfNormal{Sigma: 1.3}, s, 0, 9, func(z float64) float64 { return 1.3 * z }, 2)
		for _, sigma := range []float64{0.001, 0.05, 0.3, 0.7, 1.5, 3, 5} {
			if real(s) > 0 || sigma < 0.5 { // otherwise the reference cannot follow the oscillation
				check(dist.LogNormal{Mu: 0.2, Sigma: sigma}, s, -9, 9, func(z float64) float64 { return math.Exp(0.2 + sigma*z) }, 1)
			}
		}
	}
}

func TestFarTailsKeepTheirDigits(t *testing.T) {
	poisson := 0.0
	for n := 61.0; n < 200; n++ {
		logFactorial, _ := math.Lgamma(n + 1)
		poisson += math.Exp(n*math.Log(2) - 2 - logFactorial)
	}
	for _, c := range []struct{ got, want float64 }{
		{dist.Normal{SD: 1}.Above(9).Prob, 1.1285884059538407e-19},
		{dist.LogNormal{Sigma: 1}.Above(math.Exp(9)).Prob, 1.1285884059538407e-19},
		{dist.Gamma{Shape: 2, Scale: 1}.Above(100).Prob, 101 * math.Exp(-100)},
		{dist.Binomial{Trials: 50, P: 0.1}.Above(49).Prob, 1e-50},
		{dist.Poisson{Mean: 2}.Above(60).Prob, poisson},
	} {
		if math.Abs(c.got/c.want-1) > 1e-11 {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

func TestBadParametersAreNamed(t *testing.T) {
	for field, d := range map[string]dist.Dist{
		"mean": dist.Exponential{Mean: math.NaN()}, "shape": dist.Gamma{Scale: 1}, "sd": dist.Normal{Mean: 1, SD: -1},
		"sigma": dist.HalfNormal{}, "max": dist.Uniform{Min: 2, Max: 1}, "p": dist.Geometric{}, "samples": dist.Empirical{},
		"probs": dist.Discrete{Values: []float64{1, 2}, Probs: []float64{0.5, 0.4}},
	} {
		var refusal *solvers.Error
		if err := d.Validate(); !errors.As(err, &refusal) || refusal.Field != field {
			t.Errorf("%#v: got %v, want an error about %s", d, err, field)
		}
	}
}

func Example() {
	weight := dist.Gamma{Shape: 2, Scale: 1.5}
	fmt.Printf("mean %g, P(W > 60) = %.3g\n", weight.Moments().Mean, weight.Above(60).Prob)
	// Output: mean 3, P(W > 60) = 1.74e-16
}
