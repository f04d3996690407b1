// Package lawtest lists and draws distributions for tests. All have means of about 1 to 4.
package lawtest

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
)

// Between returns a number with two decimals from lo to hi.
func Between(rng *rand.Rand, lo, hi float64) float64 {
	return math.Round(100*(lo+(hi-lo)*rng.Float64())) / 100
}

// Smooth returns a non-negative distribution with a density, perhaps skewed or heavy-tailed.
func Smooth(rng *rand.Rand) dist.Dist {
	mean := Between(rng, 1, 3)
	switch rng.IntN(5) {
	case 0:
		return dist.Exponential{Mean: mean}
	case 1:
		shape := Between(rng, 0.4, 5)
		return dist.Gamma{Shape: shape, Scale: mean / shape}
	case 2:
		return dist.HalfNormal{Sigma: mean}
	case 3:
		return dist.LogNormal{Mu: math.Log(mean), Sigma: Between(rng, 0.1, 1.2)}
	}
	return dist.Uniform{Min: mean * Between(rng, 0, 0.9), Max: mean * 1.5}
}

// Lattice returns a distribution on multiples of one half.
func Lattice(rng *rand.Rand) dist.Dist {
	half := func(most int) float64 { return float64(1+rng.IntN(most)) / 2 }
	switch rng.IntN(6) {
	case 0:
		return dist.Poisson{Mean: Between(rng, 1, 3)}
	case 1:
		return dist.Binomial{Trials: 3 + rng.IntN(4), P: Between(rng, 0.3, 0.7)}
	case 2:
		return dist.Geometric{P: Between(rng, 0.3, 0.9)}
	case 3:
		return dist.Constant(0.5 + half(5))
	case 4: // a rare heavy weight breaks unimodality
		rare := Between(rng, 0.02, 0.3)
		return dist.Discrete{Values: []float64{0.5 + half(2), 2 + half(20)}, Probs: []float64{1 - rare, rare}}
	}
	return dist.Empirical{Samples: []float64{half(4), half(6), half(6), 1 + half(8)}}
}

// Normal returns a normal distribution that is negative with noticeable probability.
func Normal(rng *rand.Rand) dist.Dist {
	mean := Between(rng, 1, 3)
	return dist.Normal{Mean: mean, SD: mean * Between(rng, 0.05, 0.7)}
}

// Observed returns a few observations that share no grid.
func Observed(rng *rand.Rand) dist.Dist {
	samples := make([]float64, 2+rng.IntN(3))
	for i := range samples {
		samples[i] = 1 + rng.ExpFloat64()
	}
	return dist.Empirical{Samples: samples}
}

// Any returns one of the above.
func Any(rng *rand.Rand) dist.Dist {
	return []func(*rand.Rand) dist.Dist{Smooth, Smooth, Smooth, Lattice, Lattice, Normal, Observed}[rng.IntN(7)](rng)
}
