package sequential

import (
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// maxBisectedAtoms is the most atoms of a weight revealed Before for which Replan finds the exact
// switch points. Each atom has its own, and each of those takes tens of plans.
const maxBisectedAtoms = 16

// tooCoarse reports whether the value of a plan can jump between a weight held and its nearest level.
func (t *task) tooCoarse(levels []float64, step float64) bool {
	if t.Capacity == 0 {
		return false
	}
	spacing := t.Capacity / ReplanLevels
	if step > 0 {
		return len(levels) <= int(numeric.Steps(t.Capacity, step))
	}
	for i, item := range t.Items {
		if t.atomic[i] || item.Weight.Moments().Variance < spacing*spacing {
			return true
		}
	}
	return false
}

// heldStep returns the step of the lattice on which every weight held lies, or 0 if there is none.
func (t *task) heldStep() float64 {
	g, ok := t.lattice()
	if !ok {
		return 0
	}
	return g.step
}

// bisectedChoices finds the weights held at which the choice changes between neighbouring levels.
func (r *replanner) bisectedChoices(levels []float64) []choice {
	step := r.step
	top := r.Capacity
	if step > 0 {
		top = min(numeric.Steps(r.Capacity, step)*step, r.Capacity)
	}
	levels = slices.Concat(levels, r.fewWeightsHeld(), []float64{top})
	slices.Sort(levels)

	var choices []choice
	var bisect func(lo, hi float64)
	bisect = func(lo, hi float64) {
		below := r.maxWeightAt(lo)
		if below == r.maxWeightAt(hi) || r.err != nil {
			return
		}
		middle := (lo + hi) / 2
		if hi-lo <= max(1.5*step, differenceRounding*r.Capacity) { // no other load lies between
			choices = append(choices, choice{middle, below})
			return
		}
		if step > 0 {
			middle = math.Round(middle/step) * step
		}
		bisect(lo, middle)
		bisect(middle, hi)
	}
	for k := 1; k < len(levels); k++ {
		bisect(levels[k-1], levels[k])
	}
	return append(choices, choice{r.Capacity, r.maxWeightAt(top)})
}

// fewWeightsHeld returns the weights that fit and can be held when the item is offered, or nil if
// there are more than ReplanLevels. A choice may hold at one of them and at neither level beside it.
func (r *replanner) fewWeightsHeld() []float64 {
	held := []float64{0}
	for i, atoms := range r.atoms[:r.item] {
		if !r.atomic[i] || len(atoms) > ReplanLevels {
			return nil
		}
		for _, before := range held { // the range does not see what is appended
			for _, atom := range atoms {
				if after := before + atom.At; after >= 0 && after <= r.Capacity {
					held = append(held, after)
				}
			}
		}
		slices.Sort(held)
		held = slices.CompactFunc(held, func(a, b float64) bool { return atMost(max(a, b), min(a, b)) })
		if len(held) > ReplanLevels {
			return nil
		}
	}
	return held
}

// maxWeightAt returns the greatest weight at which the plan takes the item, or skipped. A weight
// that is revealed Before must have fewAtoms.
func (r *replanner) maxWeightAt(held float64) float64 {
	plan := r.plan(held)
	if r.Reveal == After {
		if r.err != nil || plan.Counts[0] == 0 {
			return skipped
		}
		return math.Inf(1)
	}
	// Past the capacity the value falls in a straight line, so the limit has a closed form there.
	breakEven := plan.Value - r.Items[r.item].Value
	limit := math.Inf(-1)
	if surplus := r.valueJustPast() - breakEven; surplus > 0 {
		limit = r.Capacity - held + surplus/r.OverflowCost
	}
	atoms := r.fewAtoms
	// A plan is worth no more with more weight held, so the atoms that are taken come first.
	taken := sort.Search(len(atoms), func(k int) bool {
		after := held + atoms[k]
		if atMost(after, r.Capacity) {
			return r.plan(after).Value < breakEven
		}
		return atoms[k] > limit
	})
	switch taken {
	case 0:
		return skipped
	case len(atoms):
		return math.Inf(1)
	}
	return atoms[taken-1]
}
