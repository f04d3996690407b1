package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// subrows is how finely a fixed rule is sampled within a row, so that its jumps are placed to second order.
const subrows = 32

// sweep computes a policy's value function on a grid, from row 0 up.
type sweep struct {
	*grid
	kinds []kind
	rule  Rule
	fixed fixedRule // for the rules that do not depend on values
	edge  edge

	arena     []float64
	inserts   []*insert
	probes    []*insert   // for PolicyN: kind k once, then Policy k−1
	stop      row         // the held values
	levels    []row       // V; for PolicyN one for each Policy k
	options   [][]float64 // the inserts' values on the current row
	insertion [][]bool    // for PolicyN, where Policy k inserts
	ramp      []float64
	previous  []float64
	stretches []stretch
}

func (s *sweep) alloc(n int) []float64 {
	if len(s.arena) < n {
		s.arena = make([]float64, max(n, min((len(s.kinds)*2+6)*(s.columns+2), 1<<16)))
	}
	block := s.arena[:n:n]
	s.arena = s.arena[n:]
	return block
}

func (p *Policy) newSweep(g *grid, e edge) *sweep {
	s := &sweep{grid: g, kinds: p.kinds, rule: p.rule, fixed: p.fixed, edge: e, options: make([][]float64, len(p.kinds))}
	s.stop, s.ramp, s.previous = s.alloc(g.columns+2), s.alloc(g.columns), s.alloc(g.columns)
	for c := range s.ramp {
		s.ramp[c] = g.sign * float64(c) * g.columnStep
	}
	for i := range s.kinds {
		s.inserts = append(s.inserts, newInsert(g, &s.kinds[i], e, s.alloc))
		if i == 0 || s.rule == PolicyN {
			s.levels = append(s.levels, s.alloc(g.columns+2))
		}
		if s.rule == PolicyN {
			s.probes, s.insertion = append(s.probes, newInsert(g, &s.kinds[i], e, s.alloc)), append(s.insertion, make([]bool, g.columns))
		}
	}
	return s
}

// run returns the value and the action at the start. If table is not nil, it records every row's actions there.
func (s *sweep) run(ctx context.Context, table *table) (value float64, action int, err error) {
	var settled settling
	r := 0
	for ; ; r++ {
		if (r%64 == 63 || s.columns > 256) && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		s.solveRow(r)
		if table != nil {
			table.record(s, r)
		}
		if r == s.top || settled.check(s, r) {
			break
		}
		s.advance(r)
	}
	top := len(s.levels) - 1
	return s.levels[top].band()[0], s.action(r, top, 0), nil
}

func (s *sweep) solveRow(r int) {
	stop, base := s.stop.band(), s.held(r, 0)
	kernel.Offset(stop, s.ramp, base)
	switch {
	case s.rule == PolicyN:
		s.solveLevels(r)
	case s.fixed != nil:
		s.iterate(r, s.levels[0], 0, len(s.inserts), s.follow)
	default:
		s.iterate(r, s.levels[0], 0, len(s.inserts), s.maximise)
	}
}

