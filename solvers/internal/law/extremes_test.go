package law

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
)

var extremes = []dist.Dist{
	dist.Poisson{Mean: 1e-30}, dist.Poisson{Mean: 1e-4}, dist.Poisson{Mean: 1e7}, dist.Poisson{Mean: 1e9},
	dist.Binomial{Trials: 1e6, P: 1e-30}, dist.Binomial{Trials: 1e6, P: 1e-6}, dist.Binomial{Trials: 1e6, P: 0.5},
	dist.Binomial{Trials: 1e6, P: 1 - 1e-9}, dist.Binomial{Trials: 1, P: 1 - 1e-16},
	dist.Geometric{P: 1e-9}, dist.Geometric{P: 1e-2}, dist.Geometric{P: 1 - 1e-16},
	dist.Gamma{Shape: 1e-6, Scale: 1e30}, dist.Gamma{Shape: 1e9, Scale: 1e-30}, dist.Exponential{Mean: 1e-30},
	dist.HalfNormal{Sigma: 1e30}, dist.Uniform{Min: 1e9, Max: 1e9 + 1e-3},
	dist.LogNormal{Mu: 60, Sigma: 5}, dist.LogNormal{Mu: -60, Sigma: 1e-9}, dist.LogNormal{Mu: 1, Sigma: 1e-30},
}

// Atoms and tails come from different formulas, so each checks the other.
func TestAtomsAddUpToBothTails(t *testing.T) {
	const tolerance = 1e-11
	for _, d := range extremes {
		if !IsAtomic(d) {
			continue
		}
		atoms, ok := Atoms(d, 1e30, 1<<20)
		if !ok {
			if variance := d.Moments().Variance; variance < 1e9 {
				t.Errorf("%#v has too many atoms for a variance of %v", d, variance)
			}
			continue
		}
		var below, above numeric.Sum
		for i, low := range atoms {
			high := atoms[len(atoms)-1-i]
			below.Add(low.Prob)
			above.Add(high.Prob)
			if i%(1+len(atoms)/200) != 0 {
				continue
			}
			if want := d.Below(low.At).Prob; math.Abs(below.Value()-want) > tolerance*want+underflow {
				t.Fatalf("%#v: the atoms up to %v add to %v, want %v", d, low.At, below.Value(), want)
			}
			if want := d.Above(high.At - 1).Prob; math.Abs(above.Value()-want) > tolerance*want+underflow {
				t.Fatalf("%#v: the atoms from %v add to %v, want %v", d, high.At, above.Value(), want)
			}
		}
		if !(math.Abs(below.Value()-1) < 1e-13) {
			t.Errorf("%#v: the atoms add to %v", d, below.Value())
		}
	}
}

func TestGridKeepsMassAndMeanAtTheExtremes(t *testing.T) {
	for _, d := range extremes {
		for _, last := range []int{3, 2000} {
			origin, _ := d.Support()
			step := (Reach(d, 1e-9) - origin) / float64(last)
			g := OnGrid(d, origin, step, last)
			mass := g.Beyond.Prob
			mean := origin + g.Beyond.Moment
			for j, m := range g.Mass {
				if !(m >= 0) {
					t.Fatalf("%#v has mass %v on node %d", d, m, j)
				}
				mass += m
				mean += m * float64(j) * step
			}
			if want := d.Moments().Mean; !(math.Abs(mass-1) < 1e-12 && math.Abs(mean/want-1) < 1e-11) {
				t.Errorf("%#v on %d steps has mass %v and mean %v, want %v", d, last, mass, mean, want)
			}
		}
	}
}

func TestSamplerAtTheExtremes(t *testing.T) {
	const draws = 20_000
	for _, d := range extremes {
		m := d.Moments()
		sd := math.Sqrt(m.Variance)
		if !IsAtomic(d) && sd < 1e-15*m.Mean {
			continue // every draw rounds to the same number
		}
		sampler := NewSampler(d)
		rng := stream.New(1, 0)
		for _, x := range []float64{m.Mean - sd, m.Mean, m.Mean + 2*sd} {
			above := 0.0
			for range draws {
				if sampler.Draw(rng) > x {
					above++
				}
			}
			p := d.Above(x).Prob
			if math.Abs(above-draws*p) > 5*math.Sqrt(draws*p*(1-p))+2 {
				t.Errorf("%#v: %v draws are above %v, want about %v", d, above, x, draws*p)
			}
		}
	}
}
