// Package tree is branch and bound with a linear program at each node. It applies to every problem,
// and gets its bounds on the risk from package relax. docs/theory/bounds.md says why they hold.
package tree

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// usualLead is enough for most proofs.
	usualLead = 4096
	// Where its bounds are weak, the tree only finds good loads and a first bound before others start.
	lumpyLead, scenariosLead = 24, 64
	// lumpyShare allows for the slow nodes on lumpy weights.
	lumpyShare = 1.0 / 25
)

// Method is the tree.
var Method = engine.Method{Name: "tree", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	task := &engine.Task{Run: run, Lead: usualLead, Share: 1, Branches: true}
	switch {
	case s.Lumpy():
		task.Lead = lumpyLead
		task.Share = lumpyShare
	case s.CountsOverflows() != nil:
		task.Lead = scenariosLead
	}
	return task
}

// tree explores a box, best bound first with dives. After its first nodes it works in rounds.
type tree struct {
	*engine.Turn
	open    frontier
	next    *node // the node to explore next; nil once the tree is finished
	nodes   int
	alone   *explorer
	workers []*explorer // each is made when it is first needed
}

func run(turn *engine.Turn) {
	if level, _ := turn.Objective.Limit(); level >= 1 { // every load is feasible
		turn.Offer(turn.Box.Most)
	}
	workers := max(min(turn.Request.Workers, subtreesAtOnce, typesInMemory/turn.Types()), 1)
	t := &tree{
		Turn:    turn,
		open:    newFrontier(turn.Incumbent),
		next:    root(turn.Instance, turn.Box),
		alone:   newExplorer(turn.Incumbent, turn.Box),
		workers: make([]*explorer, workers),
	}
	for more := true; more && t.next != nil; {
		explored := t.advance(t.NodesLeft())
		t.nodes += explored
		t.Prove(t.bound())
		more = t.Spend(float64(explored))
	}
}

// bound returns a value that no load in an open node exceeds.
func (t *tree) bound() float64 {
	bound := math.Inf(-1)
	if t.next != nil {
		bound = t.next.bound
	}
	return max(bound, t.open.bound())
}
