package adaptive

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// border is where a fixed rule changes its action, on a scale on which column c covers [c, c + 1).
// It moves evenly from lo to hi, or back, within the row.
type border struct {
	lo, hi float64
	sharp  bool // a column is the single point at its centre
}

// left returns the share of a column's cell that lies left of the border.
func (b border) left(column int) float64 {
	lo, hi := b.lo-float64(column), b.hi-float64(column)
	switch {
	case b.sharp && lo == hi:
		return math.Floor(min(max(lo+0.5, 0), 1))
	case b.sharp:
		return min(max((hi-0.5)/(hi-lo), 0), 1)
	case hi-lo < 1e-6:
		return min(max(lo, 0), 1)
	}
	integral := func(x float64) float64 {
		inside := min(max(x, 0), 1)
		return inside*inside/2 + max(x-1, 0)
	}
	return (integral(hi) - integral(lo)) / (hi - lo)
}

// follow applies the fixed rule. The value jumps at its borders, so where states fall between nodes, a
// node takes the rule's average over its cell. That places each jump to second order.
func (s *sweep) follow(r int, v []float64) {
	rise := s.rowStep / 2
	if s.atomic || r == 0 || r == s.top {
		rise = 0
	}
	if rise > 0 {
		s.below, s.above = s.fixed(s.below[:0], s.remaining(r)-rise), s.fixed(s.above[:0], s.remaining(r)+rise)
	}
	if rise == 0 || !slices.EqualFunc(s.below, s.above, func(a, b stretch) bool { return a.action == b.action }) {
		s.below = s.fixed(s.below[:0], s.remaining(r))
		s.above, rise = append(s.above[:0], s.below...), 0
	}
	sharp := r == s.top || s.sharpColumns()
	at := func(below, above float64) border {
		position := func(held, rise float64) float64 {
			x := (held - s.held(r, 0) + s.shear*rise) / s.columnStep
			if sharp && rise == 0 { // the threshold itself belongs to the stretch below it
				x = math.Floor(x) + 0.5
			}
			return min(max(s.sign*x+0.5, -1e15), 1e15)
		}
		from, to := position(below, -rise), position(above, rise)
		return border{min(from, to), max(from, to), sharp}
	}
	clear(v)
	from := at(math.Inf(-1), math.Inf(-1))
	for k, stretch := range s.below {
		to := at(stretch.upTo, s.above[k].upTo)
		if stretch.action != overflows {
			s.addBetween(v, s.options[stretch.action], from, to)
		}
		from = to
	}
	s.addBetween(v, s.stop.band(), from, at(math.Inf(1), math.Inf(1)))
}

// addBetween adds an option to v, each column by its share between two borders.
func (s *sweep) addBetween(v, option []float64, from, to border) {
	if s.sign < 0 {
		from, to = to, from
	}
	column := func(x float64) int { return int(min(max(x, 0), float64(s.columns))) }
	first, whole, end := column(min(from.lo, to.lo)), column(math.Ceil(from.hi)), column(to.lo)
	for c, last := first, column(math.Ceil(max(from.hi, to.hi))); c < last; c++ {
		if c == whole && whole < end {
			kernel.Axpy(v[whole:end], 1, option[whole:])
			c = end - 1
		} else {
			v[c] += (to.left(c) - from.left(c)) * option[c]
		}
	}
}
