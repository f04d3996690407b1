package lp

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// breakpoint is a length of the dual step at which a variable's reduced cost changes its sign.
type breakpoint struct {
	ratio  float64
	relief float64 // how much of the leaving variable's miss its move takes up
	index  int     // a variable, or the number of variables plus the index of an exchange
}

// before orders by ratio and then by index, which keeps the exchanges of a group in their order.
func (b *breakpoint) before(other *breakpoint) bool {
	return b.ratio < other.ratio || b.ratio == other.ratio && b.index < other.index
}

// miss returns the change that would bring a variable within its bounds.
func (p *Program) miss(v int) float64 {
	if x := p.value[v]; x < p.lower[v] {
		return p.lower[v] - x
	} else if x > p.upper[v] {
		return p.upper[v] - x
	}
	return 0
}

func (p *Program) putAtBound(v int, upper bool) {
	if upper {
		p.value[v], p.swing[v] = p.upper[v], p.lower[v]-p.upper[v]
	} else {
		p.value[v], p.swing[v] = p.lower[v], p.upper[v]-p.lower[v]
	}
}

func (p *Program) flip(v int) { p.putAtBound(v, p.swing[v] > 0) }

// chooseLeaving returns the basic variable that misses its bounds by the greatest share of its
// scale, and that share, or −1 if none misses by more than the tolerance.
func (p *Program) chooseLeaving(tolerance float64) (leaving int, share float64) {
	n := p.Columns()
	leaving, share = -1, tolerance
	consider := func(v int, scale float64) {
		if miss := math.Abs(p.miss(v)); miss > share*scale {
			leaving, share = v, miss/(scale+math.SmallestNonzeroFloat64)
		}
	}
	for _, j := range p.factor.columns {
		consider(j, p.magnitude(j))
	}
	for r := range p.Rows {
		if row := &p.Rows[r]; row.place == outside && row.key == noKey {
			p.value[n+r] = row.Dot(p.value)
			consider(n+r, row.Span)
		}
	}
	return leaving, share
}

// findSlopes sets slope for a leaving variable that must move in the direction of sign.
// It returns the relief below which a slope may be mere rounding.
func (p *Program) findSlopes(leaving int, sign float64) (negligible float64) {
	const rounding = 1e-13
	f, n := &p.factor, p.Columns()
	clear(p.slope)
	size := 0.0
	if leaving >= n {
		p.Rows[leaving-n].addTo(p.slope, sign)
		size = p.Rows[leaving-n].Span
	}
	p.findByRow(leaving)
	for i, r := range f.rows {
		if a := sign * f.byRow[i]; a != 0 {
			p.Rows[r].addTo(p.slope, -a)
			p.slope[n+r] = a
			size += math.Abs(a) * p.Rows[r].Span
		}
	}
	for _, j := range f.columns {
		p.slope[j] = 0
	}
	p.slope[leaving] = -sign
	return rounding * size
}

// ratioTest moves the cheapest non-basic variables while that leaves some of the need, and returns
// the variable that takes up the rest. It returns −1 if all of them together cannot.
func (p *Program) ratioTest(need, negligible float64) int {
	need *= 1 - 1e-9 // just enough must not look like too little
	p.listBreakpoints(need, negligible)
	passed := selectBreakpoint(p.breaks, need)
	if passed < 0 {
		// The certificate of infeasibility has every group at its far end.
		for _, e := range p.exchanges {
			p.exchange(e.row, e.member)
		}
		return -1
	}
	variables, last := len(p.value), p.breaks[passed]
	for _, b := range p.breaks[:passed] {
		if b.index < variables {
			p.flip(b.index)
		}
	}
	for i, e := range p.exchanges {
		if b := (breakpoint{ratio: e.ratio, index: variables + i}); b.before(&last) {
			p.exchange(e.row, e.member)
		}
	}
	if last.index < variables {
		return last.index
	}
	e := p.exchanges[last.index-variables]
	p.unkey(e.row)
	entering, _ := p.member(e.row, e.member)
	return entering
}

func (p *Program) listBreakpoints(need, negligible float64) {
	p.breaks, p.exchanges = p.breaks[:0], p.exchanges[:0]
	// The members of a keyed group move only against its key, so the plain loop must skip them.
	slopes := p.slope
	if len(p.groups) > 0 {
		p.plainSlope = append(p.plainSlope[:0], p.slope...)
		slopes = p.plainSlope
	}
	for _, r := range p.groups {
		if row := &p.Rows[r]; row.key != noKey {
			p.listExchanges(r, need, negligible)
			for _, e := range row.entries {
				slopes[e.Index] = 0
			}
		}
	}
	all, swing, cost := p.breaks, p.swing[:len(slopes)], p.cost[:len(slopes)]
	for v, a := range slopes {
		if relief := a * swing[v]; relief > negligible {
			all = append(all, breakpoint{math.Abs(cost[v] / a), relief, v})
		}
	}
	p.breaks = all
}

// selectBreakpoint is a weighted quickselect. It returns the place of the first breakpoint at which
// the reliefs add up to need, with the earlier ones before it, or −1.
func selectBreakpoint(all []breakpoint, need float64) int {
	for from, to := 0, len(all); from < to; {
		last, mid := to-1, (from+to)/2
		all[mid], all[last] = all[last], all[mid]
		pivot := all[last]
		split, relief := from, 0.0
		for i := from; i < last; i++ {
			if all[i].before(&pivot) {
				relief += all[i].relief
				all[i], all[split] = all[split], all[i]
				split++
			}
		}
		all[split], all[last] = all[last], all[split]
		switch {
		case relief >= need:
			to = split
		case relief+pivot.relief >= need:
			return split
		default:
			need, from = need-relief-pivot.relief, split+1
		}
	}
	return -1
}

// pivot puts the leaving variable at the bound that it missed, and makes the entering one basic.
func (p *Program) pivot(leaving, entering int, sign float64) {
	if len(p.factor.byRow) != len(p.factor.rows) { // a group has joined the factor
		p.findByRow(leaving)
	}
	p.findDirection(entering)
	p.updateFactor(leaving, entering, sign*p.slope[entering])
	kernel.Axpy(p.cost, -p.cost[entering]/p.slope[entering], p.slope)
	p.cost[entering], p.swing[entering] = 0, 0
	p.putAtBound(leaving, sign < 0)
	p.Pivots++
}
