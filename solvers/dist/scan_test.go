package dist_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
)

var scanned = []dist.Dist{
	dist.Triangular{Likeliest: 0.5, Max: 1}, dist.Triangular{Max: 1}, dist.Triangular{Likeliest: 0.9, Max: 1},
	dist.PERT{Likeliest: 0.5, Max: 1}, dist.PERT{Max: 1}, dist.PERT{Likeliest: 0.8, Max: 1},
	dist.Weibull{Shape: 0.2, Scale: 1}, dist.Weibull{Shape: 0.7, Scale: 1}, dist.Weibull{Shape: 1.05, Scale: 1},
	dist.Weibull{Shape: 2.5, Scale: 1}, dist.Weibull{Shape: 10, Scale: 1}, dist.Weibull{Shape: 100, Scale: 1},
}

func TestScannedEnvelopesCoverEveryHigherFrequency(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 1))
	for range soak.Rounds(300) {
		points := dist.Triangular{Likeliest: drawShare(rng), Max: 1}
		d := []dist.Dist{points, dist.PERT(points), dist.Weibull{Shape: drawWeibull(rng).Shape, Scale: 1}}[rng.IntN(3)]
		unit := 1 / math.Sqrt(d.Moments().Variance)
		a := float64(rng.IntN(2)) * unit * either(rng, 1e-9, 1e6, 0.01, 10)
		if a < d.TiltLimit() && rng.IntN(2) == 0 {
			a = -a
		}
		from := (unit + math.Abs(a)) * either(rng, 1e-8, 1e6, 0.05, 10)
		level := real(d.LogLaplace(complex(a, 0)))
		bound := math.Exp(d.LogEnvelope(a, from) - level)
		for u := from; u < 20*from; u *= 1.04 {
			modulus := math.Exp(real(d.LogLaplace(complex(a, u))) - level)
			if !(modulus <= bound+transformTolerance*(1+math.Abs(level))) {
				t.Errorf("%#v: from %v on the envelope is %v, but the modulus is %v at %v", d, complex(a, from), bound, modulus, u)
				break
			}
		}
	}
}

// A loose envelope is valid, but makes branch and bound crawl.
func TestScannedEnvelopesAreTightAndDecay(t *testing.T) {
	for _, d := range scanned {
		unit := 1 / math.Sqrt(d.Moments().Variance)
		for _, a := range []float64{0, 1e-7, 0.01, unit / 2} {
			level := real(d.LogLaplace(complex(a, 0)))
			for _, u := range []float64{1e-3 * unit, 0.1 * unit, 0.5 * unit, unit, 1.5 * unit} {
				share := (d.LogEnvelope(a, u) - level) / (real(d.LogLaplace(complex(a, u))) - level)
				if !(share > 0.9) {
					t.Errorf("%#v at %v: the envelope has %.2f of the fall in the log modulus", d, complex(a, u), share)
				}
			}
			if far := d.LogEnvelope(a, 1e20*unit) - level; !(far < -7) {
				t.Errorf("%#v: the log envelope only falls to %v", d, far)
			}
		}
	}
}

func BenchmarkScanned(b *testing.B) {
	for _, d := range scanned {
		unit := 1 / math.Sqrt(d.Moments().Variance)
		for _, u := range []float64{1, 8, 1000} {
			b.Run(fmt.Sprintf("%s/%v/transform", d.Identity(), u), func(b *testing.B) {
				for b.Loop() {
					d.LogLaplace(complex(0.3*unit, u*unit))
				}
			})
		}
		b.Run(d.Identity()+"/envelope", func(b *testing.B) {
			for b.Loop() {
				d.LogEnvelope(0.3*unit, unit)
			}
		})
	}
}
