package adaptive

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// grid lays out states. Row j has remaining capacity j·rowStep, and the start is column 0 of the top row.
//
// If every item has a unit value, a column is a deficit: how far the held value lies below what the best
// unit value would have earned. Otherwise it is the held value itself. Either way inserts lead to higher
// columns, and only a band of low columns matters.
type grid struct {
	start                State
	rowStep, columnStep  float64
	top, columns         int
	shear, sign          float64 // the best unit value and −1 for deficits; 0 and +1 for held values
	exactRows, exactCols bool    // inserts lead from nodes to nodes
	atomic               bool    // some weight has atoms
	fromBelow            bool    // a row stands for slightly less than its capacity, so an atom that would use all of it overflows
	everyState           bool    // actions are wanted even where the start does not lead
	wideEnough           bool    // a coarser grid has shown that the states beyond the band do not matter
	rowsPerAtom          int     // rows in a step of the atoms' lattice, if the rows divide it and are not exact; otherwise 0
}

// leftover returns the remaining capacity on row 0: on a lattice, the part of the capacity beyond the last whole step.
// It is negative on a grid that has been given one row too many.
func (g *grid) leftover() float64 {
	spanned := float64(g.top) * g.rowStep
	if numeric.Fits(spanned, g.start.Remaining) {
		return max(g.start.Remaining-spanned, 0)
	}
	return g.start.Remaining - spanned
}

// remaining returns a row's true remaining capacity.
func (g *grid) remaining(row int) float64 {
	return max(float64(row)*g.rowStep+g.leftover(), 0)
}

// atomsOnRows reports whether every atom of the weights lies on a row, although other weights do not.
func (g *grid) atomsOnRows() bool { return g.rowsPerAtom > 0 }

// splitsAtoms reports whether some atom of the weights is shared between two rows.
func (g *grid) splitsAtoms() bool { return g.atomic && !g.exactRows && !g.atomsOnRows() }

// splitsGains reports whether the only error is that atoms of held value are shared between two columns. V is then
// piecewise linear, and the error depends on where its kinks fall between the nodes, so it shrinks unevenly.
func (g *grid) splitsGains(kinds []kind) bool {
	hasDensity := slices.ContainsFunc(kinds, func(k kind) bool { return k.Value != nil && !law.IsAtomic(k.Value) })
	return g.exactRows && !g.exactCols && g.sign > 0 && !hasDensity
}

// sharpColumns reports whether a fixed rule is applied at the nodes themselves, and not averaged over their cells.
func (g *grid) sharpColumns() bool {
	return g.exactCols && (g.exactRows || g.atomsOnRows() || g.columns == 1 || g.sign > 0)
}

func (g *grid) held(row int, column float64) float64 {
	return g.start.Held + g.shear*float64(g.top-row)*g.rowStep + g.sign*column*g.columnStep
}

// shift returns the columns that a kind moves for each row.
func (g *grid) shift(k *kind) float64 {
	if k.Value != nil || k.UnitValue == g.shear {
		return 0
	}
	shift := math.Abs(k.UnitValue-g.shear) * g.rowStep / g.columnStep
	if whole := math.Round(shift); math.Abs(shift-whole) <= 1e-9*shift {
		return whole
	}
	return shift
}

// memoryless reports whether a kind's insert needs only the previous row.
func (g *grid) memoryless(k *kind) bool {
	_, exponential := dist.AsExponential(k.Weight)
	_, geometric := dist.AsGeometric(k.Weight)
	return exponential || geometric && g.rowStep == 1
}

// extent returns the width of the band, in value.
func (g *grid) extent() float64 { return float64(g.columns) * g.columnStep }

// cover sets the columns for a band of the given width, or for every reachable deficit if that is less.
func (g *grid) cover(kinds []kind, extent float64) {
	g.columns = int(min(math.Ceil(extent/g.columnStep/4)*4, g.allColumns(kinds), 1e12))
}

// allColumns returns the number of columns that no path leaves, with a margin for interpolation.
func (g *grid) allColumns(kinds []kind) float64 {
	if g.sign > 0 {
		return math.Inf(1)
	}
	reach := math.Ceil(g.shift(&kinds[0])*float64(g.top)) + 1
	if !g.exactCols {
		reach += 24
	}
	return reach
}

// unnestedRatio shrinks the columns where there is no row to add. It is near a half, but keeps no node in place.
const unnestedRatio = 0.4871

