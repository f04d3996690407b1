package adaptive

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// optimumBound returns a quick upper bound on the optimal value in a state.
func optimumBound(kinds []kind, start State) float64 {
	bound := start.Held + gainBound(kinds, start.Remaining)
	loss, ok := leastLoss(kinds, start)
	if ok {
		total := start.Held + kinds[len(kinds)-1].rate()*start.Remaining
		bound = min(bound, total-loss+fallbackRounding*total)
	}
	return bound * (1 + fallbackRounding)
}

// gainBound bounds what any policy can expect to gain from a capacity C.
//
// Count an item with an independent value as using min(W, t), for any t, and one with a unit value as using W if it fits.
// A run uses at most C + t, so by Wald's identity it gains at most that times the best ratio of gain to use.
func gainBound(kinds []kind, capacity float64) float64 {
	const ratio, tries = 0.7, 120 // caps down to 1e-18 of the capacity
	unit := 0.0
	for _, k := range kinds {
		unit = max(unit, k.UnitValue)
	}
	if !slices.ContainsFunc(kinds, func(k kind) bool { return k.Value != nil }) {
		return unit * capacity
	}
	bound := math.Inf(1)
	limit := capacity
	if capacity == 0 { // any positive cap will do
		limit = kinds[0].meanWeight
	}
	for range tries {
		rate := unit
		for _, k := range kinds {
			if k.Value != nil {
				use := k.Weight.Below(limit).Moment + limit*k.Weight.Above(limit).Prob
				rate = max(rate, k.meanValue/use)
			}
		}
		bound = min(bound, rate*(capacity+limit))
		if rate*capacity >= bound { // a lower cap only raises the rate
			break
		}
		limit *= ratio
	}
	return bound
}

// leastLoss bounds from below how far any policy falls short of s, the held value plus the remaining capacity at the best rate.
// It reports false if the kinds are too many, or too light for its cells.
//
// Stopping loses the remaining capacity, an insert loses what it earns below the best rate, and an overflow loses at least
// the least s that can be reached. The recursion on these losses takes the more favourable cell wherever two are possible.
func leastLoss(kinds []kind, start State) (loss float64, ok bool) {
	stride := 0.0
	leastRate := math.Inf(1)
	for _, k := range kinds {
		stride = max(stride, k.stride(start.Remaining))
		leastRate = min(leastRate, k.leastRate(start.Remaining))
	}
	planned := min(start.Remaining, plannedStrides*stride)
	if planned == 0 {
		return 0, false
	}
	step := planned / fallbackCells
	rate := kinds[len(kinds)-1].rate()
	celled := celledKinds(kinds, step)
	if len(celled) < len(kinds) {
		return 0, false
	}
	stake := start.Held + min(leastRate, rate)*start.Remaining
	lastCell := -gainBound(kinds, step)
	losses := []float64{lastCell}
	lesser := make([]float64, fallbackCells) // of two neighbouring cells, from the top down
	fits := make([]float64, len(kinds))      // the chance of a weight that fits from anywhere in the cell
	surplus := make([]float64, len(kinds))   // and the change in s that comes with those weights
	for cell := 1; cell <= fallbackCells; cell++ {
		remaining := float64(cell) * step
		at := fallbackCells - cell
		least := rate * remaining
		for i, k := range celled {
			if cell <= len(k.mass) {
				fits[i] += k.mass[cell-1]
				surplus[i] += k.surplus[cell-1]
			}
			option := stake*(1-fits[i]) - surplus[i] + kernel.Dot(k.mass[1:min(len(k.mass), cell)], lesser[at+1:])
			if cell < len(k.mass) { // these weights may fit or not
				landing := lastCell + (rate-kinds[i].UnitValue)*remaining
				if kinds[i].Value != nil {
					landing -= kinds[i].meanValue
				}
				option += k.mass[cell] * min(landing-stake, 0)
			}
			stay := k.mass[0]
			least = min(least, option/(1-stay), option+stay*losses[cell-1])
		}
		lesser[at] = min(least, losses[cell-1])
		losses = append(losses, least)
	}
	if planned < start.Remaining { // until the planned part is entered, no insert raises the mean of s
		return slices.Min(losses[fallbackCells-int(stride/step)-1:]), true
	}
	return losses[fallbackCells], true
}

// leastRate returns the least value for a unit of weight that an item which fits in a capacity can bring.
func (k kind) leastRate(capacity float64) float64 {
	if k.Value == nil {
		return k.UnitValue
	}
	leastValue, _ := k.Value.Support()
	_, greatestWeight := k.Weight.Support()
	return leastValue / min(greatestWeight, capacity)
}
