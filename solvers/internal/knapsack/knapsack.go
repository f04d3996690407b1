// Package knapsack solves the ordinary knapsack problem, with an optional price for excess weight.
//
// It starts from the greedy solution and lets items near the break point change, one at a time
// and outwards, keeping only undominated (weight, value) pairs whose linear bound beats the best
// so far: the expanding core of Pisinger (Operations Research 45, 1997). If the pairs fill its memory, it can
// go on by matching them with each subset of the other items, after Horowitz and Sahni (JACM 21, 1974).
// Where the ratios are too close to guide the core, sweeps in order of weight take over, with a bound that
// knows which total weights can be reached.
//
// The search uses integers alone. Whole numbers below 2⁵³ are solved exactly, unless the values of a few
// full loads add up to 2⁶⁰: they are then rounded up, and a result is proven only if it meets an exact bound.
// Other numbers are first put on a grid, and solved to fractionGap.
package knapsack

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// fractionGap is the relative gain that is not worth a search when the numbers are not whole, since rounding could explain it.
const fractionGap = 1e-11

// Item is a type. Its value is positive, unless Min is Max or it is in a group.
type Item struct {
	Value, Weight float64
	Min, Max      int // the least and the most copies, below 2³¹
}

// Problem maximises Σ value, less Penalty + Price·(Σ weight − Capacity) if the load does not fit.
// An infinite Price forbids excess.
type Problem struct {
	Items          []Item
	Capacity       float64
	Price, Penalty float64
}

// Limits lets the search stop early. The zero value asks for a proof.
type Limits struct {
	Gap    float64 // stop when the optimum is proven to be at most 1 + Gap times the answer
	States int     // stop after this many states; 0 means never
}

// Result is the best solution found.
type Result struct {
	Counts []int
	Value  float64 // the objective of the counts
	Error  float64 // how far Value was rounded to fit a float64
	Bound  float64 // no counts are worth more
	Proven bool    // the search left out nothing that could be better
	States int     // the work that it took
}

// Whole reports whether the value and the weight of every item that may be worth packing are whole numbers below 2⁵³.
func (p Problem) Whole() bool {
	for _, item := range p.Items {
		if (item.Min > 0 || p.useful(item)) && !(numeric.IsWhole(item.Value) && numeric.IsWhole(item.Weight)) {
			return false
		}
	}
	return true
}

func (p Problem) allowsExcess() bool { return !math.IsInf(p.Price, 1) }

// useful reports whether an item fits alone, or is worth more than the excess that it causes alone.
func (p Problem) useful(item Item) bool {
	return numeric.Fits(item.Weight, p.Capacity) || item.Value >= p.Price*(item.Weight-p.Capacity)
}

// Solve searches until it has a proof, until ctx ends or until it reaches a limit.
// Unless the problem is Whole, it also stops when its memory is full. It returns NoLoad if the least
// counts are too heavy.
func Solve(ctx context.Context, p Problem, limits Limits) Result {
	whole := p.Whole()
	if !whole {
		limits.Gap = max(limits.Gap, fractionGap)
	}
	// The best load either fits or overflows, and each case is a knapsack problem without a penalty.
	least := make([]int, len(p.Items))
	for i, item := range p.Items {
		least[i] = item.Min
	}
	var cases []Problem
	_, leastWeight := p.totals(least)
	if weight, _ := leastWeight.Float64(); numeric.Fits(weight, p.Capacity) {
		cases = append(cases, Problem{Items: p.Items, Capacity: p.Capacity, Price: math.Inf(1)})
	}
	if p.allowsExcess() {
		cases = append(cases, p)
	}
	if len(cases) == 0 {
		return NoLoad()
	}
	r := Result{Counts: least, Bound: math.Inf(-1), Proven: true}
	value := p.objective(least)
	roundedBound := new(big.Rat).Set(value) // of the cases whose whole values did not fit the grid
	for _, c := range cases {
		g := newGrid(c)
		s := newSearch(ctx, g, limits, g.units(value))
		allowed := s.steps
		s.run(whole)
		r.States += allowed - s.steps
		counts := s.counts()
		if worth := p.objective(counts); worth.Cmp(value) > 0 {
			r.Counts = counts
			value = worth
		}
		bound := g.objective(s.bound)
		if whole && g.rounded {
			if !c.allowsExcess() {
				bound = slices.MinFunc([]*big.Rat{bound, c.linearBound(s)}, (*big.Rat).Cmp)
			}
			if bound.Cmp(roundedBound) > 0 {
				roundedBound = bound
			}
		}
		r.Bound = max(r.Bound, roundUp(bound))
		r.Proven = r.Proven && s.bound == s.bestValue
	}
	r.Proven = r.Proven && roundedBound.Cmp(value) <= 0
	r.Value, _ = value.Float64()
	rounding := new(big.Rat).Sub(value, rational(r.Value))
	r.Error = roundUp(rounding.Abs(rounding))
	r.Bound = max(r.Bound, r.Value)
	return r
}

// linearBound returns Dantzig's bound for a Whole problem that forbids excess, from the items' own numbers
// and not the grid's. It holds at any price of weight, so the order of the rounded ratios does not matter.
func (p Problem) linearBound(s *search) *big.Rat {
	price := new(big.Rat)
	if s.taken < len(s.bundles) {
		item := p.Items[s.bundles[s.taken].item]
		price.Quo(rational(item.Value), rational(item.Weight))
	}
	_, forcedWeight := p.totals(s.forced)
	bound := new(big.Rat).Sub(rational(numeric.Steps(p.Capacity, 1)), forcedWeight)
	bound.Mul(bound, price)
	bound.Add(bound, s.offset)
	for _, b := range s.bundles {
		item := p.Items[b.item]
		gain := new(big.Rat).Mul(price, rational(item.Weight))
		gain.Sub(rational(item.Value), gain)
		if gain.Sign() > 0 {
			bound.Add(bound, gain.Mul(gain, big.NewRat(int64(b.copies), 1)))
		}
	}
	return bound.SetInt(new(big.Int).Div(bound.Num(), bound.Denom()))
}

// totals returns the exact value and weight of the counts.
func (p Problem) totals(counts []int) (value, weight *big.Rat) {
	const precision = 512 // bits, enough for any sum of numbers from 1e-30 to 1e30
	sum := func(of func(Item) float64) *big.Rat {
		total := new(big.Float).SetPrec(precision)
		term := new(big.Float).SetPrec(precision)
		for i, count := range counts {
			if count > 0 {
				total.Add(total, term.Mul(big.NewFloat(float64(count)), big.NewFloat(of(p.Items[i]))))
			}
		}
		exact, _ := total.Rat(nil)
		return exact
	}
	return sum(func(item Item) float64 { return item.Value }), sum(func(item Item) float64 { return item.Weight })
}

// objective returns the exact worth of counts that the search has found.
func (p Problem) objective(counts []int) *big.Rat {
	value, weight := p.totals(counts)
	load, _ := weight.Float64()
	if !p.allowsExcess() || numeric.Fits(load, p.Capacity) {
		return value
	}
	return value.Sub(value, p.charge(weight))
}

// charge returns what a load that does not fit costs.
func (p Problem) charge(weight *big.Rat) *big.Rat {
	charge := new(big.Rat).Sub(weight, rational(p.Capacity))
	charge.Mul(charge, rational(p.Price))
	return charge.Add(charge, rational(p.Penalty))
}
