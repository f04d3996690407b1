// Package ordinary solves a problem as an ordinary knapsack problem, if its weights are constant or
// its risk depends on the mean alone. It keeps least counts and disjoint groups, and relaxes the
// other rules. docs/theory/knapsacks.md has the argument.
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
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

const (
	statesPerNode = work.PerNode / work.PerState
	// quickProofStates is some hundredths of a second of work. A proof that takes no more is not
	// given up for a gap.
	quickProofStates = 1 << 22
)

// Method applies if the capacity and the weights are constant, or to a chance constraint whose
// risk rises with the mean total.
var Method = engine.Method{Name: "ordinary", Role: engine.Prover, Plan: plan}

// ordinary is a knapsack problem without randomness whose optimum is at least that of an instance.
type ordinary struct {
	knapsack.Problem
	groups []knapsack.Group
	types  []int // the instance's type of each item
	// concludes says that the knapsack is the whole problem, in whole numbers that it adds exactly
	// and the engine does not.
	concludes bool
}

func plan(s *engine.Search) *engine.Task {
	capacity := s.Risk.Capacity()
	if capacity.Least != capacity.Greatest {
		return nil
	}
	if constantWeights(s) {
		price, penalty := s.Objective.CertainExcess()
		k := knapsack.Problem{Capacity: capacity.Least, Price: price, Penalty: penalty}
		o, complete := newOrdinary(s, k, func(w risk.Quantity) float64 { return w.Greatest })
		if complete && len(o.groups) == 0 && (s.Rules.Free() || !o.reachesMaxCopies(s)) {
			return engine.Once(o.run)
		}
		o.concludes = complete && o.Whole() && o.sumsMayRound()
		return inTurns(s, complete, o.bound)
	}

	level, limited := s.Objective.Limit()
	byMean, ok := s.Risk.(risk.MeanDriven)
	if !limited || level <= 0 || level >= 1 || !ok || !byMean.RisesWithMean() {
		return nil
	}
	k := knapsack.Problem{Price: math.Inf(1)}
	o, complete := newOrdinary(s, k, func(w risk.Quantity) float64 { return w.Mean })
	return inTurns(s, complete, func(t *engine.Turn) {
		o.Capacity = byMean.GreatestMean(t.Ctx, level)
		if !math.IsInf(o.Capacity, 1) {
			o.bound(t)
		}
	})
}

func constantWeights(s *engine.Search) bool {
	for i, w := range s.Risk.Weights() {
		if w.Least != w.Greatest && s.Rules.Most(i) > 0 {
			return false
		}
	}
	return true
}

// newOrdinary fills a knapsack with the types that may be of use, and reports whether it keeps all
// the rules.
func newOrdinary(
	s *engine.Search, k knapsack.Problem, weight func(risk.Quantity) float64,
) (o *ordinary, complete bool) {
	o = &ordinary{Problem: k}
	groups, complete := s.Rules.DisjointGroups()
	if len(groups) > 0 && !math.IsInf(k.Price, 1) { // the search with groups allows no excess
		groups, complete = nil, false
	}
	groupOf := make([]*knapsack.Group, s.Types())
	o.groups = make([]knapsack.Group, len(groups))
	for g, group := range groups {
		o.groups[g].Required = group.Required
		for _, i := range group.Items {
			groupOf[i] = &o.groups[g]
		}
	}
	least, most := s.Rules.Box()
	for i, w := range s.Risk.Weights() {
		item := knapsack.Item{Value: s.Values[i], Weight: weight(w), Min: least[i], Max: most[i]}
		if item.Min > item.Max { // leave it to the engine to turn down every load
			item.Min, complete = item.Max, false
		}
		group := groupOf[i]
		if group == nil && item.Value <= 0 { // a load is no worse without further copies
			item.Max = item.Min
		}
		if item.Max == 0 {
			continue
		}
		if group != nil {
			group.Items = append(group.Items, len(o.Items))
			item.Max = max(item.Min, 1)
		}
		o.Items = append(o.Items, item)
		o.types = append(o.types, i)
	}
	return o, complete
}

// run solves a knapsack that is the whole problem.
func (o *ordinary) run(t *engine.Turn) {
	found := o.solve(t)
	if found.Counts == nil {
		o.prove(t, found.Bound)
		return
	}
	found.Counts = o.byType(t, found.Counts)
	t.Offer(found.Counts)
	if o.Whole() && found.Value > t.Cutoff() {
		t.Conclude(exactResult(t, found))
		return
	}
	t.Prove(found.Bound)
}

// solve returns the best load found.
func (o *ordinary) solve(t *engine.Turn) knapsack.Result {
	states := min(t.Request.Nodes, math.MaxInt/statesPerNode) * statesPerNode
	attempt := func(limits knapsack.Limits) knapsack.Result {
		result := knapsack.Solve(t.Ctx, o.Problem, limits)
		t.Spend(float64(result.States) / statesPerNode)
		return result
	}
	gap := min(t.Request.Gap, t.Gap())
	result := knapsack.Result{Value: math.Inf(-1), Bound: math.Inf(1)} // nothing is known yet
	if gap > 0 {
		result = attempt(knapsack.Limits{States: min(quickProofStates, cmp.Or(states, math.MaxInt))})
	}
	withinGap := result.Proven || result.Bound <= result.Value+gap*math.Abs(result.Value)
	if result.Counts == nil || !withinGap && t.Ctx.Err() == nil {
		again := attempt(knapsack.Limits{Gap: gap, States: states})
		if again.Value >= result.Value {
			result = again
		} else {
			result.Bound = min(result.Bound, again.Bound)
		}
	}
	return result
}

// byType turns counts by item into counts by the instance's types.
func (o *ordinary) byType(t *engine.Turn, byItem []int) []int {
	counts := make([]int, t.Types())
	for j, count := range byItem {
		counts[o.types[j]] = count
	}
	return counts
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
