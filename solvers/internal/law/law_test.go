package law

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/stream"
)

var examples = []dist.Dist{
	dist.Constant(2), dist.Exponential{Mean: 1.5}, dist.Gamma{Shape: 0.4, Scale: 2}, dist.HalfNormal{Sigma: 1.2},
	dist.LogNormal{Mu: 0.3, Sigma: 0.2}, dist.LogNormal{Sigma: 1.5}, dist.Uniform{Min: 1, Max: 4}, dist.Poisson{Mean: 2.5},
	dist.Binomial{Trials: 7, P: 0.3}, dist.Geometric{P: 0.35}, Simplify(dist.Empirical{Samples: []float64{7.123, 2, 0, 2, 0.3}}),
}

func TestGridKeepsMassAndMean(t *testing.T) {
	for _, d := range examples {
		for _, step := range []float64{0.1, 0.37, 6} {
			origin, _ := d.Support()
			g := OnGrid(d, origin, step, 30)
			mass, mean := g.Beyond.Prob, origin+g.Beyond.Moment
			for j, m := range g.Mass {
				mass, mean = mass+m, mean+m*float64(j)*step
			}
			if math.Abs(mass-1) > 1e-12 || math.Abs(mean-d.Moments().Mean) > 1e-11 {
				t.Errorf("%#v at step %v has mass %v and mean %v", d, step, mass, mean)
			}
		}
	}
}

// The truncation of every Fourier series rests on this.
func TestEnvelopeBoundsAllHigherFrequencies(t *testing.T) {
	for _, d := range append(examples, dist.Normal{Mean: 1, SD: 0.3}) {
		for _, a := range []float64{0, 0.05, 1, 20} {
			least := math.Inf(1)
			for u := 0.01; u < 1e4; u *= 1.02 {
				least = min(least, d.LogEnvelope(a, u))
				if got := real(d.LogLaplace(complex(a, u))); !(got <= least+1e-11) {
					t.Fatalf("%#v at %v+%vi: log modulus %v is above the envelope %v", d, a, u, got, least)
				}
			}
		}
	}
}

func TestSamplerFollowsTheDistribution(t *testing.T) {
	const draws = 50_000
	for _, d := range examples {
		sampler, rng, mean := NewSampler(d), stream.New(1, 0), d.Moments().Mean
		below := 0.0
		for range draws {
			if sampler.Draw(rng) <= mean {
				below++
			}
		}
		if want := d.Below(mean).Prob; math.Abs(below/draws-want) > 2.5/math.Sqrt(draws) {
			t.Errorf("%#v: %v of the draws are at most the mean, want %v", d, below/draws, want)
		}
	}
}
