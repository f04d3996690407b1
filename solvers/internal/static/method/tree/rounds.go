package tree

import (
	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// nodesAlone are explored one at a time. Most searches end sooner, and a worker's tables take
	// time to fill.
	nodesAlone = 2048
	// subtreesAtOnce are explored side by side in a round, each for at most subtreeNodes.
	subtreesAtOnce, subtreeNodes = 32, 48
	// typesInMemory limits the types times the workers, since each worker has its own tables for
	// every type.
	typesInMemory = 400_000
)

// advance explores one node or one round, but at most so many nodes, and returns their number.
// What each subtree of a round does depends only on the state at the round's start, so not on the
// number of workers.
func (t *tree) advance(most int) (explored int) {
	if t.nodes < nodesAlone || most < subtreesAtOnce {
		t.next = t.alone.step(&t.open, t.next)
		return 1
	}
	var roots []*node
	for n := t.next; n != nil; n = t.open.pop() {
		roots = append(roots, n)
		if len(roots) == subtreesAtOnce {
			break
		}
	}
	quota := min(subtreeNodes, most/len(roots), t.nodes/nodesAlone*8) // early rounds are short
	subtrees := make([]subtree, len(roots))
	parallel.Each(len(t.workers), len(roots), func(worker, task int) {
		subtrees[task] = t.worker(worker).exploreSubtree(t.Incumbent, roots[task], quota, t.nodes+task)
	})
	for _, s := range subtrees {
		explored += s.nodes
		t.Join(s.best)
		t.open.merge(&s.left)
	}
	t.next = t.open.pop()
	return explored
}

func (t *tree) worker(number int) *explorer {
	if t.workers[number] == nil {
		in := *t.Instance
		in.Risk = in.Risk.Fork(len(t.workers))
		t.workers[number] = newExplorer(t.Fork(&in), t.Box)
	}
	return t.workers[number]
}

// subtree is what the exploration below one node gives back.
type subtree struct {
	best  *engine.Incumbent
	left  frontier
	nodes int
}

// exploreSubtree explores up to quota nodes below a root. The number spreads the repairs of
// different subtrees in time.
func (e *explorer) exploreSubtree(shared *engine.Incumbent, root *node, quota, number int) subtree {
	e.best = shared.Fork(e.in)
	e.rounder.rounds = number
	e.rounder.nextRepair = number + number%longestPause
	s := subtree{best: e.best, left: newFrontier(e.best)}
	n := root
	for ; n != nil && s.nodes < quota && e.best.Ctx.Err() == nil; s.nodes++ {
		n = e.step(&s.left, n)
	}
	if n != nil {
		s.left.stack = append(s.left.stack, n)
	}
	return s
}
