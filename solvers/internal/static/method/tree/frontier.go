package tree

import (
	"container/heap"
	"math"

	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// queueBytes is the memory for open nodes. Past it the search goes depth first; past twice that, a node
// is set aside, and its bound stays in the answer.
const queueBytes = 96 << 20

// frontier holds the open nodes.
type frontier struct {
	best   *engine.Incumbent
	open   queue
	stack  []*node // used once the queue's memory is full
	memory int
	aside  float64 // the greatest bound of a node that will never be explored
}

func newFrontier(best *engine.Incumbent) frontier { return frontier{best: best, aside: math.Inf(-1)} }

func (f *frontier) setAside(n *node) { f.aside = max(f.aside, n.bound) }

// merge takes over the nodes of another frontier.
func (f *frontier) merge(other *frontier) {
	f.aside = max(f.aside, other.aside)
	for _, n := range append(other.open, other.stack...) {
		f.push(n)
	}
}

func (f *frontier) push(n *node) {
	switch {
	case f.memory > 2*queueBytes:
		f.setAside(n)
		return
	case f.memory > queueBytes:
		f.stack = append(f.stack, n)
	default:
		heap.Push(&f.open, n)
	}
	f.memory += n.bytes()
}

// pop returns the next node that may still hold something better, or nil.
func (f *frontier) pop() *node {
	for len(f.stack)+len(f.open) > 0 {
		var n *node
		if last := len(f.stack) - 1; last >= 0 {
			n = f.stack[last]
			f.stack[last] = nil
			f.stack = f.stack[:last]
		} else {
			n = heap.Pop(&f.open).(*node)
		}
		f.memory -= n.bytes()
		if n.bound > f.best.Target() {
			return n
		}
	}
	return nil
}

// next returns the node to explore after a parent: its child, if that is promising enough, or else the best open one.
func (f *frontier) next(child *node) *node {
	if child == nil {
		return f.pop()
	}
	if len(f.open) == 0 || len(f.stack) > 0 || f.memory >= queueBytes {
		return child
	}
	const diveShare = 0.25 // of the best open node's lead over the target; diving finds answers and saves memory
	target := f.best.Target()
	if child.bound-target >= diveShare*(f.open[0].bound-target) {
		return child
	}
	f.push(child)
	return f.pop()
}

// bound returns the greatest bound of a node that is open or was set aside.
func (f *frontier) bound() float64 {
	bound := f.aside
	if len(f.open) > 0 {
		bound = max(bound, f.open[0].bound)
	}
	for _, n := range f.stack {
		bound = max(bound, n.bound)
	}
	return bound
}

// queue is a heap with the greatest bound on top.
type queue []*node

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].bound > q[j].bound }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(*node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last] = nil
	*q = (*q)[:last]
	return n
}
