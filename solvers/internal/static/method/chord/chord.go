// Package chord maximises the value of a load subject to mean + z·√variance ≤ capacity, which is the chance
// constraint on normal weights.
//
// On an interval of the deviation, the chord of the square root turns the constraint into an ordinary knapsack.
// The search solves such knapsacks, and splits an interval at the deviation of a load that fits only under the chord.
// docs/theory/knapsacks.md has the argument.
package chord

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/knapsack"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	statesPerNode = work.PerNode / work.PerState
	// effortGrowth multiplies the nodes for a knapsack that is tried again, so that the failed tries cost little.
	effortGrowth = 4
	// narrowest is the least part of its upper end that a split takes off an interval. Below it the chord's error is rounding.
	narrowest = 1e-9
)

// Item is a type. Only its value may be negative.
type Item struct {
	Value, Mean, Variance float64
	Min, Max              int
}

// Problem has the constraint Σ mean + Z·√(Σ variance) ≤ Capacity, with a positive Z.
type Problem struct {
	Items       []Item
	Groups      []knapsack.Group
	Z, Capacity float64
}

// interval holds the loads whose deviation is from lo to hi.
type interval struct {
	lo, hi float64
	bound  float64 // on the value of the feasible ones
	effort int     // the nodes that its knapsack may take next
}

// search offers loads until none above the target is left.
func (p Problem) search(t *engine.Turn) {
	open := []interval{{hi: p.greatestDeviation(), bound: math.Inf(1), effort: 1}}
	stuck := math.Inf(-1) // the bound of the intervals that no split can lower
	for len(open) > 0 {
		at := open[0]
		open = open[1:]
		at.effort = min(at.effort, t.Allowance())
		nodes := at.effort
		found := p.solveInterval(t, at, nodes*statesPerNode)
		if found.Counts != nil {
			t.Offer(found.Counts)
		}
		at.bound = min(at.bound, found.Bound)
		deviation := p.deviation(found.Counts)
		turnedDown := found.Value > t.Value()+rounding*math.Abs(found.Value)
		switch {
		case at.bound <= t.Target(): // the interval is settled
		case turnedDown && min(deviation-at.lo, at.hi-deviation) > narrowest*at.hi:
			low, high := at, at
			low.hi = deviation
			high.lo = deviation
			open = append(open, low, high)
		case turnedDown || found.Proven: // rounding or a relaxed rule keeps the bound up
			stuck = max(stuck, at.bound)
		default:
			at.effort *= effortGrowth
			open = append(open, at)
		}
		slices.SortStableFunc(open, func(a, b interval) int { return cmp.Compare(b.bound, a.bound) })
		bound := stuck
		if len(open) > 0 {
			bound = max(bound, open[0].bound)
		}
		t.Prove(bound)
		if len(p.Groups) > 0 { // setting up many groups can take more than the effort
			nodes = max(nodes, min(found.States/statesPerNode, t.NodesLeft()/2))
		}
		if !t.Spend(float64(nodes)) {
			return
		}
	}
}

// deviation returns the standard deviation of a load.
func (p Problem) deviation(counts []int) float64 {
	variance := 0.0
	for i, count := range counts {
		variance += float64(count) * p.Items[i].Variance
	}
	return math.Sqrt(variance)
}

// greatestDeviation returns a positive number that the deviation of no feasible load exceeds.
func (p Problem) greatestDeviation() float64 {
	const leastNormal = 0x1p-1022 // keeps the chord's slope finite
	all := make([]int, len(p.Items))
	for i, item := range p.Items {
		all[i] = item.Max
	}
	return max(min(p.deviation(all), p.Capacity/p.Z)*(1+rounding), leastNormal)
}