// iterate solves V = choose(the inserts' values) on a row. One round does it unless an independent value can
// come with no weight; then each round shrinks the error by the chance of that.
func (s *sweep) iterate(r int, v row, from, to int, choose func(r int, v []float64)) {
	for {
		implicit := false
		for i := from; i < to; i++ {
			s.options[i], implicit = s.inserts[i].value(r, v), implicit || s.inserts[i].implicit(r)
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
		if slices.EqualFunc(v.band(), s.previous, func(a, b float64) bool { return !(math.Abs(a-b) > tolerance*a) }) {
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

// follow applies the fixed rule. Where states fall between nodes, a node takes the rule's average over its cell.
func (s *sweep) follow(r int, v []float64) {
	clear(v)
	samples, blur := 1, !s.exactCols || !s.exactRows && s.columns > 1 && s.sign < 0
	if r == s.top {
		blur = false
	} else if !s.atomic && r > 0 {
		samples = subrows
	}
	for i := range samples {
		rise := ((float64(i)+0.5)/float64(samples) - 0.5) * s.rowStep
		s.stretches = append(s.fixed(s.stretches[:0], s.remaining(r)+rise), stretch{math.Inf(1), Stop})
		base, share := s.held(r, 0)-s.shear*rise, 1/float64(samples)
		// Cell c spans [c, c + 1) on this scale.
		cell := func(held float64) float64 {
			x := (held - base) / s.columnStep
			if !blur {
				x = math.Floor(x) + 0.5
			}
			return min(max(s.sign*x+0.5, 0), float64(s.columns))
		}
		from := cell(math.Inf(-1))
		for _, stretch := range s.stretches {
			option, to := s.stop.band(), cell(stretch.upTo)
			if stretch.action != Stop {
				option = s.options[stretch.action]
			}
			if (to-from)*s.sign > 0 {
				addCells(v, option, min(from, to), max(from, to), share)
				from = to
			}
		}
	}
}

// addCells adds share·option to v over [lo, hi), taking part of a cell at either end.
func addCells(v, option []float64, lo, hi, share float64) {
	first, last := int(lo), int(math.Ceil(hi))-1
	if first == last {
		v[first] += share * (hi - lo) * option[first]
		return
	}
	v[first] += share * (float64(first+1) - lo) * option[first]
	v[last] += share * (hi - float64(last)) * option[last]
	kernel.Axpy(v[first+1:last], share, option[first+1:])
}

// solveLevels computes Policy 1, 2, … in turn.
func (s *sweep) solveLevels(r int) {
	below := s.stop
	for k, level := range s.levels {
		inserts, rest := s.insertion[k], below.band()
		for c, once := range s.probes[k].value(r, below) {
			inserts[c] = once > rest[c]+1e-13*math.Abs(rest[c])
		}
		s.iterate(r, level, k, k+1, func(_ int, v []float64) {
			copy(v, rest)
			for c, again := range s.options[k] {
				if inserts[c] {
					v[c] = again
				}
			}
		})
		below = level
	}
}

func (s *sweep) advance(r int) {
	s.pad(s.stop)
	below := s.stop
	for k, in := range s.inserts {
		level := s.levels[min(k, len(s.levels)-1)]
		if k < len(s.levels) {
			s.pad(level)
		}
		if in.advance(r, level); s.rule == PolicyN {
			s.probes[k].advance(r, below)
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
		for level >= 0 && !s.insertion[level][c] {
			level--
		}
		return level // Stop is −1
	}
	// Ties go to stopping, then to the higher unit value.
	action, best := Stop, s.stop.band()[c]
	for i := len(s.options) - 1; i >= 0; i-- {
		if option := s.options[i][c]; option > best+1e-13*math.Abs(best) {
			action, best = i, option
		}
	}
	return action
}

// settling detects that the optimal recursion has reached a fixed point. With memoryless weights and
// whole shifts it does not depend on the row but through the value of stopping, which only falls.
// So once a row repeats, so do all above it, and the time no longer grows with the capacity.
type settling struct{ snapshot []float64 }

func (t *settling) check(s *sweep, r int) bool {
	const every = 8
	if r%every > 1 || s.rule != Optimal || !s.exactCols || s.sign > 0 || r < every {
		return false
	}
	kept, same := t.snapshot[:0], r%every == 1
	visit := func(values []float64) {
		if r%every == 0 {
			kept = append(kept, values...)
		} else if same {
			same = slices.Equal(values, kept[len(kept):len(kept)+len(values)])
			kept = kept[:len(kept)+len(values)]
		}
	}
	if t.snapshot == nil {
		if slices.ContainsFunc(s.inserts, func(in *insert) bool { return in.past != nil }) {
			return false
		}
		t.snapshot = s.alloc((len(s.inserts) + 1) * s.columns)
		kept = t.snapshot[:0]
	}
	visit(s.levels[0].band())
	for i, in := range s.inserts {
		if in.shift > 0 { // the others only approach V from below
			visit(s.options[i])
		}
	}
	return same
}
