package search

import (
	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

const (
	// nodesAlone are explored one at a time. Most searches end sooner, and a worker's tables take time to fill.
	nodesAlone = 2048
	// subtreesAtOnce are explored side by side in a round, each for at most subtreeNodes.
	subtreesAtOnce, subtreeNodes = 32, 48
	// typesInMemory limits the types times the workers, since each worker has its own tables for every type.
	typesInMemory = 400_000
)

// tree explores a box, best bound first with dives. After its first nodes it works in rounds. What each
// subtree of a round does depends only on the state at the round's start, so not on the number of workers.
type tree struct {
	goal    *goal
	open    frontier
	next    *node // the node to explore next; nil once the tree is finished
	nodes   int
	alone   *explorer
	workers []*explorer // each is made when it is first needed
}

func newTree(goal *goal, b *box, workers int) *tree {
	workers = max(min(workers, subtreesAtOnce, typesInMemory/b.in.Types()), 1)
	return &tree{goal: goal, open: frontier{goal: goal}, next: b.root(), nodes: goal.best.progress.Nodes, alone: newExplorer(goal), workers: make([]*explorer, workers)}
}

func (t *tree) done() bool { return t.next == nil }

// bound returns a value that no vector in an open node exceeds.
func (t *tree) bound() float64 {
	if t.done() {
		return t.goal.discarded
	}
	return max(t.next.bound, t.open.bound())
}

// advance explores one node or one round, but at most so many nodes.
func (t *tree) advance(most int) {
	if t.nodes < nodesAlone || most < subtreesAtOnce {
		t.nodes++
		t.next = step(t.alone, &t.open, t.next)
		return
	}
	var roots []*node
	for n := t.next; n != nil; n = t.open.pop() {
		roots = append(roots, n)
		if len(roots) == subtreesAtOnce {
			break
		}
	}
	quota := min(subtreeNodes, most/len(roots), t.nodes/nodesAlone*8)
	subtrees := make([]subtree, len(roots))
	parallel.Each(len(t.workers), len(roots), func(worker, task int) {
		subtrees[task] = t.worker(worker).exploreSubtree(t.goal, roots[task], quota, t.nodes+task)
	})
	for _, s := range subtrees {
		t.nodes += s.nodes
		t.goal.best.join(s.goal.best)
		t.goal.giveUp(s.goal.discarded)
		for _, n := range s.left {
			t.open.push(n)
		}
	}
	t.next = t.open.pop()
}

// step explores a node and returns the one to explore next.
func step(e *explorer, open *frontier, n *node) *node {
	child, other := e.explore(n)
	if other != nil {
		open.push(other)
	}
	return open.next(child)
}

func (t *tree) worker(number int) *explorer {
	if t.workers[number] == nil {
		in := *t.goal.best.in
		in.Risk = in.Risk.Fork(len(t.workers))
		t.workers[number] = newExplorer(t.goal.fork(&in))
	}
	return t.workers[number]
}

// fork returns the goal for another goroutine, which has an instance of its own.
func (g *goal) fork(in *instance.Instance) *goal {
	return &goal{best: g.best.fork(in), gap: g.gap, unit: g.unit, discarded: g.discarded}
}

// subtree is what the exploration below one node gives back.
type subtree struct {
	goal  *goal
	left  []*node
	nodes int
}

// exploreSubtree explores up to quota nodes below a root. The number spreads the repairs of different subtrees in time.
func (e *explorer) exploreSubtree(shared *goal, root *node, quota, number int) subtree {
	e.goal = shared.fork(e.in)
	e.rounder.rounds = number
	e.rounder.nextRepair = number + number%longestPause
	open := frontier{goal: e.goal}
	s := subtree{goal: e.goal}
	n := root
	for ; n != nil && s.nodes < quota && e.goal.best.ctx.Err() == nil; s.nodes++ {
		n = step(e, &open, n)
	}
	s.left = append(open.open, open.stack...)
	if n != nil {
		s.left = append(s.left, n)
	}
	return s
}
