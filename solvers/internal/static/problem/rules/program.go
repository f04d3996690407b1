package rules

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

// tableauCells limits a program's rows times its columns. Rules that do not fit are left to narrowing, which is only slower.
const tableauCells = 1 << 20

// AddRows adds a box's inequalities to a program of so many columns, whose column for a type is its count above lo.
// column gives each undecided type's column, and scratch is memory to reuse, which is returned.
func (r *Rules) AddRows(program *lp.Program, lo, hi, column []int, columns int, scratch []float64) []float64 {
	const mostRows = 400
	scratch = slices.Grow(scratch[:0], columns)[:columns]
	for row := range r.Inequalities(lo, hi) {
		if len(program.Rows) >= min(mostRows, tableauCells/columns) {
			break
		}
		clear(scratch)
		base := 0.0
		for _, t := range row.Terms {
			base += t.Coefficient * float64(lo[t.Type])
			if lo[t.Type] < hi[t.Type] {
				scratch[column[t.Type]] = t.Coefficient
			}
		}
		program.AddRow(scratch, row.Lo-base, row.Hi-base)
	}
	return scratch
}
