package adaptive

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	minRows = 16   // on the first grid of a series
	maxRows = 1e10 // more than any sweep can afford, and few enough to count
	// freeRows is how many times more rows than it needs a grid takes, without a look at the cost, to put atoms on rows.
	freeRows = 4
)

// atomStep returns the step of the lattice that holds every atom of a weight that fits in a capacity, if there is one.
// It is 0 if they all weigh nothing, and for a density.
func (k kind) atomStep(capacity float64) (step float64, ok bool) {
	if !law.IsAtomic(k.Weight) {
		return 0, true
	}
	table, listed := law.Table(k.Weight)
	if !listed {
		return law.Step(k.Weight)
	}
	fit := 0
	for fit < len(table.Values) && numeric.Fits(table.Values[fit], capacity) {
		fit++
	}
	return numeric.CommonStep(table.Values[:fit]...)
}

// atomLattice returns the step of the lattice that the atoms of all the weights share within a capacity, if there is one.
func atomLattice(kinds []kind, capacity float64) (step float64, ok bool) {
	steps := make([]float64, len(kinds))
	for i, k := range kinds {
		steps[i], ok = k.atomStep(capacity)
		if !ok {
			return 0, false
		}
	}
	step, ok = numeric.CommonStep(steps...)
	return step, ok && (step == 0 || capacity/step <= maxRows)
}

// latticeRows returns the grid whose rows are the weights' own lattice, if they have one.
func latticeRows(kinds []kind, start State) (grid, bool) {
	g := grid{start: start, rowStep: 2*start.Remaining + kinds[0].meanWeight, exactRows: true, atomic: true}
	if start.Remaining == 0 { // only row 0 is swept
		return g, true
	}
	for _, k := range kinds {
		if !law.IsAtomic(k.Weight) {
			return grid{}, false
		}
	}
	step, ok := atomLattice(kinds, start.Remaining)
	if ok && step > 0 {
		g.rowStep = step
		g.top = int(numeric.Steps(start.Remaining, step))
	}
	return g, ok
}

// approximateRows returns the coarsest grid of a series, with about the given step and, if that costs little, with atoms on rows.
func approximateRows(kinds []kind, start State, step float64) grid {
	g := grid{start: start, top: int(min(max(math.Ceil(start.Remaining/step), minRows), maxRows))}
	g.rowStep = start.Remaining / float64(g.top)
	for _, k := range kinds {
		g.atomic = g.atomic || law.IsAtomic(k.Weight)
	}
	aligned, ok := g.alignedWithAtoms(kinds)
	if ok && aligned.top <= freeRows*g.top {
		return aligned
	}
	return g
}

// alignedWithAtoms returns rows at least as fine on which every atom lies, if there are atoms and they share a lattice.
// A total of atoms then fits wholly or not at all.
func (g grid) alignedWithAtoms(kinds []kind) (grid, bool) {
	capacity := g.start.Remaining
	lattice, ok := atomLattice(kinds, capacity)
	if !ok || !g.atomic {
		return g, false
	}
	// A lattice that holds the capacity as well saves the second sweep of valueOn.
	shared, ok := numeric.CommonStep(lattice, capacity)
	leastRows := 2.0 // in a step of the lattice: valueOn needs one for each half
	if ok && capacity/shared <= max(freeRows*float64(g.top), 2*capacity/max(lattice, shared)) {
		lattice = shared
		leastRows = 1
	}
	g.rowsPerAtom = int(max(math.Ceil(lattice/g.rowStep*(1-numeric.FitSlack)), leastRows))
	g.rowStep = lattice / float64(g.rowsPerAtom)
	g.top = int(numeric.Steps(capacity, g.rowStep))
	return g, true
}

// endsOnARow reports whether the capacity is a whole number of rows.
func (g *grid) endsOnARow() bool {
	return numeric.Fits(g.start.Remaining, float64(g.top)*g.rowStep)
}
