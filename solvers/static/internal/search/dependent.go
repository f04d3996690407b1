package search

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers/static/internal/chain"
	"github.com/stochknap/skp/solvers/static/internal/hindsight"
	"github.com/stochknap/skp/solvers/static/internal/risk"
)

// nodesLeft returns the work that a limit on nodes still allows.
func nodesLeft(best *incumbent, limits Limits) int {
	return cmp.Or(limits.Nodes, math.MaxInt) - best.progress.Nodes
}

// asChain returns the problem of a box of normal weights whose correlation is a chain, if only their excess is paid for.
// Of the rules it knows only the least counts, so it reports false if there are others.
func asChain(b *box) (chain.Problem, bool) {
	correlated, ok := b.in.Risk.(*risk.Correlated)
	price, rules := b.in.Objective.Price(), b.in.Rules
	if !ok || price.Penalty > 0 || price.Cost == 0 || len(rules.Requires)+len(rules.Excludes)+len(rules.Rows) > 0 {
		return chain.Problem{}, false
	}
	links, misfit, ok := correlated.Matrix.Chain()
	p := chain.Problem{Capacity: correlated.Capacity().Mean, Cost: price.Cost, Misfit: misfit}
	for i, w := range correlated.Weights() {
		item := chain.Item{Value: b.in.Values[i], Mean: w.Mean, SD: correlated.Deviations[i], Link: links[i], Least: b.least[i], Most: b.most[i]}
		p.Items = append(p.Items, item)
	}
	return p, ok
}

// searchChain is a specialist.
func searchChain(best *incumbent, b *box, limits Limits) (unseen float64, settled bool) {
	const chainNodes = 100_000 // some seconds; a chain that needs more has many ties, which the tree may settle
	p, applies := asChain(b)
	if !applies {
		return math.Inf(1), false
	}
	goal := newGoal(best, limits.Gap)
	found := chain.Search(best.ctx, p, judge{goal}, min(chainNodes, nodesLeft(best, limits)/2))
	best.progress.Nodes += found.Nodes
	settled = found.Bound <= goal.target()
	return max(found.Bound, goal.discarded), settled
}

// searchByHindsight is a specialist for joint scenarios when the size of an overflow does not matter.
// The tree goes first for a while, since it finds good loads and has a bound to show if time runs out.
func searchByHindsight(best *incumbent, b *box, limits Limits) (unseen float64, settled bool) {
	const treeNodes = 64
	joint, ok := b.in.Risk.(*risk.Joint)
	if !ok || b.in.Objective.Price().Cost > 0 {
		return math.Inf(1), false
	}
	brief := limits
	brief.Nodes = min(treeNodes, nodesLeft(best, limits))
	unseen = searchBox(best, b, brief)
	goal := newGoal(best, limits.Gap)
	if unseen <= goal.target() {
		return unseen, true
	}
	p := hindsight.Problem{
		Objective: b.in.Objective, Rules: b.in.Rules, Values: b.in.Values,
		Columns: joint.Columns, Capacity: joint.Capacity().Mean, Least: b.least, Most: b.most,
	}
	found := hindsight.Search(best.ctx, p, judge{goal}, nodesLeft(best, limits)/2)
	best.progress.Nodes += found.Nodes
	settled = found.Bound <= goal.target()
	return min(unseen, max(found.Bound, goal.discarded)), settled
}
