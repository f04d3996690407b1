package law

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// quickLaws pairs each law that has a quick draw with its distribution function, from gonum or in closed form.
var quickLaws = []struct {
	d   dist.Dist
	cdf func(float64) float64
}{
	{dist.Normal{Mean: 10, SD: 2}, distuv.Normal{Mu: 10, Sigma: 2}.CDF},
	{dist.HalfNormal{Sigma: 3}, func(x float64) float64 { return math.Erf(x / (3 * math.Sqrt2)) }},
	{dist.LogNormal{Mu: 1, Sigma: 2}, distuv.LogNormal{Mu: 1, Sigma: 2}.CDF},
	{dist.Gamma{Shape: 0.05, Scale: 2}, distuv.Gamma{Alpha: 0.05, Beta: 0.5}.CDF},
	{dist.Gamma{Shape: 0.999, Scale: 2}, distuv.Gamma{Alpha: 0.999, Beta: 0.5}.CDF},
	{dist.Gamma{Shape: 1, Scale: 2}, distuv.Exponential{Rate: 0.5}.CDF},
	{dist.Gamma{Shape: 2.5, Scale: 4}, distuv.Gamma{Alpha: 2.5, Beta: 0.25}.CDF},
	{dist.Gamma{Shape: 300, Scale: 1}, distuv.Gamma{Alpha: 300, Beta: 1}.CDF},
	{dist.Gamma{Shape: 1e14, Scale: 1}, distuv.Normal{Mu: 1e14, Sigma: 1e7}.CDF}, // normal to 1e-7
	{dist.Shifted{Dist: dist.Gamma{Shape: 2, Scale: 1}, Shift: 5}, func(x float64) float64 { return 1 - (x-4)*math.Exp(5-x) }},
}

// TestQuickDrawsFollowTheirDistributionFunctions is a chi-squared test of F(X), which must be uniform.
// The cells shrink towards both ends, so that the tails count as much as the middle.
func TestQuickDrawsFollowTheirDistributionFunctions(t *testing.T) {
	const falseAlarm = 1e-6
	draws := 100_000 * soak.Rounds(5)
	edges := []float64{0, 1e-4, 3e-4, 1e-3, 3e-3, 0.997, 0.999, 0.9997, 0.9999, 1}
	for i := 1; i < 100; i++ {
		edges = append(edges, float64(i)/100)
	}
	slices.Sort(edges)
	for number, c := range quickLaws {
		sampler := NewSampler(c.d)
		rng := stream.New(1, uint64(number))
		counts := make([]float64, len(edges)-1)
		for range draws {
			cell, _ := slices.BinarySearch(edges[1:], c.cdf(sampler.Draw(rng)))
			counts[cell]++
		}
		statistic := 0.0
		for i, count := range counts {
			expected := float64(draws) * (edges[i+1] - edges[i])
			statistic += (count - expected) * (count - expected) / expected
		}
		chance := distuv.ChiSquared{K: float64(len(counts) - 1)}.Survival(statistic)
		if !(chance > falseAlarm) {
			t.Errorf("%#v: the statistic is %g on %d cells", c.d, statistic, len(counts))
		}
	}
}

func TestDrawsDependOnlyOnTheSeedAndNumberOfTheStream(t *testing.T) {
	used := stream.New(1, 1)
	for _, c := range quickLaws {
		sampler := NewSampler(c.d)
		want := sampler.Draw(stream.New(7, 3))
		used.Reset(7, 3)
		if sampler.Draw(used) != want {
			t.Errorf("%#v: a stream that was reset differs from a new one", c.d)
		}
		if sampler.Draw(stream.New(7, 4)) == want || sampler.Draw(stream.New(8, 3)) == want {
			t.Errorf("%#v: two streams give the same number", c.d)
		}
	}
}

func TestStableSamplerDrawsADensityByItsRandMethod(t *testing.T) {
	for _, c := range quickLaws {
		sampler := NewStableSampler(c.d)
		got := sampler.Draw(stream.New(1, 2))
		want := c.d.Rand(stream.New(1, 2).Rand)
		if got != want {
			t.Errorf("%#v: got %v, want %v", c.d, got, want)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, c := range quickLaws {
		b.Run(fmt.Sprintf("dist=%T%v", c.d, c.d), func(b *testing.B) {
			sampler := NewSampler(c.d)
			rng := stream.New(1, 1)
			for b.Loop() {
				sampler.Draw(rng)
			}
		})
	}
}
