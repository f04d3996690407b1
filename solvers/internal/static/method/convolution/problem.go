// Package convolution searches static problems by convolving their weights on a grid. It assumes nothing about
// the shapes of the weights, so it is strong where bounds from moments and transforms are weak: on
// observations, on weights with a few possible values, on heavy tails and under tiny limits on the risk.
//
// An [Annealer] looks for good loads, and a [Prover] bounds the optimum. Both count their work in operations,
// each about a multiplication and an addition, and give the same results at any number of workers.
// docs/theory/bounds.md has the argument for the bound.
package convolution

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// Problem has independent weights and a fixed capacity. On a grid, a negative weight counts as 0.
type Problem struct {
	Objective objective.Objective
	Capacity  float64
	Values    []float64
	Weights   []dist.Dist // simplified
	Rules     *rules.Rules
	Least     []int // the copies that the rules demand
	Most      []int // no better load has more copies
	Workers   int
}

// leeway returns the most by which negative weights can lower a load's risk. They change whether it
// overflows only if one of them occurs, and lower its excess by at most their size.
func (p *Problem) leeway() float64 {
	price := p.Objective.Price()
	leeway := 0.0
	for i, d := range p.Weights {
		if least, _ := d.Support(); least < 0 {
			negative := d.Below(0)
			leeway += float64(p.Most[i]) * (price.Penalty*negative.Prob + price.Cost*math.Abs(negative.Moment))
		}
	}
	return leeway
}

// lenient is an objective that forgives some risk.
type lenient struct {
	objective.Objective
	leeway float64
}

func (l lenient) Worth(gross, risk float64) float64 {
	return l.Objective.Worth(gross, max(risk-l.leeway, 0))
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

// ruleWork returns about the operations that checking the rules takes.
func (p *Problem) ruleWork() float64 {
	const perEntry = 20
	if p.Rules.Free() {
		return 0
	}
	entries := len(p.Values) + len(p.Rules.Requires) + len(p.Rules.Excludes)
	for _, row := range p.Rules.Rows {
		entries += len(row.Terms)
	}
	return perEntry * float64(entries)
}
