package chain

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// lead is some seconds. A chain that needs more has many ties, which other methods may settle.
const lead = 100_000

// Method applies to normal weights whose correlation is a chain, if only their excess is paid for.
// Of the rules it knows only the least counts, so there must be no others.
var Method = engine.Method{Name: "chain", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	chained, ok := s.Risk.(risk.Chained)
	price := s.Objective.Price()
	otherRules := len(s.Rules.Requires) + len(s.Rules.Excludes) + len(s.Rules.Rows)
	if !ok || price.Penalty > 0 || price.Cost == 0 || otherRules > 0 {
		return nil
	}
	links, misfit, ok := chained.Chain()
	if !ok {
		return nil
	}
	p := Problem{Capacity: s.Risk.Capacity().Mean, Cost: price.Cost, Misfit: misfit}
	for i, w := range s.Risk.Weights() {
		p.Items = append(p.Items, Item{
			Value: s.Values[i], Mean: w.Mean, SD: math.Sqrt(w.Variance), Link: links[i],
			Least: s.Box.Least[i], Most: s.Box.Most[i],
		})
	}
	run := func(t *engine.Turn) { newSearch(p, t).run() }
	return &engine.Task{Run: run, Lead: float64(min(lead, s.NodesLeft()/2)), Share: 1, Branches: true}
}
