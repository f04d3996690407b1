// Package chord maximises the value of a load subject to mean + z·√variance ≤ capacity, which is the chance
// constraint on normal weights.
//
// On an interval of the deviation, the chord of the square root turns the constraint into an ordinary knapsack.
// The search solves such knapsacks, and splits an interval at the deviation of a load that fits only under the chord.
// docs/bounds.md has the argument.
package chord

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// statesPerNode is how many states of an ordinary knapsack count as one node.
	statesPerNode = 1000
	// effortGrowth multiplies the nodes for a knapsack that is tried again, so that the failed tries cost little.
	effortGrowth = 4
	// narrowest is the least part of its upper end that a split takes off an interval. Below it the chord's error is rounding.
	narrowest = 1e-9
)

// Item is a type. None of its numbers is negative.
type Item struct {
	Value, Mean, Variance float64
	Max                   int
}

// Problem has the constraint Σ mean + Z·√(Σ variance) ≤ Capacity, with a positive Z.
type Problem struct {
	Items       []Item
	Z, Capacity float64
}

// Judge keeps the best load. It alone decides which loads are feasible.
type Judge interface {
	// Offer shows it a load, as counts by item.
	Offer(counts []int)
	// Best returns the value of the best feasible load that it has seen.
	Best() float64
	// Target returns the value that a load must exceed to be worth finding. It never falls.
	Target() float64
}

// Limits end the search without a proof.
type Limits struct {
	Gap   float64 // the relative distance from its optimum within which a knapsack is solved
	Nodes int     // the most work to do, counting every state that a knapsack was allowed
}

// Result says how far the search came.
type Result struct {
	Bound float64 // no feasible load above the target is worth more; −∞ if none is left
	Nodes int
}

// interval holds the loads whose deviation is from lo to hi.
type interval struct {
	lo, hi float64
	bound  float64 // on the value of the feasible ones
	effort int     // the nodes that its knapsack may take next
}

// Search offers loads until none above the judge's target is left, until ctx ends or until it reaches a limit.
func Search(ctx context.Context, p Problem, judge Judge, limits Limits) Result {
	r := Result{Bound: math.Inf(-1)}
	open := []interval{{hi: p.greatestDeviation(), bound: math.Inf(1), effort: 1}}
	for len(open) > 0 {
		slices.SortStableFunc(open, func(a, b interval) int { return cmp.Compare(b.bound, a.bound) })
		at := open[0]
		if at.bound <= judge.Target() {
			break
		}
		if r.Nodes >= limits.Nodes || ctx.Err() != nil {
			r.Bound = max(r.Bound, at.bound)
			break
		}
		open = open[1:]
		at.effort = min(at.effort, limits.Nodes-r.Nodes)
		r.Nodes += at.effort
		found := solveAbove(ctx, p.underChord(at), judge.Target(), limits.Gap, at.effort*statesPerNode)
		if found.Counts != nil {
			judge.Offer(found.Counts)
		}
		at.bound = min(at.bound, found.Bound)
		deviation := p.deviation(found.Counts)
		turnedDown := found.Value > judge.Best()*(1+rounding)
		switch {
		case at.bound <= judge.Target(): // the interval is settled
		case turnedDown && min(deviation-at.lo, at.hi-deviation) > narrowest*at.hi:
			low, high := at, at
			low.hi = deviation
			high.lo = deviation
			open = append(open, low, high)
		case turnedDown || found.Proven: // only rounding keeps the bound up, and no split would lower it
			r.Bound = max(r.Bound, at.bound)
		default:
			at.effort *= effortGrowth
			open = append(open, at)
		}
	}
	return r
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
