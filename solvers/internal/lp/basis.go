package lp

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// outside is the place of a row or column that is not in the factor.
const outside = -1

// factor is the square part of the basis: the rows that are at a limit and the basic columns,
// apart from the keyed groups and their keys. With k of each, a pivot costs at most k² steps here.
type factor struct {
	rows, columns []int
	place         []int       // of each column of the program in columns, or outside
	inverse       [][]float64 // inverse[i][c] is the change of columns[c] per unit of rows[i]
	updates       int         // pivots since it was computed anew

	byRow     []float64 // the change of the leaving variable per unit of each of rows
	direction []float64 // the change of each of columns per unit of the entering variable
}

// Basis names the rows that are at a limit and the columns that are basic. The bound at which
// each other column stands follows from its reduced cost.
type Basis struct{ Rows, Columns []int }

// Basis returns a copy of the current basis. It leaves out groups that Solve restores at no cost.
func (p *Program) Basis() Basis {
	return Basis{slices.Clone(p.factor.rows), slices.Clone(p.factor.columns)}
}

// SetBasis makes the next Solve start from a basis. Any rows and columns of the program will do:
// it uses as many of them as are independent.
func (p *Program) SetBasis(b Basis) {
	p.factor.rows = append(p.factor.rows[:0], b.Rows...)
	p.factor.columns = append(p.factor.columns[:0], b.Columns...)
	p.changed, p.basisChanged = true, true
}

func (f *factor) reset(columns int) {
	f.rows, f.columns, f.inverse, f.updates = f.rows[:0], f.columns[:0], f.inverse[:0], 0
	f.place = resize(f.place, columns)
	for j := range f.place {
		f.place[j] = outside
	}
}

// refactor computes the inverse anew by Gauss-Jordan steps with scaled partial pivoting.
// If ctx ends, it leaves a smaller basis.
func (p *Program) refactor(ctx context.Context) {
	const dependent = 1e-11 // a pivot so small beside the terms of its sum is rounding
	f, n := &p.factor, p.Columns()
	wish := p.Basis()
	f.reset(n)
	for r := range p.Rows {
		p.Rows[r].place = outside
	}
	change := p.slope[:n]
	clear(change)
	for step, j := range wish.Columns {
		if step%pollEvery == pollEvery-1 && ctx.Err() != nil {
			break
		}
		if f.place[j] != outside {
			continue
		}
		p.findDirection(j)
		change[j] = 1
		reach := 1 / p.magnitude(j) // the greatest change of a column, as a share of its range
		for c, column := range f.columns {
			change[column] = f.direction[c]
			reach = max(reach, math.Abs(f.direction[c])/p.magnitude(column))
		}
		best, pivot, largest := outside, 0.0, dependent*reach
		for _, r := range wish.Rows {
			if row := &p.Rows[r]; row.place == outside {
				if a := row.Dot(change); math.Abs(a) > largest*row.Span {
					best, pivot, largest = r, a, math.Abs(a)/row.Span
				}
			}
		}
		change[j] = 0
		if best != outside {
			p.findByRow(n + best)
			p.updateFactor(n+best, j, pivot)
		}
	}
	f.updates, p.basisChanged = 0, false
}

// findByRow sets factor.byRow for a basic variable.
func (p *Program) findByRow(v int) {
	f, n := &p.factor, p.Columns()
	f.byRow = resize(f.byRow, len(f.rows))
	clear(f.byRow)
	add := func(j int, a float64) {
		if c := f.place[j]; c != outside && a != 0 {
			for i, line := range f.inverse {
				f.byRow[i] += float64(a * line[c])
			}
		}
	}
	if v < n {
		add(v, 1)
		return
	}
	row := &p.Rows[v-n]
	for _, e := range row.entries {
		add(e.Index, e.Value)
	}
	if !row.sparse {
		for _, j := range f.columns {
			add(j, row.dense[j])
		}
	}
}

