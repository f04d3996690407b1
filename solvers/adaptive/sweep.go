package adaptive

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// clearlyMore is the factor by which one action must beat another for the difference not to be rounding.
const clearlyMore = 1 + 1e-13

const (
	// arenaCells is the most values allocated at once for several short rows.
	arenaCells = 1 << 16
	// collectCells is the size of a sweep before which the last one is freed, so that the two never add up.
	collectCells = check.MaxCells / 8
)

// sweep computes a policy's value function on a grid, from row 0 up.
type sweep struct {
	*grid
	kinds []kind
	rule  Rule
	fixed fixedRule // for the rules that do not depend on values
	edge  edge

	arena        []float64
	inserts      []*insert
	probes       []*insert   // for PolicyN: kind k once, then Policy k−1
	stop         row         // the held values
	levels       []row       // V; for PolicyN one for each Policy k
	options      [][]float64 // the inserts' values on the current row
	once         [][]float64 // and the probes'
	ramp         []float64
	previous     []float64
	below, above []stretch // the fixed rule at the lower and upper edge of the row
}

func (s *sweep) alloc(n int) []float64 {
	if len(s.arena) < n {
		rowLength := s.columns + 2
		rows := min(len(s.kinds)*2+6, arenaCells/rowLength) // whole rows, so that little is wasted
		s.arena = make([]float64, max(n, rows*rowLength))
	}
	block := s.arena[:n:n]
	s.arena = s.arena[n:]
	return block
}

// runSweep returns the value and the action at the start. If table is not nil, it records every row's actions there.
func (p *Policy) runSweep(ctx context.Context, g *grid, e edge, table *table) (value float64, action int, err error) {
	_, cells := p.operations(g)
	if cells > collectCells {
		runtime.GC()
	}
	s, err := p.newSweep(ctx, g, e)
	if err != nil {
		return 0, 0, err
	}
	return s.run(ctx, table)
}

func (p *Policy) newSweep(ctx context.Context, g *grid, e edge) (*sweep, error) {
	s := &sweep{grid: g, kinds: p.kinds, rule: p.rule, fixed: p.fixed, edge: e, options: make([][]float64, len(p.kinds))}
	s.stop, s.ramp, s.previous = s.alloc(g.columns+2), s.alloc(g.columns), s.alloc(g.columns)
	for c := range s.ramp {
		s.ramp[c] = g.sign * float64(c) * g.columnStep
	}
	for i := range s.kinds {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.inserts = append(s.inserts, newInsert(g, &s.kinds[i], e, s.alloc))
		if i == 0 || s.rule == PolicyN {
			s.levels = append(s.levels, s.alloc(g.columns+2))
		}
		if s.rule == PolicyN {
			s.probes, s.once = append(s.probes, newInsert(g, &s.kinds[i], e, s.alloc)), append(s.once, nil)
		}
	}
	return s, nil
}

// run sweeps the rows. Work within a row breaks off when ctx ends, so ctx is checked before any row is used.
func (s *sweep) run(ctx context.Context, table *table) (value float64, action int, err error) {
	r := 0
	for ; ; r++ {
		s.solveRow(ctx, r)
		if ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		if table != nil {
			err := table.record(ctx, s, r)
			if err != nil {
				return 0, 0, err
			}
		}
		if r == s.top || s.settled(r) {
			break
		}
		s.advance(ctx, r)
	}
	work.Add(ctx, (r+1)*s.columns*len(s.inserts))
	top := len(s.levels) - 1
	return s.levels[top].band()[0], s.action(r, top, 0), nil
}

func (s *sweep) solveRow(ctx context.Context, r int) {
	stop, base := s.stop.band(), s.held(r, 0)
	kernel.Offset(stop, s.ramp, base)
	switch {
	case s.rule == PolicyN:
		s.solveLevels(ctx, r)
	case s.fixed != nil:
		s.iterate(ctx, r, s.levels[0], 0, len(s.inserts), s.follow)
	default:
		s.iterate(ctx, r, s.levels[0], 0, len(s.inserts), s.maximise)
	}
}

// iterate solves V = choose(the inserts' values) on a row. One round does it unless an independent value can
// come with no weight; then each round shrinks the error by the chance of that.
func (s *sweep) iterate(ctx context.Context, r int, v row, from, to int, choose func(r int, v []float64)) {
	for {
		implicit := false
		for i := from; i < to; i++ {
			s.options[i], implicit = s.inserts[i].value(ctx, r, v), implicit || s.inserts[i].implicit(r)
		}
		if !implicit {
			choose(r, v.band())
			return
		}
		copy(s.previous, v.band())
		choose(r, v.band())
		tolerance := 1e-10
		if s.exactRows {
			tolerance = 1e-14
		}
		if ctx.Err() != nil || slices.EqualFunc(v.band(), s.previous, func(a, b float64) bool { return !(math.Abs(a-b) > tolerance*a) }) {
			return
		}
	}
}

func (s *sweep) maximise(_ int, v []float64) {
	copy(v, s.stop.band())
	for _, option := range s.options {
		kernel.Max(v, option)
	}
}

// solveLevels computes Policy 1, 2, … in turn.
func (s *sweep) solveLevels(ctx context.Context, r int) {
	below := s.stop
	for k, level := range s.levels {
		s.once[k] = s.probes[k].value(ctx, r, below)
		s.iterate(ctx, r, level, k, k+1, func(_ int, v []float64) { kernel.Select(v, s.once[k], s.options[k], below.band(), clearlyMore) })
		below = level
	}
}

func (s *sweep) advance(ctx context.Context, r int) {
	s.pad(s.stop)
	below := s.stop
	for k, in := range s.inserts {
		level := s.levels[min(k, len(s.levels)-1)]
		if k < len(s.levels) {
			s.pad(level)
		}
		in.advance(ctx, r, level)
		if s.rule == PolicyN {
			s.probes[k].advance(ctx, r, below)
			below = level
		}
	}
}

// pad extends a row in a straight line before the band, and by the edge after it.
func (s *sweep) pad(v row) {
	v[len(v)-1] = s.edge.fixed
	v[0] = 2*v[1] - v[2]
}

// action returns the action at a node of the current row, for PolicyN starting at the given level.
func (s *sweep) action(r, level, c int) int {
	switch {
	case s.fixed != nil:
		return actionIn(s.fixed(nil, s.remaining(r)), s.held(r, float64(c)))
	case s.rule == PolicyN:
		for ; level >= 0; level-- {
			below := s.stop
			if level > 0 {
				below = s.levels[level-1]
			}
			if s.once[level][c] > clearlyMore*below.band()[c] {
				return level
			}
		}
		return Stop
	}
	// Ties go to stopping, then to the higher unit value.
	action, best := Stop, s.stop.band()[c]
	for i := len(s.options) - 1; i >= 0; i-- {
		if option := s.options[i][c]; option > clearlyMore*best {
			action, best = i, option
		}
	}
	return action
}
