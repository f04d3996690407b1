package search

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static/internal/chord"
	"github.com/stochknap/skp/solvers/static/internal/risk"
)

// chordNodes is the most work that the search by chords may take before the tree has its turn: a few hundredths
// of a second. A knapsack that needs more is usually one that the tree's limits on the number of items settle sooner.
const chordNodes = 512

// asChordProblem returns the problem of a box under a chance constraint on normal weights. It reports false
// for any other, and for a limit of 1/2 or more, where variance is no burden.
func asChordProblem(b *box) (chord.Problem, bool) {
	const quantileError = 1e-13 // the most by which rounding, here or in the evaluator, moves the quantile
	level, limited := b.in.Objective.Limit()
	if !limited || level <= 0 || level >= 0.5 || !b.in.Rules.Free() || !risk.IsIndependentNormal(b.in.Risk) {
		return chord.Problem{}, false
	}
	p := chord.Problem{Z: numeric.NormalTailInverse(level) - quantileError, Capacity: b.in.Risk.Capacity().Mean}
	for i, w := range b.in.Risk.Weights() {
		if w.Mean < 0 {
			return chord.Problem{}, false
		}
		p.Items = append(p.Items, chord.Item{Value: b.in.Values[i], Mean: w.Mean, Variance: w.Variance, Max: b.most[i]})
	}
	return p, p.Z > 0
}

// searchChords is a specialist.
func searchChords(best *incumbent, b *box, limits Limits) (unseen float64, settled bool) {
	p, applies := asChordProblem(b)
	if !applies {
		return math.Inf(1), false
	}
	goal := newGoal(best, limits.Gap)
	nodes := min(chordNodes, cmp.Or(limits.Nodes, math.MaxInt)/2)
	found := chord.Search(best.ctx, p, judge{goal}, chord.Limits{Gap: goal.gap, Nodes: nodes})
	best.progress.Nodes += found.Nodes
	settled = found.Bound <= goal.target()
	if settled {
		return goal.discarded, true
	}
	return max(found.Bound, goal.discarded), false
}
