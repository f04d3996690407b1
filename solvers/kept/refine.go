package kept

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// errTooCoarse says that an unlimited item weighs nothing on a grid. A finer one may do.
var errTooCoarse = fmt.Errorf("%w", errTooLarge)

// outcome is what a method finds on one grid.
type outcome struct {
	value float64
	lost  float64   // the most that the method left out of value
	row   []float64 // the value by node with all copies left, if the method has it
	order []Step    // the order that the method chose, if it chooses one
	// player starts a run, if the policy is a table on the grid.
	player func() player
	table  *table // if the policy is the dynamic program's
}

// method computes a value on any grid.
type method struct {
	run func(*grid) (outcome, error)
	// rough says that the actions change within cells in a way that run does not account for.
	// Rounding then proves nothing, and the error falls only like the step, and unevenly.
	rough bool
}

// result is a method's value for the real problem. Its outcome is that of the pessimistic side.
type result struct {
	outcome
	layout layout
	err    float64
	proven bool // err is a bound
}

func (r *result) accurate() bool { return r.err <= Tolerance*r.value }

// refine runs a method on the grids that suit the problem, until it is accurate or at its limits.
// If ctx ends, it returns the last result whose error is known, if there is one.
func (in *instance) refine(ctx context.Context, f method) (*result, error) {
	m := in.newMeter(ctx)
	s := in.shape(m)
	if err := m.report(); err != nil {
		return nil, err
	}
	if l, ok := s.exactLayout(in.capacity); ok {
		if r, err := in.bothSides(m, f, l); !errors.Is(err, errTooLarge) {
			return r, err
		}
	}
	// Both sides of one grid and the last result are held together.
	m.cells /= 3
	for _, layouts := range s.splitLayouts(in.capacity, f.rough) {
		if r, err := in.extrapolate(m, f, layouts, s.spiked); !errors.Is(err, errTooLarge) {
			return r, err
		}
	}
	return in.bracket(m, f)
}

// bothSides runs a method on a layout. The result is the middle of the two sides' values, and its
// error leaves out that of splitting densities.
func (in *instance) bothSides(m *meter, f method, l layout) (*result, error) {
	defer m.report()
	var sides []outcome
	var rounding float64
	for _, optimistic := range []bool{false, true} {
		g, err := in.newGrid(m, l, optimistic)
		if err != nil {
			return nil, err
		}
		side, err := f.run(g)
		if err != nil {
			return nil, err
		}
		sides, rounding = append(sides, side), max(rounding, g.rounding())
		if !g.sided {
			break
		}
	}
	low, high := sides[0], sides[len(sides)-1]
	r := &result{outcome: low, layout: l}
	r.value = (low.value + high.value) / 2
	r.err = math.Abs(high.value-low.value)/2 + max(low.lost, high.lost) + rounding*high.value
	r.proven = l.scheme == onLattice || l.scheme == roundAll && !f.rough
	return r, nil
}

// bracket rounds all weights up and down, on ever finer grids.
func (in *instance) bracket(m *meter, f method) (last *result, err error) {
	m.planned = 1
	for nodes := 256.0; ; nodes *= 4 {
		l, ok := newLayout(roundAll, in.capacity, in.capacity/nodes)
		if !ok {
			return lastOr(last, errTooLarge)
		}
		r, err := in.bothSides(m, f, l)
		if err == errTooCoarse {
			continue
		} else if err != nil {
			return lastOr(last, err)
		}
		if !r.proven && last != nil {
			r.err = max(r.err, math.Abs(r.value-last.value))
		}
		if r.accurate() && (r.proven || last != nil) {
			return r, nil
		}
		last = r
	}
}

func lastOr(last *result, err error) (*result, error) {
	if last != nil {
		return last, nil
	}
	return nil, err
}

// layouts gives a layout for each level from 0, with about half the step of the one before.
type layouts func(level int) (layout, bool)

// splitLayouts returns the ways to split the densities, best first. Each starts with a step that
// resolves the narrowest density, since coarser grids can agree with each other and all be wrong.
func (s shape) splitLayouts(capacity float64, rough bool) []layouts {
	if !s.hasDensity() {
		return nil
	}
	leastNodes := 32.0
	if s.spiked {
		leastNodes = 1024
	}
	coarsest := min(capacity/leastNodes, s.narrowest)
	// If steps are halved, a jump near the edge of a cell stays equally near on several grids,
	// whose values then share one error. Grids that are not nested avoid that.
	growth := 2.0
	if rough || s.spiked {
		growth = 1.87
	}
	finer := func(cells float64, level int) float64 {
		return math.Ceil(math.Ceil(cells) * math.Pow(growth, float64(level)))
	}
	centred := func(scheme scheme) layouts {
		return func(level int) (layout, bool) {
			return newLayout(scheme, capacity, capacity/(finer(capacity/coarsest, level)+0.5))
		}
	}
	aligned := func(level int) (layout, bool) {
		parts := finer(max(2, s.latticeStep/coarsest), level)
		return alignedLayout(capacity, s.latticeStep, parts)
	}
	switch {
	case !s.hasLattice:
		return []layouts{centred(splitRounded)}
	case s.latticeStep == 0:
		return []layouts{centred(splitAll)}
	}
	return []layouts{aligned, centred(splitRounded)}
}

