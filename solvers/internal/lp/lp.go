// Package lp solves linear programs with finite bounds on the columns:
//
//	maximise c·x  subject to  lower ≤ x ≤ upper  and, for each row,  lo ≤ a·x ≤ hi.
//
// It is a revised dual simplex method with bound flipping. Rows may be dense or sparse. Only the
// rows at a limit are factored (basis.go), and not even those if they are disjoint groups such as
// "choose one" (group.go). Between two solves, rows and columns may come and go and bounds and
// costs may change; the basis is kept.
//
// The bound is always recomputed from the row multipliers and the original data, so rounding in
// the pivots can weaken it but never falsify it. Infeasibility is checked in the same way.
package lp

import (
	"math"
	"slices"
)

// Program is a reusable linear program. After Solve, whatever its status, every feasible x has
//
//	c·x ≤ bound − Σ |Reduced[j]|·(distance of x[j] from its better end)
//	            − Σ |Dual[r]|·(the same for the sum of row r),
//
// where the better end is the upper one if the number is positive.
type Program struct {
	X       []float64 // the last basic solution, cut to the bounds
	Reduced []float64 // c − Σ Dual[r]·(row r)
	Dual    []float64 // by row
	Rows    []Row     // for reading only
	Pivots  int       // since Reset

	objective []float64
	shift     []float64 // a perturbation of the objective against cycling; empty if there is none

	// With n columns, variable j < n is x[j], and variable n + r is the sum of row r.
	lower, upper []float64
	value        []float64
	swing        []float64 // from a non-basic variable's value to its other bound; 0 if it is basic
	cost         []float64 // reduced costs, apart from the multipliers of the keyed groups
	slope        []float64 // how each variable moves the leaving one towards its bounds

	factor  factor
	grouped []bool // by column: some group has it
	groups  []int  // the rows that are groups

	prepared     int  // the rows before this one have their limits and their variable
	changed      bool // more has changed since the last Solve than that rows were added
	basisChanged bool // the factor's rows and columns are only a wish, and have no inverse yet
	contradicted bool // some lower limit is above its upper one

	breaks     []breakpoint
	exchanges  []exchange
	saved      []float64
	plainSlope []float64
}

// Entry is a coefficient of a sparse row or column. Index is its column or row.
type Entry struct {
	Index int
	Value float64
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	return s[:n]
}

// Columns returns the number of columns.
func (p *Program) Columns() int { return len(p.objective) }

// Reset starts a program without rows, whose columns lie between 0 and upper. It copies both.
func (p *Program) Reset(objective, upper []float64) {
	n := len(objective)
	p.objective = append(p.objective[:0], objective...)
	p.upper = append(p.upper[:0], upper...)
	p.lower, p.value, p.swing = resize(p.lower, n), resize(p.value, n), resize(p.swing, n)
	clear(p.lower)
	clear(p.value)
	p.Rows, p.shift = p.Rows[:0], p.shift[:0]
	p.factor.reset(n)
	p.Pivots, p.prepared = 0, 0
	p.changed, p.basisChanged = true, false
}

// AddRow copies in a row with a coefficient for each column. Its limits may be infinite.
func (p *Program) AddRow(coefficients []float64, lo, hi float64) {
	row := p.newRow(lo, hi)
	row.dense = append(row.dense, coefficients[:p.Columns()]...)
}

// AddSparseRow is AddRow for a row in which few columns come up, each at most once.
func (p *Program) AddSparseRow(entries []Entry, lo, hi float64) {
	row := p.newRow(lo, hi)
	row.sparse = true
	for _, e := range entries {
		if e.Value != 0 {
			row.entries = append(row.entries, e)
		}
	}
}

func (p *Program) newRow(lo, hi float64) *Row {
	r := len(p.Rows)
	p.Rows = slices.Grow(p.Rows, 1)[:r+1]
	row := &p.Rows[r] // it may have memory from an earlier program
	*row = Row{givenLo: lo, givenHi: hi, dense: row.dense[:0], entries: row.entries[:0]}
	row.place, row.key = outside, noKey
	return row
}