// refined returns the grid with each step about halved that is not exact. Where it can, it adds one more row:
// on nested grids a kink just beside a node stays beside one, and its error would look like convergence.
func (g grid) refined(kinds []kind) grid {
	extent, ratio := g.extent(), 0.5
	switch {
	case g.atomsOnRows():
		g.rowStep /= 2
		g.rowsPerAtom *= 2
		g.top = int(numeric.Steps(g.start.Remaining, g.rowStep))
	case !g.exactRows:
		top := 2*g.top + 1
		ratio = float64(g.top) / float64(top)
		g.rowStep = g.start.Remaining / float64(top)
		g.top = top
	case g.splitsGains(kinds):
		ratio = unnestedRatio
	}
	if !g.exactCols || !g.exactRows && slices.ContainsFunc(kinds, func(k kind) bool { return k.Value == nil }) {
		g.columnStep *= ratio
	}
	g.cover(kinds, extent)
	return g
}

// cost estimates the operations in one sweep and the values that it stores.
func (g *grid) cost(kinds []kind) (operations, cells float64) {
	rows, columns := float64(g.top)+1, float64(g.columns)
	passes := 0.0
	cells = 4 * columns // the rows that all inserts share
	for i := range kinds {
		k := &kinds[i]
		passes, cells = passes+3, cells+6*columns
		if !g.memoryless(k) {
			used, span := taps(k.Weight, g.rowStep, rows)
			passes, cells = passes+used*(1-span/rows/2), cells+span*(columns+9)
		}
		if k.Value != nil {
			used, _ := taps(k.Value, g.columnStep, columns)
			if stay := k.Weight.Below(g.rowStep / 2).Prob; stay > 0 {
				used *= 2 + min(-20/math.Log(stay*0.999), 1e4)
			}
			passes += used
			cells += 4 * columns
		}
	}
	return rows * (columns + 40) * passes, cells
}

// taps returns how many nodes of a step carry some of a distribution, and how many it spans, up to a limit.
func taps(d dist.Dist, step, most float64) (used, span float64) {
	span = min(math.Ceil(law.Reach(d, negligible)/step), most) + 1
	if table, ok := law.Table(d); ok {
		return min(span, 2*float64(len(table.Values))), span
	} else if lattice, ok := law.Step(d); ok && lattice > 0 {
		return min(span, 2*span*step/lattice+2), span
	}
	return span, span
}

// weightOnRows returns a kind's weight, shared between the rows.
func (g *grid) weightOnRows(k *kind) law.Grid {
	last := int(min(float64(g.top), math.Ceil(law.Reach(k.Weight, negligible)/g.rowStep))) + 1
	weight := law.OnGrid(k.Weight, 0, g.rowStep, last)
	if g.fromBelow && law.IsAtomic(k.Weight) {
		clear(weight.Arrival)
	}
	return weight
}

// negligible is the probability in a distribution's tail that a sweep leaves out.
const negligible = 1e-17

// withColumns lays out the columns, as held values if asked or if it must. If exact is true they are the
// lattice that the gains lie on, and it reports whether there is one.
func (g grid) withColumns(kinds []kind, exact, asHeld bool) (grid, bool) {
	best, heaviest := kinds[len(kinds)-1].rate(), 0.0
	g.shear, g.sign = best, -1
	if asHeld || slices.ContainsFunc(kinds, func(k kind) bool { return k.Value != nil }) {
		g.shear, g.sign = 0, 1
	}
	var gains []dist.Dist
	var largest, typical float64
	g.columnStep = math.Inf(1)
	for _, k := range kinds {
		heaviest, typical = max(heaviest, k.meanWeight), max(typical, k.meanValue)
		if k.Value == nil {
			gain := math.Abs(k.UnitValue-g.shear) * g.rowStep
			gains, largest = append(gains, dist.Constant(gain)), max(largest, gain)
		} else if gains = append(gains, k.Value); k.meanValue > 0 {
			g.columnStep = min(g.columnStep, k.meanValue/2)
		}
	}
	if largest > 0 {
		g.columnStep = min(g.columnStep, largest/2)
	}
	lattice, ok := law.Step(gains...)
	if ok && lattice == 0 { // nothing moves, so any step will do
		lattice = 1
	}
	if g.exactCols = ok && (exact || lattice >= g.columnStep/2 || math.IsInf(g.columnStep, 1)); g.exactCols {
		g.columnStep = lattice
	}
	if g.start.Remaining > 0 { // no item that fits is heavier
		heaviest = min(heaviest, g.start.Remaining)
	}
	extent := 2*best*g.start.Remaining + 8*typical
	if g.sign < 0 { // about what the optimum gives up for safety, and some more
		extent = best * heaviest * (0.5 + math.Log1p(g.start.Remaining/heaviest))
	}
	g.cover(kinds, max(extent, g.columnStep))
	return g, g.exactCols || !exact
}
