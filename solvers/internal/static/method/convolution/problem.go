// Package convolution searches static problems by convolving their weights on a grid. It assumes nothing about
// the shapes of the weights, so it is strong where bounds from moments and transforms are weak: on
// observations, on weights with a few possible values, on heavy tails and under tiny limits on the risk.
//
// An [Annealer] looks for good loads, and a [Prover] bounds the optimum. Both count their work in operations,
// each about a multiplication and an addition, and give the same results at any number of workers.
// docs/theory/convolution.md has the argument for the bound.
package convolution

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem"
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
	Rankings  []problem.Ranking
	MostMean  float64 // no better load has a greater mean weight; 0 if that is not known
	Workers   int
	grids     *gridCache // may be nil
}

// negativeRisk returns the most by which negative weights can lower a load's risk. They change whether it
// overflows only if one of them occurs, and lower its excess by at most their size.
func (p *Problem) negativeRisk() float64 {
	price := p.Objective.Price()
	negativeRisk := 0.0
	for i, d := range p.Weights {
		if least, _ := d.Support(); least < 0 {
			negative := d.Below(0)
			negativeRisk += float64(p.Most[i]) * (price.Penalty*negative.Prob + price.Cost*math.Abs(negative.Moment))
		}
	}
	return negativeRisk
}

// lenient is an objective that forgives some risk.
type lenient struct {
	objective.Objective
	negativeRisk float64
}

func (l lenient) Worth(gross, risk float64) float64 {
	return l.Objective.Worth(gross, max(risk-l.negativeRisk, 0))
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

// effort returns the share of their usual work that the first steps get. It is less than 1 for few
// copies, so that easy problems end early.
func (p *Problem) effort() float64 {
	const usualCopies, least = 80, 0.02
	copies := 0.0
	for _, most := range p.Most {
		copies += float64(most)
	}
	return min(max(math.Pow(copies/usualCopies, 3), least), 1)
}

// groups returns the usable types, with those of one ranking together and in its order. A load
// takes the first so many copies of each group.
func (p *Problem) groups() [][]int {
	var groups [][]int
	ranked := make([]bool, len(p.Most))
	for _, ranking := range p.Rankings {
		var group []int
		for _, rank := range ranking {
			ranked[rank.Type] = true
			if p.Most[rank.Type] > 0 {
				group = append(group, rank.Type)
			}
		}
		if group != nil {
			groups = append(groups, group)
		}
	}
	for _, i := range p.usable() {
		if !ranked[i] {
			groups = append(groups, []int{i})
		}
	}
	return groups
}

// greatestGross bounds the gross value of a better load, if no value is negative.
func (p *Problem) greatestGross() float64 {
	perMean := 0.0
	for _, i := range p.usable() {
		mean := p.Weights[i].Moments().Mean
		if mean <= 0 || !(p.MostMean > 0) || math.IsInf(mean, 1) {
			return p.gross(p.Most)
		}
		perMean = max(perMean, p.Values[i]/mean)
	}
	if byMean := perMean * p.MostMean * (1 + riskRounding); byMean > 0 {
		return min(p.gross(p.Most), byMean)
	}
	return p.gross(p.Most)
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
