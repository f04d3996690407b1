package sequential

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// This file chooses the steps and the nodes of a task's grids.

// commonStep returns the largest step that divides the atoms and the given lengths, or false if it needs too many nodes.
// It is 0 if all of them are 0.
func (t *task) commonStep(lengths ...float64) (float64, bool) {
	for _, atoms := range t.distinctAtoms() {
		for _, atom := range atoms {
			lengths = append(lengths, atom.At)
		}
	}
	step, ok := numeric.CommonStep(lengths...)
	return step, ok && (step == 0 || t.high-t.low < step*maxNodes)
}

func (t *task) allAtomic() bool { return !slices.Contains(t.atomic, false) }

// lattice returns the grid that holds every load, or false if there is none.
func (t *task) lattice() (grid, bool) {
	if !t.allAtomic() {
		return grid{}, false
	}
	step, ok := t.commonStep()
	if !ok {
		return grid{}, false
	}
	if step == 0 {
		step = 2*t.high + 1 // only the node 0 is needed
	}
	g := grid{step: step, high: t.high, slack: t.slack, nodes: int(numeric.Steps(t.high, step)) + 1, lattice: true}
	if t.Capacity >= 0 {
		g.fitting = int(numeric.Steps(t.Capacity, step)) + 1
	}
	return g, true
}

// firstStep returns a step whose halvings come to divide as much as possible of the atoms, the capacity and the
// ends of the bands. Every jump then lies on a node.
func (t *task) firstStep() float64 {
	span := t.high - t.low
	if span == 0 {
		return 1 // only the node 0 is needed
	}
	capacity := math.Abs(t.Capacity)
	unit := span
	if t.Capacity > 0 {
		unit = t.Capacity
	}
	for _, lengths := range [][]float64{append(t.edges(), capacity), {capacity}, nil} {
		step, ok := t.commonStep(lengths...)
		if ok && step > 0 {
			unit = step
			break
		}
	}
	return unit * math.Exp2(math.Round(math.Log2(span/firstCells/unit)))
}

// distinctAtoms returns the items' lists of atoms, but a shared one only once.
func (t *task) distinctAtoms() (lists [][]law.Atom) {
	weights := make([]dist.Dist, len(t.atoms))
	for i := range weights {
		weights[i] = t.Items[i].Weight
	}
	for i, first := range law.FirstUsers(weights) {
		if first == i {
			lists = append(lists, t.atoms[i])
		}
	}
	return lists
}

// allWhole reports whether the capacity, the ends of the bands and the atoms are all whole numbers.
func (t *task) allWhole() bool {
	for _, length := range append(t.edges(), t.Capacity) {
		if !numeric.IsWhole(length) {
			return false
		}
	}
	for _, atoms := range t.distinctAtoms() {
		for _, atom := range atoms {
			if !numeric.IsWhole(atom.At) {
				return false
			}
		}
	}
	return true
}

// stepsToCover returns the fewest steps that reach a length.
func stepsToCover(length, step float64) int {
	whole, fraction := split(length, step, 0)
	return whole + up.carry(fraction)
}

// gridOf returns the grid with the given step that has a node at the capacity, or at 0 if that is negative and out of reach.
// If both are nodes it counts from 0, so that the small weights held do not carry the rounding of the capacity.
func (t *task) gridOf(step float64) grid {
	g := grid{step: step, high: t.high, slack: t.slack}
	if t.allWhole() {
		g.slack = 0 // nothing was rounded, and moving some lengths to a node could carry their sum across a limit
	}
	if t.Capacity < t.low {
		g.anchor = stepsToCover(-t.low, step)
		g.nodes = g.anchor + 1 + stepsToCover(t.high, step)
		return g
	}
	toCapacity, fraction := g.steps(t.Capacity)
	if fraction > 0 {
		g.offset = t.Capacity
		toCapacity = 0
	}
	g.anchor = stepsToCover(g.offset-t.low, step)
	g.fitting = g.anchor + toCapacity + 1
	g.nodes = g.fitting + stepsToCover(t.high-t.Capacity, step)
	return g
}
