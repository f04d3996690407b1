package ordinary

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/knapsack"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

const (
	// A knapsack that keeps all the rules is likely to settle the problem, so it gets more time than
	// one that leaves some out.
	completeLead, completeShare = 4096, 1
	relaxedLead, relaxedShare   = 256, 1.0 / 16
)

// inTurns returns the task for a knapsack whose best load the engine may turn down.
func inTurns(s *engine.Search, complete bool, run func(*engine.Turn)) *engine.Task {
	lead, share := relaxedLead, relaxedShare
	if complete {
		lead, share = completeLead, completeShare
	}
	return &engine.Task{Run: run, Lead: float64(min(lead, s.NodesLeft()/2)), Share: share}
}

// bound solves the knapsack with ever more work, and offers its loads.
func (o *ordinary) bound(t *engine.Turn) {
	if o.reachesMaxCopies(t.Search) {
		return
	}
	for {
		nodes := min(t.Allowance(), math.MaxInt/statesPerNode)
		limits := knapsack.Limits{Gap: t.Gap(), States: nodes * statesPerNode}
		var found knapsack.Result
		if len(o.groups) > 0 {
			target := t.Target()
			if o.concludes { // the best value may have been rounded up
				target = t.Cutoff()
			}
			found = knapsack.SolveGroups(t.Ctx, o.Problem, o.groups, target, limits)
		} else {
			found = knapsack.Solve(t.Ctx, o.Problem, limits)
		}
		if found.Counts != nil {
			found.Counts = o.byType(t, found.Counts)
			t.Offer(found.Counts)
			if o.concludes && found.Value > t.Cutoff() && meetsBoundExactly(t, found) {
				t.Conclude(exactResult(t, found))
				return
			}
		}
		o.prove(t, found.Bound)
		// A search that ended well short of its limit met the gap or filled its memory.
		needsNoMore := found.Proven || found.States < limits.States/2
		if !t.Spend(max(float64(found.States)/statesPerNode, 1)) || needsNoMore {
			return
		}
	}
}

// sumsMayRound reports whether a sum of whole values can be too large for a float64 to hold.
func (o *ordinary) sumsMayRound() bool {
	total := 0.0
	for _, item := range o.Items {
		total += float64(item.Max) * math.Abs(item.Value)
	}
	return total >= numeric.MaxWhole
}

// meetsBoundExactly reports whether a load in whole numbers is feasible and worth its bound.
func meetsBoundExactly(t *engine.Turn, found knapsack.Result) bool {
	exact := found.Proven && found.Bound == found.Value && math.Abs(found.Value) < numeric.MaxWhole
	if !exact {
		return false
	}
	l := t.Gather(found.Counts, nil)
	return t.FullTails(t.Ctx, l, load.Unknown).Certain
}

// reachesMaxCopies reports whether only the limit on copies would hold back an unlimited type.
// The presolvers then have to tell whether the problem is bounded.
func (o *ordinary) reachesMaxCopies(s *engine.Search) bool {
	for j, item := range o.Items {
		pays := item.Weight*rules.MaxCopies <= o.Capacity || item.Value >= o.Price*item.Weight
		if pays && item.Max == rules.MaxCopies && s.Rules.Supply[o.types[j]] == rules.Unlimited {
			return true
		}
	}
	return false
}

// prove passes on the knapsack's bound. A broken knapsack's load that overflows is worth 0 and is
// not forbidden, so there the bound says nothing until it or the best load is above 0.
func (o *ordinary) prove(t *engine.Turn, bound float64) {
	_, limited := t.Objective.Limit()
	if limited || !math.IsInf(o.Price, 1) || bound > 0 || t.Value() > 0 {
		t.Prove(bound)
	}
}