// extrapolate halves the step of a grid with split densities, and estimates the error from how the
// values move. That takes three grids, and four to stop by choice.
func (in *instance) extrapolate(m *meter, f method, at layouts, spiked bool) (*result, error) {
	const leastOperations = 1e7 // finer grids are safer, and these take milliseconds
	var last *result
	var values, steps []float64
	for level := 0; ; level++ {
		l, ok := at(level)
		if !ok {
			return lastOr(last, errTooLarge)
		}
		// A grid costs up to four times the one before.
		m.planned = []float64{1 + 4 + 16, 1 + 4, 1}[min(level, 2)]
		r, err := in.bothSides(m, f, l)
		if err != nil {
			return lastOr(last, err)
		}
		values, steps = append(values, r.value), append(steps, l.step)
		if level < 2 {
			continue
		}
		value, estimate := limitOf(values, steps, f.rough || spiked)
		if spiked { // the error can then fall more slowly than the step
			estimate *= 4
		}
		estimate = max(estimate, in.slowness(l)*math.Abs(values[level]-values[level-1]))
		// Errors of opposite signs can cancel in the changes, so a very small estimate is not trusted.
		r.value, r.err = max(value, 0), r.err+max(estimate, value*Tolerance/2)
		r.err += in.hiddenKinks(l, r.value)
		if last = r; level > 2 && r.accurate() && in.budget-m.operations > leastOperations {
			return r, nil
		}
	}
}

// slowness is how many times the last change the error can be, if a density has a spike where it
// begins. A grid takes the weights in the first cell for the lightest, which matters where that
// fills the room exactly. If halving the cell divides their probability by q, the changes that are
// still to come add up to 1/(q − 1) of the last.
func (in *instance) slowness(l layout) (factor float64) {
	const margin, spikeBelow = 3, 1.8 // q is 2 or more for a bounded density
	for _, k := range in.kinds {
		lightest, _ := k.Weight.Support()
		if k.copies == 0 || law.IsAtomic(k.Weight) || lightest == 0 && l.scheme == splitAll {
			continue
		}
		q := k.Weight.Below(lightest+2*l.step).Prob / k.Weight.Below(lightest+l.step).Prob
		if q < spikeBelow {
			factor = max(factor, margin/max(q-1, numeric.LastBit))
		}
	}
	return factor
}

// hiddenKinks estimates an error that the changes between grids do not show. On an aligned layout,
// the value at the capacity less some atoms can be extrapolated from two nodes on one side of it.
// If a density begins or ends close to that room, all coarser grids miss it alike.
func (in *instance) hiddenKinks(l layout, value float64) (err float64) {
	if l.scheme != splitAligned {
		return 0
	}
	latticeStep, slack := l.step*float64(l.parts), numeric.Slack(in.capacity)
	own, other := l.room(l.start[0].at), l.room(l.start[1].at)
	from, to := min(own, other, in.capacity)+slack, max(own, other, in.capacity)-slack
	for _, k := range in.kinds {
		if k.copies == 0 || law.IsAtomic(k.Weight) {
			continue
		}
		lightest, heaviest := k.Weight.Support()
		for _, end := range []float64{lightest, heaviest} {
			atoms := max(math.Round((in.capacity-end)/latticeStep), 0) * latticeStep
			if at := end + atoms; at <= from || at >= to {
				continue
			}
			missed := k.Weight.Below(in.capacity - atoms).Prob
			for _, t := range l.start {
				missed -= t.prob * k.Weight.Below(l.room(t.at)-atoms).Prob
			}
			err += math.Abs(missed) * (k.Value + value)
		}
	}
	return err
}

// limitOf estimates the limit of three or more values as the step goes to 0, and its error.
func limitOf(values, steps []float64, rough bool) (limit, err float64) {
	n := len(values) - 1
	change := func(k int) float64 { return values[k] - values[k-1] }
	size := func(k int) float64 { return math.Abs(change(max(k, 1))) }
	secondOrder := func(k int) bool { return k > 1 && math.Abs(change(k-1)/change(k)-4) < 0.3 }
	if !rough && secondOrder(n) && secondOrder(n-1) {
		ratio := steps[n-1] / steps[n]
		return values[n] + change(n)/(ratio*ratio-1), size(n) / 3 // Richardson's extrapolation
	}
	// A kink between nodes makes the values move unevenly, and two of them can agree by chance.
	return values[n], max(3*size(n), 2*size(n-1), size(n-2))
}
