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
	// maxChordWork is the most operations in a recursion that is repeated with chords.
	maxChordWork = 1e8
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

func (m *model) newTask(
	ctx context.Context, prices *BidPrices, first int, room float64,
) (*task, error) {
	supplies, err := m.supplies(ctx, first, room)
	t := &task{model: m, prices: prices, first: first, room: room, span: room, supplies: supplies}
	if len(t.edges()) == 0 {
		// Twice the demand leaves space for weights that are rounded up.
		t.span = min(room, 2*t.greatestDemand())
	}
	return t, err
}

// greatestDemand returns a total that the weights exceed with a negligible probability at most,
// by Bernstein's inequality.
func (t *task) greatestDemand() float64 {
	var mean, squares, heaviest float64
	for _, s := range t.supplies {
		moments := s.Weight.Moments()
		mean += s.expected * min(moments.Mean, s.top)
		squares += s.expected * min(moments.Variance+moments.Mean*moments.Mean, s.top*s.top)
		heaviest = max(heaviest, s.top)
	}
	exponent := -math.Log(negligible)
	likely := mean + math.Sqrt(2*exponent*squares) + 2*exponent*heaviest/3
	return min(likely, heaviest*float64(t.Periods-t.first))
}

// edges returns the rooms within reach at which the bid price changes.
func (t *task) edges() []float64 {
	return t.prices.edges()[:t.prices.column(t.room, numeric.Slack(t.Capacity))]
}

// size returns about how many pieces the weights have on a grid, and the operations of a recursion.
func (t *task) size(step float64, exact bool) (pieces, operations float64) {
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
			cost = s.value.cost(exact)
		}
		// On average a weight fits at the nodes above the middle of its range.
		fitting := max(nodes-(s.bottom+s.top)/2/step, 1)
		pieces += count
		operations += count * (fitting*float64(cost) + passCost + t.repricing(nodes))
	}
	return pieces, sides * (operations + nodes) * float64(t.Periods-t.first)
}

// repricing returns the operations in a period for each piece, if the bid price keeps changing.
func (t *task) repricing(nodes float64) float64 {
	if t.prices == nil || len(t.prices.Prices) == 1 && len(t.edges()) == 0 {
		return 0
	}
	return min(float64(len(t.edges())+1), nodes) * exactTailCost
}

// affords reports whether a grid is within the limits on memory and on operations.
func (t *task) affords(step float64, exact bool) bool {
	pieces, operations := t.size(step, exact)
	limit := maxWork
	if exact {
		limit = maxExactWork
	}
	return t.span/step <= maxNodes && pieces <= maxPieces && operations <= limit
}

// solve scores the policy. If ctx ends, it returns the last estimate whose error is known.
func (t *task) solve(ctx context.Context) (estimate, error) {
	if step, ok := t.latticeStep(); ok && t.affords(step, true) {
		if g := t.newGrid(step); g.exact() {
			gain, err := t.run(ctx, g, nil)
			return t.newEstimate(g, gain, 0), err
		}
	}
	best := estimate{err: math.Inf(1)}
	var history refinement
	for step := t.firstStep(); !best.accurate && t.affords(step, false); step /= 2 {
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
	for t.affords(t.span/parts/16, false) {
		parts *= 2
	}
	step := t.alignedStep(parts)
	for step*firstNodes > t.span {
		step /= 2
	}
	return step
}

// newEstimate adds the baseline to a gain, and the other errors to that of the grid.
func (t *task) newEstimate(g grid, gain, gainError float64) estimate {
	salvage, cost := t.baseline(t.first, t.room)
	e := estimate{value: gain + salvage - cost, grid: g, exact: g.exact()}
	e.proven = e.exact || !g.smooth && t.prices == nil
	for _, s := range t.supplies {
		if s.value.table != nil && t.prices == nil && !e.exact {
			e.proven = false
			gainError += s.expected * s.fits * s.value.table().err
		}
	}
	e.err = gainError + t.arithmeticError(gain, salvage+cost)
	// A tenth of the tolerance is left for the arithmetic.
	e.accurate = gainError <= 0.9*Tolerance*max(math.Abs(e.value), math.Abs(gain)/1000)
	return e
}

// arithmeticError bounds the binary rounding in a value. A period rounds the gains and its own
// offers a few times for each term. The tails of a distribution are good to 1e-11.
func (t *task) arithmeticError(gain, baseline float64) float64 {
	offered, terms := 0.0, float64(len(t.offers)+4)
	for _, s := range t.supplies {
		weight := min(s.top, s.Weight.Moments().Mean)
		each := s.value.size() + t.RejectCost + (s.UnitValue+t.Salvage)*weight
		offered += s.expected * s.fits * each
		terms += float64(len(s.atoms)*min(len(s.value.atoms)+1, fewValues) + len(s.value.atoms))
	}
	greatestGain := offered
	if t.prices == nil { // the best policy gains most with all the time and all the room
		greatestGain = gain
	}
	periods := float64(t.Periods - t.first)
	rounded := 4*terms*(periods*greatestGain+offered) + (periods+terms)*baseline
	return numeric.LastBit*rounded + 2e-11*offered
}

// refinement follows the gain through grids whose step is halved.
type refinement struct {
	// Of the gain with the weights rounded up and down. Their error falls with the step squared.
	limits   [2]numeric.Richardson
	previous [2]float64
	smooth   [2][]float64 // the gains on the smooth grids so far
	chordGap float64      // how far chords moved the gain on the last grid
}

// add solves the task on the next grid, and returns the gain with its error, which may be infinite.
func (h *refinement) add(
	ctx context.Context, t *task, g grid,
) (gain, gainError float64, err error) {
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
		h.smooth[side] = append(h.smooth[side], gain)
		h.limits[side].Orders = []int{2}
		limit, limitError := h.limits[side].Add(gain)
		// Kinks fall anywhere in their cells, so the error need not fall as fast as that assumes.
		ends[side], gainError = limit, max(gainError, 2*limitError, changesToCome(h.smooth[side]))
	}
	if err := h.measureChords(ctx, t, g, gain); err != nil {
		return 0, 0, err
	}
	gainError = max(gainError, h.chordGap)
	return (ends[0] + ends[1]) / 2, gainError + math.Abs(ends[1]-ends[0])/2, nil
}

// changesToCome returns twice the sum of all further changes if they keep falling at their recent
// rate, which is slow for a density with a pole. The result is from 1 to 8 times the last change.
func changesToCome(gains []float64) float64 {
	n := len(gains)
	if n < 3 {
		return math.Inf(1)
	}
	change := func(k int) float64 { return math.Abs(gains[k] - gains[k-1]) }
	// Large and small changes often alternate, so the rate is that of two halvings if possible.
	halvings := min(n-2, 2)
	last := change(n - 1)
	rate := math.Pow(last/change(n-1-halvings), 1/float64(halvings))
	if !(rate < 0.8) {
		return 8 * last
	}
	return last * max(1, 2*rate/(1-rate))
}

// measureChords finds what the best policy could gain by choosing within the pieces of a density.
// If its choice changes close to the end of a piece, successive grids all miss that and agree.
// Where a second recursion is costly, the last gap is taken to fall with the step squared.
func (h *refinement) measureChords(ctx context.Context, t *task, g grid, gain float64) error {
	h.chordGap /= 4
	pieces, operations := t.size(g.step, false)
	if t.prices != nil || !g.smooth || operations > maxChordWork || 2*pieces > maxPieces {
		return nil
	}
	g.chords = true
	withChords, err := t.run(ctx, g, nil)
	h.chordGap = math.Abs(withChords - gain)
	return err
}
