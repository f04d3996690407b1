package chord

import (
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

const (
	// lead is a few hundredths of a second. A knapsack that needs more is usually one that limits on
	// the number of items settle sooner, so the share after it is small.
	lead, share = 512, 1.0 / 64
	// If disjoint groups are the only rules, no other method is likely to be faster.
	groupsLead, groupsShare = 8192, 1
	// quantileError is the most by which rounding, here or in the evaluator, moves the quantile.
	quantileError = 1e-13
)

// Method applies to a chance constraint on independent normal weights, with a limit below 1/2.
// From there on, variance is no burden. It keeps least counts and disjoint groups, and relaxes the
// other rules.
var Method = engine.Method{Name: "chord", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	level, limited := s.Objective.Limit()
	gaussian, ok := s.Risk.(risk.Gaussian)
	if !limited || level <= 0 || level >= 0.5 || !ok || !gaussian.VariancesAdd() {
		return nil
	}
	p := Problem{Z: numeric.NormalTailInverse(level) - quantileError, Capacity: s.Risk.Capacity().Mean}
	if p.Z <= 0 {
		return nil
	}
	groups, complete := s.Rules.DisjointGroups()
	p.Groups = groups
	for i, w := range s.Risk.Weights() {
		item := Item{Value: s.Values[i], Mean: w.Mean, Variance: w.Variance}
		item.Min, item.Max = s.Box.Least[i], s.Box.Least[i]
		if item.Value > 0 { // a load is no worse without further copies of the others
			item.Max = max(s.Box.Most[i], item.Min)
		}
		p.Items = append(p.Items, item)
	}
	for _, group := range groups {
		for _, i := range group.Items { // a group may need a type that earns nothing
			p.Items[i].Max = max(min(s.Box.Most[i], 1), p.Items[i].Min)
		}
	}
	task := &engine.Task{Run: p.search, Lead: lead, Share: share, Branches: true}
	if complete && len(groups) > 0 {
		task.Lead, task.Share = groupsLead, groupsShare
	}
	task.Lead = min(task.Lead, float64(s.NodesLeft()/2))
	return task
}
