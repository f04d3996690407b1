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

// sizesWith returns each type's mean weight with its share of a margin of z standard deviations.
func (s Search) sizesWith(z float64) []float64 {
	weights := s.Instance.Risk.Weights()
	var variance, mean float64
	for _, w := range weights {
		variance += w.Variance
		mean += w.Mean
	}
	// A margin of z·σ on a typical full load costs about z/2σ for each unit of variance.
	perDeviation := 0.0
	if typical := variance / mean * s.Instance.Risk.Capacity().Mean; typical > 0 {
		perDeviation = 0.5 / math.Sqrt(typical)
	}
	sizes := make([]float64, len(weights))
	for i, w := range weights {
		sizes[i] = w.Mean + z*perDeviation*w.Variance
	}
	return sizes
}

// byEfficiency returns the types in falling order of value over size.
func (s Search) byEfficiency(sizes []float64) []int {
	order := make([]int, len(sizes))
	cost := make([]float64, len(sizes))
	for i, size := range sizes {
		order[i] = i
		cost[i] = size / max(s.Instance.Values[i], 0) // what earns nothing comes last
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(cost[i], cost[j]), i-j) })
	return order
}

// greedyFills returns loads that take the most efficient items for as long as that pays, one for
// each aversion that makes a difference.
func (s Search) greedyFills() [][]int {
	var orders, fills [][]int
	var m *mover
	if !s.Instance.Rules.Free() {
		m = newMover(s.Instance, s.Base)
	}
	for _, z := range aversions {
		if len(fills) > 0 && s.Context.Err() != nil {
			break
		}
		sizes := s.sizesWith(z)
		if m != nil {
			if !slices.Equal(sizes, m.sizes) {
				m.measureBy(sizes)
				fills = append(fills, s.fillUnderRules(m))
			}
			continue
		}
		order := s.byEfficiency(sizes)
		if !slices.ContainsFunc(orders, func(other []int) bool { return slices.Equal(order, other) }) {
			orders = append(orders, order)
			fills = append(fills, fillAlong(s.Instance, s.Score, order))
		}
	}
	return fills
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
