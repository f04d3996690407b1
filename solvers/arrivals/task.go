package arrivals

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// firstNodes is the least number of steps in a grid that is not exact.
	firstNodes = 32
	// maxNodes and maxPieces keep the arrays of a recursion within about 500 MB.
	maxNodes  = 1 << 22
	maxPieces = 1 << 21
	// maxWork is the most operations in one recursion, and maxExactWork that on a lattice.
	maxWork      = 2e10
	maxExactWork = 1e11
)

// task is the problem that is left in a period and a room, with the policy to score.
type task struct {
	*model
	prices   *BidPrices // nil for the best policy
	first    int        // period, from 0
	room     float64
	span     float64 // the part of the room that the offers can use
	supplies []supply
}

// estimate is the outcome of a task.
type estimate struct {
	value, err float64
	exact      bool
	proven     bool // err is a bound
	accurate   bool // err is within the tolerance
	grid       grid
}

func (m *model) newTask(ctx context.Context, prices *BidPrices, first int, room float64) (*task, error) {
	supplies, err := m.supplies(ctx, first, room)
	t := &task{model: m, prices: prices, first: first, room: room, span: room, supplies: supplies}
	if len(t.edges()) == 0 {
		heaviest := 0.0
		for _, s := range supplies {
			heaviest = max(heaviest, s.top)
		}
		// Twice what can come leaves space for weights that are rounded up.
		t.span = min(room, 2*heaviest*float64(m.Periods-first))
	}
	return t, err
}

// edges returns the rooms within reach at which the bid price changes.
func (t *task) edges() []float64 {
	return t.prices.edges()[:t.prices.column(t.room, numeric.Slack(t.Capacity))]
}

// size returns about how many pieces the weights have on a grid, and the operations of a recursion.
func (t *task) size(step float64) (pieces, operations float64) {
	nodes, smooth, sides := t.span/step+1, false, 1.0
	for _, s := range t.supplies {
		smooth = smooth || s.interpolates(step)
	}
	for _, s := range t.supplies {
		count, cost := float64(len(s.atoms)), 1
		if s.atoms == nil {
			count = (s.top-s.bottom)/step + 1
		} else if smooth {
			sides = 2
		}
		if t.prices == nil {
			cost = s.value.cost(smooth)
		}
		// On average a weight fits at the nodes above the middle of its range.
		fitting := max(nodes-(s.bottom+s.top)/2/step, 1)
		pieces += count
		operations += count * (fitting*float64(cost) + passCost)
	}
	return pieces, sides * (operations + nodes) * float64(t.Periods-t.first)
}

// affords reports whether a grid is within the limits on memory and on operations.
func (t *task) affords(step, limit float64) bool {
	pieces, operations := t.size(step)
	return t.span/step <= maxNodes && pieces <= maxPieces && operations <= limit
}

// solve scores the policy. If ctx ends, it returns the last estimate whose error is known.
func (t *task) solve(ctx context.Context) (estimate, error) {
	if step, ok := t.latticeStep(); ok && t.affords(step, maxExactWork) {
		if g := t.newGrid(step); !g.rounds {
			gain, err := t.run(ctx, g, nil)
			return t.newEstimate(g, gain, 0), err
		}
	}
	best := estimate{err: math.Inf(1)}
	var history refinement
	for step := t.firstStep(); !best.accurate && t.affords(step, maxWork); step /= 2 {
		g := t.newGrid(step)
		gain, gainError, err := history.add(ctx, t, g)
		if err != nil && math.IsInf(best.err, 1) {
			return best, err
		}
		if err != nil {
			break
		}
		if !math.IsInf(gainError, 1) {
			best = t.newEstimate(g, gain, gainError)
		}
	}
	if math.IsInf(best.err, 1) {
		return best, check.Refuse(solvers.ErrTooLarge, "periods",
			"so many periods and weights need over %g operations even on a coarse grid", maxWork)
	}
	return best, nil
}

// firstStep returns the step of the coarsest grid. It holds the atoms if that leaves enough work
// for the finer grids that an estimate of the error needs.
func (t *task) firstStep() float64 {
	parts := float64(firstNodes)
	for t.affords(t.span/parts/16, maxWork) {
		parts *= 2
	}
	step := t.alignedStep(parts)
	for step*firstNodes > t.span {
		step /= 2
	}
	return step
}

// newEstimate adds the baseline to a gain, and the rounding of the arithmetic to its error.
func (t *task) newEstimate(g grid, gain, gainError float64) estimate {
	salvage, cost := t.baseline(t.first, t.room)
	e := estimate{value: gain + salvage - cost, grid: g, exact: !g.smooth && !g.rounds}
	e.proven = e.exact || !g.smooth && t.prices == nil

	// No gain exceeds the size of all that is offered. A period rounds it a few times, and rounds
	// that period's share once for each term. The tails of a distribution are good to 1e-11.
	offered, terms := 0.0, float64(t.Periods-t.first)
	for _, s := range t.supplies {
		weight := min(s.top, s.Weight.Moments().Mean)
		each := s.value.size() + t.RejectCost + (s.UnitValue+t.Salvage)*weight
		offered += s.expected * s.fits * each
		terms += float64(len(s.atoms) + len(s.value.atoms))
	}
	e.err = gainError + (8*terms*numeric.LastBit+2e-11)*offered + terms*numeric.LastBit*(salvage+cost)
	e.accurate = e.exact || gainError <= 0.99*Tolerance*max(math.Abs(e.value), math.Abs(gain)/1000)
	return e
}

// refinement follows the gain through grids whose step is halved.
type refinement struct {
	// Of the gain with the weights rounded up and down. Their error falls with the step squared.
	limits   [2]numeric.Richardson
	previous [2]float64
}

// add solves the task on the next grid, and returns the gain with its error, which may be infinite.
func (h *refinement) add(ctx context.Context, t *task, g grid) (gain, gainError float64, err error) {
	var ends [2]float64
	for _, g.rounding = range []rounding{roundUp, roundDown} {
		if g.rounding == roundUp || g.rounds {
			if gain, err = t.run(ctx, g, nil); err != nil {
				return 0, 0, err
			}
		}
		side := g.rounding
		change := math.Abs(gain - h.previous[side])
		ends[side], h.previous[side] = gain, gain
		if !g.smooth {
			if g.rounds && t.prices != nil {
				// A given policy can lose by having more room, so the two ends prove nothing.
				gainError = max(gainError, change)
			}
			continue
		}
		h.limits[side].Orders = []int{2}
		limit, limitError := h.limits[side].Add(gain)
		// Kinks fall anywhere in their cells, so the extrapolation is trusted only in part.
		ends[side], gainError = limit, max(gainError, 2*limitError, change/3)
	}
	return (ends[0] + ends[1]) / 2, gainError + math.Abs(ends[1]-ends[0])/2, nil
}
