package search

import (
	"math"

	"github.com/stochknap/skp/solvers/static/internal/instance"
)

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
