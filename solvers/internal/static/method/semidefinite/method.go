// Package semidefinite is branch and bound for single items whose weights are one of some equally
// likely rows. It counts a row's overflow by a parabola in the row's total, and bounds the
// resulting quadratic function of the items by an eigenvalue.
// docs/theory/scenarios.md has the argument.
package semidefinite

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// Most small problems are proven within the wait, by methods with cheaper nodes.
	wait, lead, share = 2000, 1000, 2
	// mostItems keeps the eigenvalues, which cannot be interrupted, to a fraction of a second.
	mostItems = 500
	// mostCells limits items × rows, so that each copy of the weights takes at most 64 MiB.
	mostCells = 1 << 23
	// The root is tightened so many times before it is split, and any other node so many times.
	rootPasses, nodePasses = 10, 2
	// mostOpen limits the memory. Beyond it the search goes depth first.
	mostOpen = 4096
)

// Method applies to joint scenarios under a chance constraint.
var Method = engine.Method{Name: "semidefinite", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	columns := s.CountsOverflows()
	if _, limited := s.Objective.Limit(); !limited || columns == nil || s.Risk.Capacity().Mean <= 0 {
		return nil
	}
	free := undecided(s.Box.Least, s.Box.Most)
	if len(free) > mostItems || len(columns)*len(columns[0]) > mostCells {
		return nil
	}
	task := &engine.Task{Wait: wait, Lead: lead, Share: share, Branches: true}
	task.Run = func(t *engine.Turn) { run(t, newModel(t.Instance, columns)) }
	if s.Request.Nodes > 0 {
		task.Wait = float64(min(wait, s.Request.Nodes/2))
		task.Lead = float64(min(lead, s.Request.Nodes/4))
	}
	return task
}

func run(t *engine.Turn, m *model) {
	root := m.root(t.Box, t.Value())
	for range rootPasses {
		nodes := m.tighten(t.Ctx, root, 1)
		t.Prove(root.bound)
		if !t.Spend(nodes) {
			return
		}
	}
	open := []*node{root} // by rising bound, up to mostOpen
	byBound := func(a, b *node) int { return cmp.Compare(a.bound, b.bound) }
	for len(open) > 0 {
		parent := open[len(open)-1]
		open = open[:len(open)-1]
		children, nodes := expand(t, m, parent)
		open = append(open, children...)
		target := t.Target()
		open = slices.DeleteFunc(open, func(n *node) bool { return n.bound <= target })
		if len(open) == 0 {
			break
		}
		if len(open) <= mostOpen {
			slices.SortStableFunc(open, byBound)
		}
		t.Prove(slices.MaxFunc(open, byBound).bound)
		if !t.Spend(nodes) {
			return
		}
	}
	t.Prove(math.Inf(-1))
}

// expand offers a node's load if it has only one, and otherwise returns its children, bounded.
func expand(t *engine.Turn, m *model, parent *node) (children []*node, nodes float64) {
	item := m.branchingItem(parent)
	if item < 0 {
		t.Offer(parent.lo)
		return nil, 1
	}
	var work [2]float64
	for count := range work {
		if child := parent.with(item, count); t.Rules.Narrow(child.lo, child.hi) {
			children = append(children, child)
		}
	}
	parallel.Each(t.Request.Workers, len(children), func(_, i int) {
		work[i] = m.tighten(t.Ctx, children[i], nodePasses)
	})
	return children, 1 + work[0] + work[1]
}
