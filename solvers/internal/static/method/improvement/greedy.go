package improvement

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// aversions are the safety margins, in standard deviations, that the greedy orders suppose: usual, none and extreme.
var aversions = []float64{1.5, 0, 6}

// greedyFills returns vectors that take types in falling order of value over mean + aversion·variance,
// each as far along its order as pays.
func (s Search) greedyFills() [][]int {
	in := s.Instance
	weights := in.Risk.Weights()
	var variance, mean float64
	for _, w := range weights {
		variance += w.Variance
		mean += w.Mean
	}
	// A margin of z·σ on a typical full load costs about z/2σ for each unit of variance.
	perDeviation := 0.0
	if typical := variance / mean * in.Risk.Capacity().Mean; typical > 0 {
		perDeviation = 0.5 / math.Sqrt(typical)
	}
	var orders, fills [][]int
	for _, z := range aversions {
		if len(fills) > 0 && s.Context.Err() != nil {
			break
		}
		order := make([]int, len(weights))
		cost := make([]float64, len(weights))
		for i, w := range weights {
			order[i] = i
			cost[i] = (w.Mean + z*perDeviation*w.Variance) / max(in.Values[i], 0) // what earns nothing comes last
		}
		slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(cost[i], cost[j]), i-j) })
		if !slices.ContainsFunc(orders, func(other []int) bool { return slices.Equal(order, other) }) {
			orders = append(orders, order)
			fills = append(fills, s.fill(order))
		}
	}
	return fills
}

// fill takes items along an order. Under rules it adds to the base one type at a time, as far as they allow and it pays.
func (s Search) fill(order []int) []int {
	if s.Instance.Rules.Free() {
		return fillAlong(s.Instance, s.Score, order)
	}
	counts := slices.Clone(s.Base)
	for _, i := range order {
		if s.Context.Err() == nil {
			_, most := s.choices(counts, i, 0)
			counts[i] = peak(s.Score, counts, i, counts[i], most)
		}
	}
	return counts
}

// fillAlong takes the best number of items from the front of an order.
func fillAlong(in *problem.Instance, score Scorer, order []int) []int {
	counts := make([]int, len(order))
	take := func(total int) []int {
		for _, i := range order {
			counts[i] = 0
			if in.Values[i] > 0 {
				counts[i] = min(total, in.Rules.Most(i))
			}
			total -= counts[i]
		}
		return counts
	}
	byTotal := func(total []int, floor Rating) Rating { return score(take(total[0]), floor) }
	bestBetween := func(lo, hi int) int { return peak(byTotal, []int{0}, 0, lo, hi) }

	full := itemsThatFill(in, order)
	lo, hi := full/2, full+full/4+1
	best := bestBetween(lo, hi)
	if best == lo {
		best = bestBetween(0, lo)
	}
	for best == hi && hi < rules.MaxCopies {
		best = bestBetween(hi, 2*hi)
		hi *= 2
	}
	return take(best)
}

// itemsThatFill returns the number of items from the front of an order whose mean weights fill the knapsack.
func itemsThatFill(in *problem.Instance, order []int) int {
	items := 0
	room := in.Risk.Capacity().Mean
	for _, i := range order {
		copies, mean := in.Rules.Most(i), in.Risk.Weights()[i].Mean
		if mean*float64(copies) > room {
			return items + int(room/mean)
		}
		items += copies
		room -= mean * float64(copies)
	}
	return items
}
