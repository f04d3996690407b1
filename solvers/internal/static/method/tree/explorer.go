package tree

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// explorer has the tools that work on one node at a time.
type explorer struct {
	*relaxation
	rounder rounder
	lister  lister
}

func newExplorer(best *engine.Incumbent, box *problem.Box) *explorer {
	e := &explorer{relaxation: newRelaxation(best, box)}
	e.rounder.lp = e.relaxation
	e.lister.lp = e.relaxation
	e.lister.rounder = &e.rounder
	return e
}

// step explores a node, and returns the one to explore next.
func (e *explorer) step(open *frontier, n *node) *node {
	child, other := e.explore(open, n)
	if other != nil {
		open.push(other)
	}
	return open.next(child)
}

// explore bounds a node and returns its children, the one to take next first, or nil if it is settled.
func (e *explorer) explore(open *frontier, n *node) (child, other *node) {
	if !e.view.enter(n) {
		return nil, nil
	}
	if len(n.free) == 0 {
		e.best.OfferLoad(problem.Load{Terms: e.view.Base, Gross: e.view.baseValue})
		return nil, nil
	}
	if !e.bound(n) {
		return nil, nil
	}
	if math.IsNaN(e.merit) { // nothing is known of it but its parent's bound
		open.setAside(n)
		return nil, nil
	}
	e.rounder.round()
	if e.lead() <= 0 || e.lister.list() {
		return nil, nil
	}
	return branch(e.relaxation, n)
}
