package multiple

import (
	"cmp"
	"container/heap"
	"math"

	"github.com/stochknap/skp/solvers/internal/lp"
)

const (
	// mostOpenNodes keeps a tree within a few hundred megabytes.
	mostOpenNodes = 30_000
	// The penalty starts at a few times the scale, and grows while a solution prefers to pay it.
	firstPenalty, penaltyGrowth, highestPenalty = 4, 16, 1e9
)

// tree is branch and bound on the master program. What its bounds are worth depends on its pricing.
type tree struct {
	*master
	// price is called when no candidate improves the program's solution, which has some prices and
	// a value. It lowers the node's bound, and reports whether to solve the program again.
	price func(at prices, value float64) (again bool)
	// dives makes the tree go on with a child, and not with the node of the highest estimate.
	dives bool

	open    queue
	active  bool    // the master has a node
	left    float64 // the highest bound of a node that is no longer open
	created int
}

// restart forgets all nodes, and opens one that has every plan.
func (t *tree) restart() {
	t.open, t.active, t.left = nil, false, math.Inf(-1)
	t.push(t.rootNode())
}

func (s *search) rootNode() *node {
	// A prohibitive cost would give prices so high that their rounding exceeds the tolerance.
	penalty := firstPenalty * min(s.scale, 1000*s.nearZero)
	root := &node{bound: s.bound, estimate: math.Inf(1), penalty: penalty}
	copies := 0
	for _, supply := range s.overall.Supply {
		copies += supply
	}
	for n, c := range s.classes {
		root.groups = append(root.groups, group{class: n, most: min(c.size, copies), parent: -1})
	}
	return root
}

// ended reports whether the tree has no node left, or no room for more.
func (t *tree) ended() bool { return !t.active && len(t.open) == 0 || len(t.open) > mostOpenNodes }

// grow does one short step.
func (t *tree) grow() {
	for _, col := range t.loads {
		t.list(col)
	}
	if t.active {
		t.advance()
	} else {
		t.enter(heap.Pop(&t.open).(*node))
	}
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
	switch rows := len(t.program.Rows); {
	case len(t.columns) > 6*rows+200 && t.prune(3*rows):
	case t.addCandidates(at, t.leastProfit(value)) || t.price(at, value):
	case n.bound <= t.target():
		t.leave(n.bound)
	case complete:
		t.divide(value)
	case n.penalty < highestPenalty*t.scale:
		t.setPenalty(n.penalty * penaltyGrowth)
	default:
		t.leave(n.bound)
	}
}

// divide replaces the active node by its children.
func (t *tree) divide(value float64) {
	children := t.branch()
	if children == nil { // the solution is a plan, whose loads are not known well enough to close the node
		t.leave(t.node.bound)
		return
	}
	from := t.save()
	for _, child := range children {
		child.bound, child.estimate, child.start = t.node.bound, value, from
	}
	t.active = false
	t.push(children[1])
	if t.dives {
		t.enter(children[0])
	} else {
		t.push(children[0])
	}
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
