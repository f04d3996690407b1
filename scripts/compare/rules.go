package main

import (
	"encoding/json"
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// ruledInstance has single items of constant weight, so that an integer program is exact for it.
// Each rule allows from Least to one of its items.
type ruledInstance struct {
	Values   []float64 `json:"values"`
	Weights  []float64 `json:"weights"`
	Capacity float64   `json:"capacity"`
	Rules    [][]int   `json:"rules"`
	Least    float64   `json:"least"`
}

// withConflicts returns items whose value is their weight plus 10. Each pair is in conflict with
// the given probability.
func withConflicts(items int, density float64) ruledInstance {
	rng := rand.New(rand.NewPCG(1, 5))
	in := ruledInstance{Capacity: 600}
	for i := range items {
		weight := float64(20 + rng.IntN(81))
		in.Weights = append(in.Weights, weight)
		in.Values = append(in.Values, weight+10)
		for j := range i {
			if rng.Float64() < density {
				in.Rules = append(in.Rules, []int{j, i})
			}
		}
	}
	return in
}

// withGroups returns groups from each of which exactly one item must be chosen. A value is about
// five times the weight, and the capacity is a little below that of an average choice.
func withGroups(groups, size int) ruledInstance {
	rng := rand.New(rand.NewPCG(1, 6))
	in := ruledInstance{Capacity: float64(45 * groups), Least: 1}
	for range groups {
		var group []int
		for range size {
			weight := 1 + rng.IntN(100)
			group = append(group, len(in.Values))
			in.Weights = append(in.Weights, float64(weight))
			in.Values = append(in.Values, float64(5*weight+rng.IntN(50)))
		}
		in.Rules = append(in.Rules, group)
	}
	return in
}

func (in ruledInstance) problem() static.Problem {
	p := static.Problem{Model: static.Chance, MaxOverflowProbability: 0.05}
	p.Capacity = dist.Constant(in.Capacity)
	for i, value := range in.Values {
		item := static.Item{Value: value, Weight: dist.Constant(in.Weights[i]), MaxCount: new(1)}
		p.Items = append(p.Items, item)
	}
	for _, items := range in.Rules {
		if len(items) == 2 && in.Least == 0 {
			p.Rules.Excludes = append(p.Rules.Excludes, static.Link{Item: items[0], Other: items[1]})
			continue
		}
		group := static.Constraint{Min: &in.Least, Max: new(1.0)}
		for _, i := range items {
			group.Terms = append(group.Terms, static.Term{Item: i, Coefficient: 1})
		}
		p.Rules.Constraints = append(p.Rules.Constraints, group)
	}
	return p
}

func againstIntegerProgram(in ruledInstance) contest {
	return race(0, script[float64]("highs_rules", must(json.Marshal(in))), proven(in.problem()))
}
