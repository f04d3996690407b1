package search

import (
	"context"
	"math"
	"math/bits"

	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/objective"
)

// Limits lets branch and bound stop early. The zero value asks for a proof.
type Limits struct {
	Gap   float64
	Nodes int
}

// BranchAndBound finds the optimum, or a valid bound on it if it stops early.
func BranchAndBound(ctx context.Context, in *instance.Instance, limits Limits) (Result, error) {
	certain := asOrdinary(in)
	if certain != nil && certain.Whole() {
		return certain.solveWhole(ctx, limits), nil
	}
	best := newIncumbent(ctx, in)
	unseen := math.Inf(1)
	if certain != nil {
		result := certain.solve(ctx, limits)
		best.offer(in.Gather(result.Counts, nil))
		unseen = result.Bound
		closeEnough := unseen <= best.value.Lo*(1+max(limits.Gap, instance.Tolerance))
		if closeEnough || objective.MustFit(in.Objective) || ctx.Err() != nil { // the tree cannot bound a risk of 0
			return best.result(unseen), nil
		}
	} else if !best.start() {
		return best.result(0), nil
	}
	b, err := boxAbove(ctx, in, best.floor())
	if err != nil {
		return Result{}, err
	}
	byChords, settled := searchChords(best, b, limits)
	unseen = min(unseen, byChords)
	if settled {
		return best.result(unseen), nil
	}
	return best.result(min(unseen, searchTree(best, b, limits))), nil
}

// searchTree explores the box, best bound first with dives, and returns a bound on the vectors that it did not offer.
func searchTree(best *incumbent, b *box, limits Limits) float64 {
	goal := newGoal(best, limits.Gap)
	open := &frontier{goal: goal}
	explorer := newExplorer(goal)
	clock := newClock(best)
	patience := float64(best.progress.Nodes) + b.nodesWorthEnumerating()
	if level, _ := best.in.Objective.Limit(); level >= 1 { // every load is feasible
		best.offer(best.in.Gather(b.most, nil))
	}
	nodes := &best.progress.Nodes
	for n := b.root(); n != nil; {
		if float64(*nodes) == patience && enumerate(best, b) {
			return goal.discarded
		}
		if *nodes > 0 && (*nodes == limits.Nodes || clock.timeIsUp()) {
			open.push(n)
			break
		}
		if timeToTell(*nodes) {
			best.progress.UpperBound = max(n.bound, open.bound(), goal.discarded, best.ceiling())
			best.tell()
		}
		*nodes++
		child, other := explorer.explore(n)
		if other != nil {
			open.push(other)
		}
		n = open.next(child)
	}
	return max(goal.discarded, open.bound())
}

// timeToTell reports whether to pass on the bound after so many nodes: often at first, and then at a steady rate.
func timeToTell(nodes int) bool {
	const steady = 1 << 10
	return nodes > 0 && (bits.OnesCount(uint(nodes)) == 1 || nodes%steady == 0)
}

// explorer has the tools that work on one node at a time.
type explorer struct {
	*relaxation
	rounder rounder
	lister  lister
}

func newExplorer(goal *goal) *explorer {
	e := &explorer{relaxation: newRelaxation(goal)}
	e.rounder.lp = e.relaxation
	e.lister.lp = e.relaxation
	e.lister.rounder = &e.rounder
	return e
}

// explore bounds a node and returns its children, the one to take next first, or nil if it is settled.
func (e *explorer) explore(n *node) (child, other *node) {
	if !e.view.enter(n) {
		return nil, nil
	}
	if len(n.free) == 0 {
		e.goal.best.offer(instance.Load{Terms: e.view.Base, Gross: e.view.baseValue})
		return nil, nil
	}
	if !e.bound(n) {
		return nil, nil
	}
	if math.IsNaN(e.merit) { // nothing is known of it but its parent's bound
		e.goal.giveUp(n.bound)
		return nil, nil
	}
	e.rounder.round()
	if e.lead() <= 0 || e.lister.list() {
		return nil, nil
	}
	return branch(e.relaxation, n)
}
