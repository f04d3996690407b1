package copula

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
)

// integral is a load's tails as a sum over nodes of the factor. Each node has a grid of its own,
// so that the work goes where the range is widest.
type integral struct {
	*Evaluator
	random []*marginal
	spans  []float64  // by weight: how far above its floor it is cut off
	span   float64    // their sum
	room   float64    // above the floors
	slack  float64    // the part of the room that is above the capacity
	beyond load.Range // the excess that is cut off
	unit   float64
	grids  []*grid // each has half the step of the one before
	slices []slice
	work   int

	excessMatters bool
}

// slice is what is known of the tails at one node.
type slice struct {
	Node
	next         int // the grid to use next
	over, excess load.Range
}

func (e *Evaluator) newIntegral(random []*marginal, room float64, mostNodes int) *integral {
	const firstCellsPerWeight = 8
	in := &integral{Evaluator: e, random: random, unit: latticeUnit(random)}
	for _, w := range random {
		room -= w.floor
	}
	in.room = room
	length := 0.0
	for _, w := range random {
		// The second term keeps the step positive when there is no room.
		length += min(w.ceiling-w.floor, max(room, 1e-6*math.Sqrt(w.Moments().Variance)))
	}
	step := stepNear(max(length, 1e-300)/float64(firstCellsPerWeight*len(random)), in.unit)
	// A weight this far above its floor overflows by itself, and the rest of it is all excess.
	overflowing := (math.Floor(max(room, 0)/step) + 2) * step
	for _, w := range random {
		span := min(w.ceiling-w.floor, overflowing)
		cutOff := load.Exactly(w.excess(w.floor + span))
		if span < overflowing {
			cutOff.Lo = 0
		}
		in.spans = append(in.spans, span)
		in.span += span
		in.beyond = in.beyond.Plus(cutOff)
	}
	in.grids = []*grid{e.newGrid(random, in.spans, step, in.unit)}
	for _, node := range e.nodes(len(random), mostNodes) {
		unknown := load.Range{Hi: max(in.span-room, 0)}
		in.slices = append(in.slices, slice{Node: node, over: load.Range{Hi: 1}, excess: unknown})
	}
	return in
}

func (in *integral) tails() load.Tails {
	over, excess := load.Range{}, in.beyond
	for _, s := range in.slices {
		over = over.Plus(s.weigh(s.over))
		excess = excess.Plus(s.weigh(s.excess))
	}
	excess = excess.Plus(over.Times(in.slack))
	return tailsOf(
		widened(over, allowance, 1),
		widened(excess, allowance*(in.span+math.Abs(in.room)), math.Inf(1)))
}

func (n Node) weigh(r load.Range) load.Range {
	guess := load.Estimate(n.Weight()) * r.Guess
	return load.Range{Lo: n.Lower * r.Lo, Hi: n.Upper * r.Hi, Guess: guess}
}

// promise returns what a finer grid at a node would gain for its work.
func (in *integral) promise(s *slice) float64 {
	const mostCells = 1 << 20
	if s.next > 0 {
		if last := in.grids[s.next-1]; last.rounded == 0 || last.cells > mostCells {
			return 0
		}
	}
	// An excess that is only reported gets little of the work.
	importance := 0.01
	if in.excessMatters {
		importance = 10
	}
	scale := math.Abs(in.room) + in.grids[0].step
	width := s.over.Width() + importance*s.excess.Width()/scale
	return math.Ldexp(s.Upper*width, -s.next)
}

// refine moves the most promising nodes to finer grids, and reports whether it may go on.
// It always finishes the coarsest grid, unless ctx ends.
func (in *integral) refine(ctx context.Context, mostWork int) bool {
	best := 0.0
	for k := range in.slices {
		best = max(best, in.promise(&in.slices[k]))
	}
	for k := range in.slices {
		s := &in.slices[k]
		if best == 0 || ctx.Err() != nil || in.work > mostWork && in.slices[len(in.slices)/2].next > 0 {
			return false
		}
		if in.promise(s) >= best/2 {
			in.evaluate(ctx, s)
		}
	}
	return true
}

// evaluate brackets a node's tails on its next grid. The true total is at most the rounded one,
// and at most a step for each rounded weight below it.
func (in *integral) evaluate(ctx context.Context, s *slice) {
	if s.next == len(in.grids) {
		// A fine grid is slow to make, so it is made one weight at a time.
		finer := &grid{step: in.grids[s.next-1].step / 2}
		for i, w := range in.random {
			if ctx.Err() != nil {
				return
			}
			in.extend(finer, w, in.spans[i], in.unit)
		}
		in.grids = append(in.grids, finer)
	}
	g := in.grids[s.next]
	s.next++
	in.work += g.cells
	half := len(g.scores) / 2
	total := newPair(in.sum(g.scores[:half], s.Factor), in.sum(g.scores[half:], s.Factor))
	room, shift := min(in.room/g.step, float64(g.cells)), float64(g.rounded)
	overHi, excessHi := total.tails(room)
	overLo, excessLo := total.tails(room + shift)
	over, excess := overHi, excessHi
	if g.rounded > 0 {
		// Rounding adds about half a step to each weight. The slope of the excess over one step
		// is the probability, without the jumps of the grid.
		_, before := total.tails(room + shift/2 - 0.5)
		_, after := total.tails(room + shift/2 + 0.5)
		over, excess = before-after, (before+after)/2
	}
	s.over = widened(load.Range{Lo: overLo, Hi: overHi, Guess: load.Estimate(over)}, 0, 1)
	steps := load.Range{Lo: excessLo, Hi: excessHi, Guess: load.Estimate(excess)}
	s.excess = widened(steps.Times(g.step), 0, math.Inf(1))
}
