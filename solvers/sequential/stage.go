package sequential

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
)

// weight takes expectations over one item's weight on a grid.
type weight interface {
	// reach returns how many nodes below and above its own a node needs.
	reach() (below, above int)
	// taken returns the value of taking the item if it weighs at most limit, on so many nodes from
	// the given one on.
	taken(s *stage, from, nodes int, limit float64) curve
	// seen returns the value of the best choice once the weight is known, on all nodes.
	seen(s *stage) curve
}

// stage is one step of the recursion, from F_(i+1) to F_i.
type stage struct {
	Item
	ctx    context.Context
	grid   grid
	next   curve // F_(i+1)
	tail   line  // F_(i+1) above the grid
	padded curve // F_(i+1), continued both ways as far as the weight reaches
	margin int   // the place of node 0 in padded
	weight weight
}

// line is a value function where the load stays past the capacity: level − cost·(held − capacity).
type line struct{ level, cost, capacity float64 }

func (l line) at(held float64) float64 { return l.level - l.cost*(held-l.capacity) }

func (l line) atNode(g grid, j int) float64 { return l.level - l.cost*g.excess(j, l.capacity) }

// pad fills in padded. Below the grid, which is reached with negligible probability, the curve
// stays level.
func (s *stage) pad() {
	below, above := s.weight.reach()
	s.margin = below
	s.padded = newCurve(below+s.grid.nodes+above, s.grid.lattice)
	s.padded.part(0, below).raise(s.next.at[0])
	s.padded.part(below, s.grid.nodes).set(s.next)
	for j := s.grid.nodes; j < s.grid.nodes+above; j++ {
		s.padded.raiseNode(below+j, s.tail.atNode(s.grid, j))
	}
}

// partUpTo returns the part of the weight at or below a limit, which may be infinite.
func (s *stage) partUpTo(limit float64) dist.Part {
	switch {
	case math.IsInf(limit, 1):
		return dist.Part{Prob: 1, Moment: s.Weight.Moments().Mean}
	case math.IsInf(limit, -1):
		return dist.Part{}
	}
	return s.Weight.Below(withSlack(limit))
}

// partAbove returns the rest of the weight.
func (s *stage) partAbove(limit float64) dist.Part {
	switch {
	case math.IsInf(limit, 1):
		return dist.Part{}
	case math.IsInf(limit, -1):
		return s.partUpTo(math.Inf(1))
	}
	return s.Weight.Above(withSlack(limit))
}

// gainPastCapacity returns what taking the item up to a limit on its weight adds to the line.
func (s *stage) gainPastCapacity(limit float64) float64 {
	part := s.partUpTo(limit)
	return s.Value*part.Prob - s.tail.cost*part.Moment
}

// bestBefore returns F_i for a weight that is seen when offered, and the rise of the line.
func (s *stage) bestBefore() (curve, float64) {
	limit := math.Inf(1)
	if s.tail.cost > 0 {
		limit = s.Value / s.tail.cost
	}
	return s.weight.seen(s), s.gainPastCapacity(limit)
}

// bestAfter returns F_i for a weight that is seen once taken, the rise of the line, and where to
// take the item.
func (s *stage) bestAfter() (curve, float64, []Band) {
	tie := tieShare * (s.Value + max(s.next.at[0], 0)) // an item that is never worth taking adds nothing to it
	out := s.weight.taken(s, 0, s.grid.nodes, math.Inf(1))
	rise := max(s.gainPastCapacity(math.Inf(1)), 0)
	bands := s.bandsWhereBetter(out, tie, rise > tie)
	out.keepBetter(s.next)
	return out, rise, bands
}

// bandsWhereBetter returns where take is worth more than skipping.
func (s *stage) bandsWhereBetter(take curve, tie float64, aboveGrid bool) []Band {
	var bands []Band
	taking := false
	turn := func(held float64, takeAbove bool) {
		switch {
		case takeAbove == taking:
		case takeAbove:
			bands = append(bands, Band{Above: held, UpTo: math.Inf(1), MaxWeight: math.Inf(1)})
		case bands[len(bands)-1].Above < held:
			bands[len(bands)-1].UpTo = held
		default:
			bands = bands[:len(bands)-1]
		}
		taking = takeAbove
	}
	turn(math.Inf(-1), take.at[0]-s.next.at[0] > tie)
	last := s.grid.nodes - 1
	for j := range last {
		endLead := take.at[j+1] - s.next.at[j+1] - tie
		if s.grid.lattice {
			turn(s.grid.held(j), endLead > 0)
			continue
		}
		startLead := take.above[j] - s.next.above[j] - tie
		turn(s.grid.held(j), startLead > 0)
		turn(s.grid.held(j)+s.grid.step*startLead/(startLead-endLead), endLead > 0)
	}
	turn(s.grid.held(last), aboveGrid)
	return bands
}

// piece is one of the choices in a cell that the end of a band cuts.
type piece struct {
	cell int
	ends curve // what the choice is worth at the cell's two nodes
}

// follow returns F_i for the given bands, and the rise of the line.
func (s *stage) follow(bands []Band) (curve, float64) {
	out := newCurve(s.grid.nodes, s.grid.lattice)
	out.set(s.next)
	last := s.grid.nodes - 1
	rise := 0.0
	var pieces []piece
	for k, band := range bands {
		start, startFraction := s.grid.locate(band.Above)
		end, endFraction := s.grid.locate(band.UpTo)
		if start <= last && end > last {
			rise = s.gainPastCapacity(band.MaxWeight)
		}
		from := max(start, 0)
		to := min(end, last)
		if from > to {
			continue
		}
		take := s.weight.taken(s, from, min(to+1, last)-from+1, band.MaxWeight)
		for j := from; j <= to; j++ {
			holdsNode := j > start
			holdsAbove := (holdsNode || startFraction == 0) && (j < end || endFraction > 0)
			out.setNode(j, take, j-from, holdsNode, holdsAbove)
		}
		cut := func(j int, fraction float64, besideGap bool) {
			if s.grid.lattice || fraction == 0 || j < 0 || j >= last {
				return
			}
			pieces = append(pieces, piece{j, take.part(j-from, 2)})
			if besideGap {
				pieces = append(pieces, piece{j, s.next.part(j, 2)})
			}
		}
		cut(start, startFraction, k == 0 || bands[k-1].UpTo < band.Above)
		cut(end, endFraction, k+1 == len(bands) || band.UpTo < bands[k+1].Above)
	}
	for _, p := range pieces {
		out.allowForOtherInside(p.cell, p.ends)
	}
	return out, rise
}
