package search

import (
	"math"
	"time"

	"github.com/stochknap/skp/internal/work"
)

const (
	// workPerNode is the work on grids that counts as one node, about a tenth of a millisecond.
	workPerNode = work.PerNode
	// The tree has this many nodes to itself before the search on grids starts, with lumpy weights and with smooth ones.
	lumpyHeadStart, smoothHeadStart = 24, 4096
	// The search with the weaker bound has one node for so many of the other's. The tree's nodes are slow on lumpy weights.
	trailingShare, trailingLumpyShare = 8, 200
	// tellEvery is the time between two reports of the bound.
	tellEvery = 50 * time.Millisecond
)

// schedule shares the work between the tree and the search on grids. Either can finish the proof alone, and each
// uses the other's best load. It decides by counts of work, never by time, so a search under a node limit repeats.
type schedule struct {
	goal     *goal
	tree     *tree
	grids    *convolution // nil if it does not apply
	nodeCap  int
	treeTurn float64 // the nodes that the tree is owed
}

// searchBox returns a bound on the vectors of the box that it did not offer.
func searchBox(best *incumbent, b *box, limits Limits) float64 {
	if level, _ := best.in.Objective.Limit(); level >= 1 { // every load is feasible
		best.offer(best.in.Gather(b.most, nil))
	}
	goal := newGoal(best, limits.Gap)
	workers := max(limits.Workers, 1)
	s := schedule{goal: goal, tree: newTree(goal, b, workers), grids: newConvolution(goal, b, workers), nodeCap: limits.Nodes}
	if s.nodeCap == 0 {
		s.nodeCap = math.MaxInt
	}
	s.treeTurn = float64(s.headStart())
	clock := newClock(best)
	patience := float64(s.tree.nodes) + b.nodesWorthEnumerating()
	var told time.Time
	for s.advance() && !s.done() && !clock.timeIsUp() {
		best.progress.Nodes = s.tree.nodes
		if float64(s.tree.nodes) >= patience && s.tree.nodes < s.nodeCap && enumerate(best, b) {
			return goal.discarded
		}
		if time.Since(told) > tellEvery {
			told = time.Now()
			best.progress.UpperBound = max(s.bound(), best.ceiling())
			best.tell()
		}
	}
	best.progress.Nodes = s.tree.nodes
	return s.bound()
}

func (s *schedule) done() bool { return s.tree.done() || s.grids != nil && s.grids.done() }

func (s *schedule) bound() float64 {
	bound := s.tree.bound()
	if s.grids != nil {
		bound = min(bound, s.grids.bound())
	}
	return max(bound, s.goal.discarded)
}

// advance gives one of the searches a turn, and reports false if both are at the node limit.
func (s *schedule) advance() bool {
	treeMay := s.tree.nodes < s.nodeCap
	gridsMay := s.grids != nil && s.grids.work()/workPerNode < float64(s.nodeCap-s.headStart())
	switch {
	case treeMay && (s.treeTurn > 0 || !gridsMay):
		before := s.tree.nodes
		s.tree.advance(s.nodeCap - before)
		s.treeTurn -= float64(s.tree.nodes - before)
	case gridsMay:
		before := s.grids.work()
		s.grids.advance()
		work.Add(s.goal.best.ctx, int(s.grids.work()-before))
		s.treeTurn += (s.grids.work() - before) / workPerNode * s.treeShare()
	default:
		return false
	}
	return true
}

func (s *schedule) headStart() int {
	if s.grids != nil && s.grids.lumpy {
		return lumpyHeadStart
	}
	return smoothHeadStart
}

// treeShare returns the tree's nodes for each node's worth of work on grids.
func (s *schedule) treeShare() float64 {
	const warmUp = 2e9 // the work before which the bound from grids says little
	gridsLead := s.grids.bound() < s.tree.bound()
	warmingUp := s.grids.work() < warmUp && s.goal.best.in.Rules.Free() // the table does not know the rules
	switch {
	case s.grids.lumpy && (gridsLead || warmingUp):
		return 1.0 / trailingLumpyShare
	case gridsLead:
		return 1.0 / trailingShare
	}
	return trailingShare
}
