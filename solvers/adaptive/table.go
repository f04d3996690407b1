package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// table holds the actions on a grid as stretches of held value, measured from the row's column 0.
// Rows above the last recorded one repeat it.
type table struct {
	grid
	perStep float64
	levels  [][][]stretch // by level of PolicyN (one otherwise), then by row
	scratch []stretch
	cells   float64 // the memory taken so far, with that of the sweep, in float64 values
}

// The memory that a table takes, in float64 values.
const (
	cellsPerRow     = 9 // a slice header, and its copies while the list of rows grows
	cellsPerStretch = 3 // with the allocator's rounding
)

// tabulate sweeps a grid again and keeps its actions.
func (p *Policy) tabulate(ctx context.Context, g grid) (*table, error) {
	if err := p.afford(&g); err != nil {
		return nil, err
	}
	levels := 1
	if p.rule == PolicyN {
		levels = len(p.kinds)
	}
	t := &table{grid: g, perStep: (1 + numeric.FitSlack) / g.rowStep, levels: make([][][]stretch, levels)}
	_, t.cells = p.operations(&g)
	if p.byColumns(&g) {
		t.levels[0] = make([][]stretch, g.top+1)
		_, err := p.sweepColumns(ctx, g, t)
		for _, stretches := range t.levels[0] {
			slices.Reverse(stretches)
		}
		return t, err
	}
	low, _ := p.edges(&g)
	_, _, err := p.runSweep(ctx, &g, low, t)
	return t, err
}

// record adds the actions on the sweep's current row. It fails if ctx ends or the table outgrows the limit on memory.
func (t *table) record(ctx context.Context, s *sweep, r int) error {
	for level := range t.levels {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		stretches := t.scratch[:0]
		if s.fixed != nil {
			stretches = s.fixed(stretches, t.remaining(r))
			for i := range stretches {
				stretches[i].upTo -= t.held(r, 0)
			}
		} else {
			stretches = t.encode(stretches, func(c int) int { return s.action(r, level, c) })
		}
		t.scratch = stretches
		t.cells += cellsPerRow
		rows := t.levels[level]
		if r > 0 && slices.Equal(stretches, rows[r-1]) {
			t.levels[level] = append(rows, rows[r-1])
		} else {
			t.levels[level] = append(rows, slices.Clone(stretches))
			t.cells += cellsPerStretch * float64(len(stretches))
		}
	}
	return check.Memory("the table of actions", t.cells)
}

// recordColumn adds the actions on the lowest rows of a column. Columns come from the highest down, and so do the stretches.
func (t *table) recordColumn(column int, actions []int) error {
	rows := t.levels[0]
	for r, action := range actions {
		if len(rows[r]) == 0 || rows[r][len(rows[r])-1].action != action {
			rows[r] = append(rows[r], stretch{(float64(column) + 0.5) * t.columnStep, action})
			t.cells += 2 * cellsPerStretch // a slice grows by doubling
		}
	}
	return check.Memory("the table of actions", t.cells)
}

// encode joins neighbouring columns that have the same action.
func (t *table) encode(stretches []stretch, action func(column int) int) []stretch {
	for i := range t.columns {
		c := i
		if t.sign < 0 {
			c = t.columns - 1 - i
		}
		next := stretch{(t.sign*float64(c) + 0.5) * t.columnStep, action(c)}
		if last := len(stretches) - 1; last >= 0 && stretches[last].action == next.action {
			stretches = stretches[:last]
		}
		stretches = append(stretches, next)
	}
	if t.sign < 0 { // between rows, a state may be a little above column 0
		stretches[len(stretches)-1].upTo = math.Inf(1)
	}
	return stretches
}

// lookUp returns the action on the row at or below the remaining capacity.
func (t *table) lookUp(level int, remaining, held float64) int {
	rows, r := t.levels[level], int(remaining*t.perStep+1e-9)
	return actionIn(rows[min(r, len(rows)-1)], held-t.held(r, 0))
}
