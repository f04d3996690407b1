// Package convolve searches static problems by convolving their weights on a grid. It assumes nothing about
// the shapes of the weights, so it is strong where bounds from moments and transforms are weak: on
// observations, on weights with a few possible values, on heavy tails and under tiny limits on the risk.
//
// An [Annealer] looks for good loads, and a [Prover] bounds the optimum. Both count their work in operations,
// each about a multiplication and an addition, and give the same results at any number of workers.
// docs/bounds.md has the argument for the bound.
package convolve

import (
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static/internal/objective"
)

// Problem has independent weights that cannot be negative, and a fixed capacity.
type Problem struct {
	Objective objective.Objective
	Capacity  float64
	Values    []float64
	Weights   []dist.Dist // simplified
	Most      []int       // no better load has more copies
	Workers   int
}

// usable returns the types of which a load may have a copy.
func (p *Problem) usable() []int {
	var types []int
	for i, most := range p.Most {
		if most > 0 {
			types = append(types, i)
		}
	}
	return types
}

func (p *Problem) gross(counts []int) float64 {
	gross := 0.0
	for i, count := range counts {
		gross += float64(count) * p.Values[i]
	}
	return gross
}
