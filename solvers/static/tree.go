package static

import (
	"container/heap"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// queueBytes is the memory for open nodes. Past it the search goes depth first; past twice that, a node
// is given up and its bound stays in the answer.
const queueBytes = 96 << 20

// node is a part of the search space: a box of counts, cut down by limits on the features.
type node struct {
	fixed    []load.Term // decided types that are taken; shared with relatives
	free     []relax.Span
	min, max relax.Point
	groups   []group     // shared with relatives
	bound    float64     // on the objective
	floor    relax.Plane // below the risk here and in every descendant
	stale    bool        // floor deserves another look
	seeds    [3]seed     // where the parent's binding cuts touched
	seeded   int
}

func (n *node) bytes() int { return 400 + 12*cap(n.free) + 16*len(n.fixed) + 24*len(n.groups) }

// queue is a heap with the greatest bound on top.
type queue []*node

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].bound > q[j].bound }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(*node)) }
func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}

// tree is the state of a branch and bound.
type tree struct {
	*incumbent
	limits   Limits
	bounder  relax.Bounder
	features []relax.Point
	unit     float64 // every objective value is a multiple of this, or it is 0
	density  float64 // of the standard normal at the chance constraint's quantile

	open       queue
	stack      []*node
	memory     int
	nodes      int
	nextRepair int
	vector     []load.Term // the one being offered
	rated      relax.Point // the one being rated
	discarded  float64     // no vector that was cut off is worth more

	relaxation
	lister
}

func newTree(best *incumbent, limits Limits) *tree {
	t := &tree{incumbent: best, limits: limits}
	t.bounder = relax.New(t.ctx, relax.Risk{
		Weights: t.weights, Capacity: t.capacity, Exponential: t.exponential, Penalty: t.penalty, Cost: t.cost, Level: t.chanceLevel(),
	})
	t.features = t.bounder.Features()
	if t.model == Chance {
		t.unit, _ = numeric.CommonStep(t.values...)
		t.density = numeric.NormalDensity(numeric.NormalTailInverse(t.chanceLevel()))
	}
	return t
}

func (t *tree) chanceLevel() float64 { return min(t.level, 1-1e-16) }

// target returns the value that a vector must exceed to be worth finding.
func (t *tree) target() float64 {
	tolerated := t.floor() * (1 + 0.999*max(t.limits.Gap, Tolerance/2))
	if t.unit > 0 { // nothing lies between two multiples
		whole := math.Floor(tolerated/t.unit) * t.unit
		t.discarded = max(t.discarded, whole)
		return max(tolerated, (whole+t.unit)*(1-1e-10))
	}
	t.discarded = max(t.discarded, tolerated)
	return tolerated
}

// search explores the box, best bound first with dives, and returns a bound on the vectors that it did not offer.
func (t *tree) search(root box) float64 {
	n := &node{}
	for f := range n.min {
		n.min[f], n.max[f] = math.Inf(-1), math.Inf(1)
	}
	n.max[relax.Mean] = root.mean
	for i, most := range root.most {
		if most > 0 {
			n.free = append(n.free, relax.Span{Type: int32(i), Hi: int32(most)})
			n.bound += float64(most) * t.values[i]
		}
	}
	if t.level >= 1 {
		t.offer(t.gather(root.most))
	}
	clock := newClock(t.incumbent)
	patience := root.nodesWorthEnumerating()
	for n != nil {
		if float64(t.nodes) == patience && t.enumerate(root.most) {
			return t.discarded
		}
		if t.nodes > 0 && clock.timeIsUp() || t.limits.Nodes > 0 && t.nodes >= t.limits.Nodes {
			t.push(n)
			break
		}
		t.nodes++
		var other *node
		if n, other = t.explore(n); other != nil {
			t.push(other)
		}
		if n != nil && len(t.open) > 0 && len(t.stack) == 0 && t.memory < queueBytes && !t.worthDiving(n) {
			t.push(n)
			n = nil
		}
		if n == nil {
			n = t.pop()
		}
	}
	for _, n := range slices.Concat(t.open, t.stack) {
		t.discarded = max(t.discarded, n.bound)
	}
	return t.discarded
}

// worthDiving reports whether a child's bound is near enough to the best to go on with it.
func (t *tree) worthDiving(n *node) bool {
	target := t.target()
	return n.bound-target >= 0.25*(t.open[0].bound-target)
}

func (t *tree) push(n *node) {
	switch {
	case t.memory > 2*queueBytes:
		t.discarded = max(t.discarded, n.bound)
		return
	case t.memory > queueBytes:
		t.stack = append(t.stack, n)
	default:
		heap.Push(&t.open, n)
	}
	t.memory += n.bytes()
}

// pop returns the next node that may still hold something better, or nil.
func (t *tree) pop() *node {
	for {
		var n *node
		if last := len(t.stack) - 1; last >= 0 {
			n, t.stack[last], t.stack = t.stack[last], nil, t.stack[:last]
		} else if len(t.open) > 0 {
			n = heap.Pop(&t.open).(*node)
		} else {
			return nil
		}
		if t.memory -= n.bytes(); n.bound > t.target() {
			return n
		}
	}
}

// explore bounds a node and returns its children, the one to take next first, or nil if it is settled.
func (t *tree) explore(n *node) (next, other *node) {
	if !t.enter(n) {
		return nil, nil
	}
	if len(n.free) == 0 {
		t.offer(t.region.Base, t.baseValue)
		return nil, nil
	}
	if !t.bound(n) {
		return nil, nil
	}
	if math.IsNaN(t.merit) { // nothing is known of it but its parent's bound
		t.discarded = max(t.discarded, n.bound)
		return nil, nil
	}
	t.tryRounding()
	if t.room() <= 0 || t.list() {
		return nil, nil
	}
	return t.branch(n)
}
