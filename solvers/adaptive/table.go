package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// table holds the actions on a grid as stretches of held value, measured from the row's column 0.
// Rows above the last recorded one repeat it.
type table struct {
	grid
	perStep float64
	levels  [][][]stretch // by level of PolicyN (one otherwise), then by row
	scratch []stretch
}

func newTable(g grid, levels int) *table {
	return &table{grid: g, perStep: (1 + numeric.FitSlack) / g.rowStep, levels: make([][][]stretch, levels)}
}

// tabulate sweeps a grid again and keeps its actions.
func (p *Policy) tabulate(ctx context.Context, g grid) (*table, error) {
	if err := p.afford(&g); err != nil {
		return nil, err
	}
	low, _ := p.edges(&g)
	s := p.newSweep(&g, low)
	t := newTable(g, len(s.levels))
	_, _, err := s.run(ctx, t)
	return t, err
}

func (t *table) record(s *sweep, r int) {
	for level := range t.levels {
		stretches := t.scratch[:0]
		if s.fixed != nil {
			stretches = s.fixed(stretches, t.remaining(r))
			for i := range stretches {
				stretches[i].upTo -= t.held(r, 0)
			}
		} else {
			stretches = t.encode(stretches, func(c int) int { return s.action(r, level, c) })
		}
		rows := t.levels[level]
		if t.scratch = stretches; r > 0 && slices.Equal(stretches, rows[r-1]) {
			t.levels[level] = append(rows, rows[r-1])
		} else {
			t.levels[level] = append(rows, slices.Clone(stretches))
		}
	}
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