// findDirection sets factor.direction for a variable that is not in the factor.
func (p *Program) findDirection(v int) {
	f, n := &p.factor, p.Columns()
	f.direction = resize(f.direction, len(f.columns))
	if v >= n {
		copy(f.direction, f.inverse[p.Rows[v-n].place])
		return
	}
	clear(f.direction)
	for i, r := range f.rows {
		if a := p.Rows[r].At(v); a != 0 {
			kernel.Axpy(f.direction, -a, f.inverse[i])
		}
	}
}

// updateFactor exchanges two variables, given byRow for the leaving one, direction for the
// entering one, and the change of the first per unit of the second.
func (p *Program) updateFactor(leaving, entering int, pivot float64) {
	f, n := &p.factor, p.Columns()
	if entering < n {
		f.place[entering] = len(f.columns)
		f.columns = append(f.columns, entering)
		f.direction = append(f.direction, 1)
		for i := range f.inverse {
			f.inverse[i] = append(f.inverse[i], 0)
		}
	}
	for i, a := range f.byRow {
		if a != 0 {
			kernel.Axpy(f.inverse[i], -a/pivot, f.direction)
		}
	}
	if leaving < n {
		f.dropColumn(leaving)
	} else {
		i := len(f.rows)
		p.Rows[leaving-n].place = i
		f.rows = append(f.rows, leaving-n)
		f.inverse = slices.Grow(f.inverse, 1)[:i+1]
		f.inverse[i] = resize(f.inverse[i], len(f.direction))
		for c, a := range f.direction {
			f.inverse[i][c] = a / pivot
		}
	}
	if entering >= n {
		p.dropFactorRow(entering - n)
	}
	f.updates++
}

// dropColumn takes a column out of the factor. The last one takes its place.
func (f *factor) dropColumn(j int) {
	c, last := f.place[j], len(f.columns)-1
	for i, line := range f.inverse {
		line[c] = line[last]
		f.inverse[i] = line[:last]
	}
	f.columns[c] = f.columns[last]
	f.place[f.columns[c]] = c
	f.place[j] = outside
	f.columns = f.columns[:last]
}

// dropFactorRow is dropColumn for a row.
func (p *Program) dropFactorRow(r int) {
	f := &p.factor
	i, last := p.Rows[r].place, len(f.rows)-1
	f.inverse[i], f.inverse[last] = f.inverse[last], f.inverse[i] // its memory is used again
	f.rows[i] = f.rows[last]
	p.Rows[f.rows[i]].place = i
	p.Rows[r].place = outside
	f.rows, f.inverse = f.rows[:last], f.inverse[:last]
}

// updateValues moves the factor's columns so that its rows are at their limits. It works from
// the residuals, which also mends earlier rounding, and returns the greatest as a share of Span.
func (p *Program) updateValues() float64 {
	f, n := &p.factor, p.Columns()
	f.direction = resize(f.direction, len(f.columns))
	clear(f.direction)
	worst := 0.0
	for i, r := range f.rows {
		row := &p.Rows[r]
		if residual := p.value[n+r] - row.Dot(p.value); residual != 0 {
			kernel.Axpy(f.direction, residual, f.inverse[i])
			if math.Abs(residual) > worst*row.Span {
				worst = math.Abs(residual) / row.Span
			}
		}
	}
	for c, j := range f.columns {
		p.value[j] += f.direction[c]
	}
	return worst
}

// computeCosts sets the reduced costs from the objective and the factor.
func (p *Program) computeCosts() {
	f, n := &p.factor, p.Columns()
	copy(p.cost, p.objective)
	clear(p.cost[n:])
	kernel.Axpy(p.cost[:len(p.shift)], 1, p.shift)
	f.direction = resize(f.direction, len(f.columns))
	for range 2 { // the second pass mends the rounding of the first
		for c, j := range f.columns {
			f.direction[c] = p.cost[j]
		}
		for i, r := range f.rows {
			multiplier := kernel.Dot(f.inverse[i], f.direction)
			p.cost[n+r] += multiplier
			p.Rows[r].addTo(p.cost, -multiplier)
		}
	}
}
