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
	// quantileError is the most by which rounding, here or in the evaluator, moves the quantile.
	quantileError = 1e-13
)

// Method applies to a chance constraint on independent normal weights, with a limit below 1/2.
// From there on, variance is no burden.
var Method = engine.Method{Name: "chord", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	level, limited := s.Objective.Limit()
	gaussian, ok := s.Risk.(risk.Gaussian)
	if !limited || level <= 0 || level >= 0.5 || !s.Rules.Free() || !ok || !gaussian.VariancesAdd() {
		return nil
	}
	p := Problem{Z: numeric.NormalTailInverse(level) - quantileError, Capacity: s.Risk.Capacity().Mean}
	if p.Z <= 0 {
		return nil
	}
	for i, w := range s.Risk.Weights() {
		item := Item{Mean: w.Mean, Variance: w.Variance}
		if s.Values[i] > 0 { // a load is no worse without the others
			item.Value = s.Values[i]
			item.Max = s.Box.Most[i]
		}
		p.Items = append(p.Items, item)
	}
	return &engine.Task{Run: p.search, Lead: float64(min(lead, s.NodesLeft()/2)), Share: share, Branches: true}
}
