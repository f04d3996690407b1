package sequential

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// heavy is the weights above a size, which carry the load off the grid from every node.
type heavy struct {
	above float64
	part  dist.Part
}

// momentRounding bounds the rounding in the cost of heavy weights, relative to the cost of their
// whole weight.
// The excess over the capacity is a difference, and may be far smaller than that.
const momentRounding = 1e-15

// upTo returns the heavy weights up to a limit, which may be +Inf.
// If far heavier ones would swamp their moment, it is measured from below.
func (h heavy) upTo(s *stage, limit float64) dist.Part {
	if math.IsInf(limit, 1) {
		return h.part
	}
	const swamped = 1e-2 // up to this share of the moment, a difference from above loses two digits or more
	start := s.cellEdge(h.above)
	limit = max(limit, start)
	part := minus(h.part, s.Weight.Above(limit))
	if part.Moment > swamped*h.part.Moment {
		return part
	}
	below := s.Weight.Below(limit)
	if math.Abs(below.Moment) < h.part.Moment {
		part.Moment = below.Moment - s.Weight.Below(start).Moment
	}
	return part
}

// addTaken adds what the heavy weights up to a limit bring when they are taken, and what all above
// the limit bring when skipped.
func (h heavy) addTaken(s *stage, out curve, from int, limit float64) {
	skipped := s.partAbove(limit)
	if skipped.Prob > 0 {
		out.add(skipped.Prob, s.next.part(from, len(out.at)))
	}
	if limit <= h.above || h.part.Prob == 0 {
		return
	}
	taken := h.upTo(s, withSlack(limit))
	cost := s.tail.cost * taken.Moment
	for j := range out.at {
		out.raiseNode(j, taken.Prob*(s.Value+s.tail.atNode(s.grid, from+j))-cost)
	}
	if !out.onLattice() {
		kernel.Offset(out.nodeError, out.nodeError, momentRounding*cost)
		kernel.Offset(out.cellError, out.cellError, momentRounding*cost)
	}
}

// heavyChoice is the best choice for the heavy weights in one state.
type heavyChoice struct {
	value float64
	gain  float64   // of taking over skipping, before the cost of the weight
	taken dist.Part // the weights that are taken
}

// seen returns the best choice at node j, if skipping is worth skip.
func (h heavy) seen(s *stage, j int, skip float64) heavyChoice {
	c := heavyChoice{value: h.part.Prob * skip, gain: s.Value + s.tail.atNode(s.grid, j) - skip}
	if c.gain <= s.tail.cost*h.above {
		return c
	}
	c.taken = h.upTo(s, c.gain/s.tail.cost)
	c.value += c.gain*c.taken.Prob - s.tail.cost*c.taken.Moment
	return c
}

// addSeen adds the value of seen at every node. A weight that is taken at only one end of a cell
// leaves a kink inside it.
func (h heavy) addSeen(s *stage, out curve) {
	if h.part.Prob == 0 {
		return
	}
	var start heavyChoice // of the cell that ends at the node
	for j := range out.at {
		choice := h.seen(s, j, s.next.at[j])
		out.at[j] += choice.value
		if out.onLattice() {
			continue
		}
		if j > 0 {
			out.cellError[j-1] += math.Abs((choice.taken.Prob-start.taken.Prob)*(choice.gain-start.gain)) / 4
		}
		start = choice
		if s.next.above[j] != s.next.at[j] {
			start = h.seen(s, j, s.next.above[j])
		}
		out.above[j] += start.value
		out.nodeError[j] += h.part.Prob*s.next.nodeError[j] + momentRounding*s.tail.cost*choice.taken.Moment
		out.cellError[j] += h.part.Prob*s.next.cellError[j] + momentRounding*s.tail.cost*start.taken.Moment
	}
}
