package multiple

import (
	"cmp"
	"container/heap"
	"math"

	"github.com/stochknap/skp/solvers/internal/lp"
)

const (
	// mostOpenNodes keeps the tree within a few hundred megabytes.
	mostOpenNodes = 50_000
	// Nodes down to this depth are always priced in full, since the bound of the search rests on them.
	pricedDepth = 3
	// The penalty starts at a few times the scale, and grows while a solution prefers to pay it.
	firstPenalty, penaltyGrowth, highestPenalty = 4, 16, 1e9
)

// tree is branch and price. The candidates are enough to divide a node, and only closing one takes
// the static engine. So a node whose program falls below the best plan waits until no node looks
// better, by which time a better plan may make its proof easy.
type tree struct {
	*pricer
	open    queue
	active  bool    // the master has a node
	left    float64 // no plan of a node that is no longer open is worth more
	created int

	// pricingWork and otherWork are what the tree has spent on the static engine and on the rest.
	pricingWork, otherWork int

	root *rootPrices // nil until the first node has been priced in full
}

// rootPrices are the last prices of the first node, with the bound that they give.
type rootPrices struct {
	prices
	bound float64
}

func newTree(s *search) *tree {
	t := &tree{pricer: newPricer(&master{search: s}), left: math.Inf(-1)}
	root := &node{bound: s.bound, estimate: math.Inf(1), penalty: firstPenalty * s.scale}
	copies := 0
	for _, supply := range s.overall.Supply {
		copies += supply
	}
	for n, c := range s.classes {
		root.groups = append(root.groups, group{class: n, most: min(c.size, copies), parent: -1})
	}
	t.push(root)
	return t
}

func (t *tree) share() float64 {
	if !t.active && len(t.open) == 0 || len(t.open) > mostOpenNodes {
		return 0
	}
	return 1
}

func (t *tree) step() {
	before, pricedBefore := t.counter.Nodes(), t.pricingWork
	for _, col := range t.loads {
		t.list(col)
	}
	if t.active {
		t.advance()
	} else {
		t.enter(heap.Pop(&t.open).(*node))
	}
	t.otherWork += t.counter.Nodes() - before - (t.pricingWork - pricedBefore)
	t.updateBound()
}

func (t *tree) push(n *node) {
	n.number = t.created
	t.created++
	heap.Push(&t.open, n)
}

// enter makes a node the active one, unless it has nothing worth finding.
func (t *tree) enter(n *node) {
	if n.bound <= t.target() {
		t.leave(n.bound)
		return
	}
	t.active = t.build(n)
}

// leave gives up the active node, whose plans are worth at most a bound.
func (t *tree) leave(bound float64) {
	t.active = false
	t.left = max(t.left, bound)
}

// advance solves the active node's program once, and acts on the result.
func (t *tree) advance() {
	n := t.node
	if n.bound <= t.target() {
		t.leave(n.bound)
		return
	}
	switch t.solve() {
	case lp.Stopped:
		return
	case lp.Infeasible: // what is missing can be bought, so only the rules can cause this
		t.leave(math.Inf(-1))
		return
	}
	value, at := t.value(), t.prices()
	complete := t.missing() <= wholeWithin
	if complete {
		t.offerRounded()
	}
	if len(t.columns) > 10*len(t.program.Rows)+200 {
		t.prune(5 * len(t.program.Rows))
		return
	}
	if t.addCandidates(at, t.leastProfit(value)) {
		return
	}
	looksClosed := value <= t.target()
	if looksClosed && len(t.open) > 0 && t.open[0].estimate > t.target() && n.depth > pricedDepth {
		n.estimate, n.start = value, t.save()
		t.active = false
		t.push(n)
		return
	}
	var children []*node
	if complete {
		children = t.branch()
	}
	mustPrice := looksClosed || children == nil || n.depth <= pricedDepth
	if (mustPrice || t.pricingWork < t.otherWork) && t.price(at, value) {
		return
	}
	switch {
	case n.bound <= t.target():
		t.leave(n.bound)
	case !complete && n.penalty < highestPenalty*t.scale:
		t.setPenalty(n.penalty * penaltyGrowth)
	case children == nil: // the loads are not known well enough to close the node
		t.leave(n.bound)
	default:
		t.divide(children, value)
	}
}

// price runs the static engine, and reports whether the program should be looked at again.
func (t *tree) price(at prices, value float64) (again bool) {
	// A profit is of no interest if the bound would round to the same, or close the node, without it.
	const justInside = 0.99
	spare := max(t.target(), t.belowNextValue(value)) - max(at.outside, value)
	leastProfit := max(t.leastProfit(value), justInside*spare/float64(max(t.mostLoadsInAll(), 1)))

	before := t.counter.Nodes()
	defer func() { t.pricingWork += t.counter.Nodes() - before }()
	if t.addNeighbours(at, leastProfit) {
		return true
	}
	found := t.priceAll(at, leastProfit)
	t.node.bound = min(t.node.bound, t.attainable(found.bound))
	if found.added {
		return true
	}
	const highestNodeLimit = 1 << 24
	if found.stopped && t.node.bound > t.target() && t.nodes < highestNodeLimit {
		t.nodes *= 4
		return true
	}
	if t.node.depth == 0 {
		t.root = &rootPrices{at, found.bound}
	}
	return false
}

// divide replaces the active node by its children, and goes on with the first.
func (t *tree) divide(children []*node, value float64) {
	from := t.save()
	for _, child := range children {
		child.bound, child.estimate, child.start = t.node.bound, value, from
	}
	t.push(children[1])
	t.enter(children[0])
}

// updateBound tells the search what the nodes prove together.
func (t *tree) updateBound() {
	bound := t.left
	if t.active {
		bound = max(bound, t.node.bound)
	}
	for _, n := range t.open {
		if bound >= t.bound {
			return
		}
		bound = max(bound, n.bound)
	}
	t.prove(bound)
}

// queue is a heap of nodes, by falling estimate and then from the newest.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[j].estimate, q[i].estimate), q[j].number-q[i].number) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	(*q)[len(*q)-1] = nil
	*q = (*q)[:len(*q)-1]
	return last
}