// AddColumn adds a column with its entries in the rows, each row at most once, and returns its
// index. Its bounds must be finite.
func (p *Program) AddColumn(cost, lower, upper float64, entries []Entry) int {
	j := p.Columns()
	p.objective = append(p.objective, cost)
	p.lower = append(p.lower[:j], lower)
	p.upper = append(p.upper[:j], upper)
	p.value = slices.Insert(p.value, j, lower)
	p.factor.place = append(p.factor.place, outside)
	for r := range p.Rows {
		if row := &p.Rows[r]; !row.sparse {
			row.dense = append(row.dense, 0)
		}
	}
	for _, e := range entries {
		if row := &p.Rows[e.Index]; !row.sparse {
			row.dense[j] = e.Value
		} else if e.Value != 0 {
			row.entries = append(row.entries, Entry{j, e.Value})
		}
	}
	p.changed = true
	return j
}

// SetCost changes a column's coefficient in the objective.
func (p *Program) SetCost(j int, cost float64) {
	p.objective[j] = cost
	p.changed = true
}

// SetBounds changes a column's bounds, which must be finite.
func (p *Program) SetBounds(j int, lower, upper float64) {
	p.lower[j], p.upper[j] = lower, upper
	p.changed = true
}

// SetLimits changes a row's limits, which may be infinite.
func (p *Program) SetLimits(r int, lo, hi float64) {
	p.Rows[r].givenLo, p.Rows[r].givenHi = lo, hi
	p.changed = true
}

// RemoveRows removes the rows for which remove reports true. The others keep their order.
func (p *Program) RemoveRows(remove func(r int) bool) {
	basis := p.Basis()
	moved, kept := renumber(len(p.Rows), remove)
	for r, to := range moved {
		if to >= 0 { // a swap, so that no two rows share memory
			p.Rows[to], p.Rows[r] = p.Rows[r], p.Rows[to]
		}
	}
	p.Rows = p.Rows[:kept]
	basis.Rows = follow(basis.Rows, moved)
	p.SetBasis(basis)
}

// RemoveColumns removes the columns for which remove reports true. The others keep their order.
func (p *Program) RemoveColumns(remove func(j int) bool) {
	basis := p.Basis()
	moved, kept := renumber(p.Columns(), remove)
	for _, s := range []*[]float64{&p.objective, &p.lower, &p.upper, &p.value} {
		*s = compact(*s, moved)[:kept]
	}
	for r := range p.Rows {
		row := &p.Rows[r]
		if !row.sparse {
			row.dense = compact(row.dense, moved)[:kept]
		}
		for i, e := range row.entries {
			row.entries[i].Index = moved[e.Index]
		}
		row.entries = slices.DeleteFunc(row.entries, func(e Entry) bool { return e.Index < 0 })
	}
	basis.Columns = follow(basis.Columns, moved)
	p.SetBasis(basis)
}

// renumber returns the new index of each of n things, −1 if it is removed, and how many are kept.
func renumber(n int, remove func(int) bool) (moved []int, kept int) {
	moved = make([]int, n)
	for i := range moved {
		moved[i] = -1
		if !remove(i) {
			moved[i] = kept
			kept++
		}
	}
	return moved, kept
}

// follow replaces indices by their new ones, and drops those that were removed.
func follow(indices, moved []int) []int {
	for i, old := range indices {
		indices[i] = moved[old]
	}
	return slices.DeleteFunc(indices, func(i int) bool { return i < 0 })
}

func compact(s []float64, moved []int) []float64 {
	for i, to := range moved {
		if to >= 0 {
			s[to] = s[i]
		}
	}
	return s
}

// magnitude returns the greatest absolute value of a variable.
func (p *Program) magnitude(v int) float64 {
	if size := math.Abs(p.lower[v]); size > p.upper[v] {
		return size
	}
	return p.upper[v]
}
