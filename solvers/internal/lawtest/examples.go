package lawtest

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
)

// Examples has a line for each distribution, with parameters for each shape that it can take.
// The conformance tests check the facts of each, and solve every model with it.
var Examples = [][]dist.Dist{
	{dist.Constant(1.5)},
	{dist.Exponential{Mean: 2}},
	{dist.Gamma{Shape: 3, Scale: 0.7}, dist.Gamma{Shape: 1, Scale: 1.5}, dist.Gamma{Shape: 0.6, Scale: 3}},
	{dist.Normal{Mean: 2, SD: 1.2}, dist.Normal{Mean: 2.5}},
	{dist.HalfNormal{Sigma: 2}},
	{dist.LogNormal{Mu: 0.5, Sigma: 0.6}, dist.LogNormal{Mu: 0.5}},
	{dist.Uniform{Min: 1, Max: 3}, dist.Uniform{Min: 2, Max: 2}},
	{dist.Triangular{Min: 1, Likeliest: 1.5, Max: 4}, dist.Triangular{Max: 5}},
	{dist.PERT{Min: 1, Likeliest: 1.5, Max: 4}, dist.PERT{Likeliest: 3, Max: 3}},
	{dist.Weibull{Shape: 2.2, Scale: 2}, dist.Weibull{Shape: 0.8, Scale: 1.5}},
	{dist.Poisson{Mean: 2}},
	{dist.Binomial{Trials: 5, P: 0.4}, dist.Binomial{Trials: 3, P: 1}},
	{dist.Geometric{P: 0.4}},
	{dist.Discrete{Values: []float64{6, 1, 0, 1.5}, Probs: []float64{0.1, 0.5, 0, 0.4}}},
	{dist.Empirical{Samples: []float64{1, 2.5, 1, 4}}},
}

// All returns every example, both plain and shifted: by a whole number, by a fraction, and downwards
// where that is valid. A lattice is also shifted by a number that shares no step with it.
func All() []dist.Dist {
	var all []dist.Dist
	for _, line := range Examples {
		for _, d := range line {
			all = append(all, d)
			shifts := []float64{1, 0.3, -0.7, -1}
			if d.Simplest().Form() == dist.Lattice {
				shifts = append(shifts, math.Sqrt2/2)
			}
			for _, shift := range shifts {
				shifted := dist.Shifted{Dist: d, Shift: shift}
				if shift > 0 || shifted.Validate() == nil {
					all = append(all, shifted)
				}
			}
		}
	}
	return all
}
