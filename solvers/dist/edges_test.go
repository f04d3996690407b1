package dist_test

import (
	"math"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
)

// edgy returns one of the two ends half of the time, and otherwise a number between them on a logarithmic scale.
func edgy(rng *rand.Rand, lo, hi float64) float64 {
	switch rng.IntN(4) {
	case 0:
		return lo
	case 1:
		return hi
	}
	return lo * math.Pow(hi/lo, rng.Float64())
}

// either draws from the whole range of a parameter or from its ordinary part.
func either(rng *rand.Rand, lo, hi, usualLo, usualHi float64) float64 {
	if rng.IntN(2) == 0 {
		return edgy(rng, lo, hi)
	}
	return usualLo * math.Pow(usualHi/usualLo, rng.Float64())
}

func magnitude(rng *rand.Rand) float64 { return either(rng, 1e-30, 1e30, 0.1, 10) }

// chance returns a probability near 0 or near 1.
func chance(rng *rand.Rand, least float64) float64 {
	if rng.IntN(2) == 0 {
		return either(rng, least, 0.5, 1e-3, 0.5)
	}
	return 1 - either(rng, 1e-16, 0.5, 1e-3, 0.5)
}

// families draw each kind of distribution, with parameters out to the limits.
var families = []struct {
	name string
	draw func(*rand.Rand) dist.Dist
}{
	{"exponential", func(rng *rand.Rand) dist.Dist { return dist.Exponential{Mean: magnitude(rng)} }},
	{"gamma", func(rng *rand.Rand) dist.Dist {
		return dist.Gamma{Shape: either(rng, 1e-6, 1e18, 0.1, 3000), Scale: magnitude(rng)}
	}},
	{"normal", func(rng *rand.Rand) dist.Dist { return dist.Normal{Mean: magnitude(rng), SD: magnitude(rng)} }},
	{"half-normal", func(rng *rand.Rand) dist.Dist { return dist.HalfNormal{Sigma: magnitude(rng)} }},
	{"lognormal", func(rng *rand.Rand) dist.Dist {
		sign := float64(2*rng.IntN(2) - 1)
		return dist.LogNormal{Mu: sign * edgy(rng, 1e-3, 60), Sigma: either(rng, 1e-30, 5, 1e-3, 5)}
	}},
	{"uniform", func(rng *rand.Rand) dist.Dist {
		top := magnitude(rng)
		return dist.Uniform{Min: top * (1 - edgy(rng, 1e-15, 1)), Max: top}
	}},
	{"poisson", func(rng *rand.Rand) dist.Dist { return dist.Poisson{Mean: either(rng, 1e-30, 1e9, 0.1, 3000)} }},
	{"binomial", func(rng *rand.Rand) dist.Dist {
		return dist.Binomial{Trials: int(edgy(rng, 1, 1e6)), P: chance(rng, 1e-30)}
	}},
	{"geometric", func(rng *rand.Rand) dist.Dist { return dist.Geometric{P: chance(rng, 1e-9)} }},
	{"discrete", func(rng *rand.Rand) dist.Dist {
		rare := edgy(rng, 1e-30, 0.5)
		return dist.Discrete{Values: []float64{magnitude(rng), magnitude(rng), 0}, Probs: []float64{1 - 1.5*rare, rare, rare / 2}}
	}},
	{"triangular", func(rng *rand.Rand) dist.Dist { return drawThreePoints(rng) }},
	{"pert", func(rng *rand.Rand) dist.Dist { return dist.PERT(drawThreePoints(rng)) }},
	{"weibull", func(rng *rand.Rand) dist.Dist { return drawWeibull(rng) }},
}
