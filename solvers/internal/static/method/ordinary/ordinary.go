// Package ordinary solves a problem whose weights are constant as an ordinary knapsack problem.
package ordinary

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/knapsack"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

const (
	statesPerNode = work.PerNode / work.PerState
	// quickProofStates is some hundredths of a second of work. A proof that takes no more is not
	// given up for a gap.
	quickProofStates = 1 << 22
)

// Method applies if the capacity and the weights are constant, and there are no rules.
var Method = engine.Method{Name: "ordinary", Role: engine.Prover, Plan: plan}

// ordinary is a knapsack problem without randomness that has the same optimum as an instance.
type ordinary struct {
	knapsack.Problem
	types []int // the instance's type of each item
}

func plan(s *engine.Search) *engine.Task {
	capacity := s.Risk.Capacity()
	if capacity.Least != capacity.Greatest || !s.Rules.Free() {
		return nil
	}
	o := &ordinary{}
	o.Capacity = capacity.Least
	o.Price, o.Penalty = s.Objective.CertainExcess()
	for i, w := range s.Risk.Weights() {
		most := s.Rules.Most(i)
		if w.Least != w.Greatest && most > 0 {
			return nil
		}
		if most > 0 && s.Values[i] > 0 {
			o.Items = append(o.Items, knapsack.Item{Value: s.Values[i], Weight: w.Greatest, Max: most})
			o.types = append(o.types, i)
		}
	}
	return engine.Once(o.run)
}

func (o *ordinary) run(t *engine.Turn) {
	found := o.solve(t)
	t.Offer(found.Counts)
	if o.Whole() && found.Value > t.Cutoff() {
		t.Conclude(exactResult(t, found))
		return
	}
	t.Prove(found.Bound)
}

// solve returns the best load found, with its counts by the instance's types.
func (o *ordinary) solve(t *engine.Turn) knapsack.Result {
	states := min(t.Request.Nodes, math.MaxInt/statesPerNode) * statesPerNode
	attempt := func(limits knapsack.Limits) knapsack.Result {
		result := knapsack.Solve(t.Ctx, o.Problem, limits)
		t.Spend(float64(result.States) / statesPerNode)
		return result
	}
	gap := min(t.Request.Gap, t.Gap())
	var result knapsack.Result
	if gap > 0 {
		result = attempt(knapsack.Limits{States: min(quickProofStates, cmp.Or(states, math.MaxInt))})
	}
	withinGap := result.Proven || result.Bound <= result.Value*(1+gap)
	if result.Counts == nil || !withinGap && t.Ctx.Err() == nil {
		again := attempt(knapsack.Limits{Gap: gap, States: states})
		if again.Value >= result.Value {
			result = again
		} else {
			result.Bound = min(result.Bound, again.Bound)
		}
	}
	counts := make([]int, t.Types())
	for j, count := range result.Counts {
		counts[o.types[j]] = count
	}
	result.Counts = counts
	return result
}

// exactResult reports a problem in whole numbers. No tolerance applies, so a gap of one unit is not
// optimal, even where the engine's sums could not tell.
func exactResult(t *engine.Turn, found knapsack.Result) engine.Result {
	r := engine.Result{Counts: found.Counts, Status: solvers.Limit, UpperBound: found.Bound}
	r.Report = wholeReport(t, found)
	if found.Proven {
		r.Status = solvers.Optimal
	}
	solvers.Watcher(t.Ctx)(solvers.Progress{Value: found.Value, UpperBound: found.Bound})
	return r
}

func wholeReport(t *engine.Turn, found knapsack.Result) problem.Report {
	report := t.Evaluate(t.Ctx, found.Counts)
	// The evaluator's sums are rounded once they pass 2⁵³, even where the net value does not.
	report.Value = load.Exactly(found.Value)
	if found.Error > 0 {
		report.Value.Lo = math.Nextafter(found.Value, math.Inf(-1))
		report.Value.Hi = math.Nextafter(found.Value, math.Inf(1))
	}
	return report
}
