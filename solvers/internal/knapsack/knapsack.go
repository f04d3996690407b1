// Package knapsack solves the ordinary knapsack problem, with an optional price for excess weight.
//
// It starts from the greedy solution and lets items near the break point change, one at a time
// and outwards, keeping only undominated (weight, value) pairs whose linear bound beats the best
// so far: the expanding core of Pisinger (Operations Research 45, 1997). Weights need not be whole.
package knapsack

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Item is a type with a positive value.
type Item struct {
	Value, Weight float64
	Max           int
}

// Problem maximises Σ value − Price·(Σ weight − Capacity)⁺. An infinite Price forbids excess.
type Problem struct {
	Items    []Item
	Capacity float64
	Price    float64
}

// Result is the best solution found. Bound equals Value, up to 1e-11 relative, if the search finished.
type Result struct {
	Counts       []int
	Value, Bound float64
}

// maxStates bounds the memory at about 300 MB.
const maxStates = 1 << 21

// bundle is 1, 2, 4, … copies of an item, taken together or not at all.
type bundle struct {
	item, copies         int
	value, weight, ratio float64
}

type state struct {
	weight, value float64
	changes       int32 // the last link of its list of changes to the greedy solution
}

// link says that a bundle was flipped. Link 0 ends every list.
type link struct{ bundle, previous int32 }

type search struct {
	Problem
	bundles      []bundle
	left, right  int // the bundles in [left, right) have been allowed to change
	states, next []state
	links        []link
	best         state
	bestValue    float64
	unit         float64 // every objective value is a multiple of this, or it is 0
}

// Solve searches until it has a proof, until ctx is done, or until it has made maxSteps states or filled its memory.
func Solve(ctx context.Context, p Problem, maxSteps int) Result {
	s := newSearch(p)
	taken := 0
	for ; taken < len(s.bundles); taken++ {
		b := s.bundles[taken]
		if b.ratio < p.Price && !numeric.Fits(s.best.weight+b.weight, p.Capacity) {
			break
		}
		s.best.weight, s.best.value = s.best.weight+b.weight, s.best.value+b.value
	}
	greedy := s.best
	s.left, s.right, s.states, s.bestValue = taken, taken, []state{greedy}, s.objective(greedy)
	breakRatio := s.addRatio()
	ceiling := greedy.value + (s.Capacity-greedy.weight)*breakRatio // Dantzig's bound, if greedy fits

	for turn, steps := 0, 0; len(s.states) > 0 && (s.left > 0 || s.right < len(s.bundles)); turn++ {
		if steps += len(s.states); steps > maxSteps || len(s.states) > maxStates || !s.makeRoom() || ctx.Err() != nil {
			break
		}
		index, sign := s.right, 1.0
		if s.right == len(s.bundles) || turn%2 == 1 && s.left > 0 {
			index, sign = s.left-1, -1
		}
		s.left, s.right = min(s.left, index), max(s.right, index+1)
		if b := s.bundles[index]; s.promising(ceiling - math.Abs(b.value-breakRatio*b.weight)) {
			s.branch(index, sign)
		}
	}
	return s.result(taken)
}

func newSearch(p Problem) *search {
	s := &search{Problem: p, links: []link{{}}}
	var values, weights []float64
	for i, item := range p.Items {
		values, weights = append(values, item.Value), append(weights, item.Weight)
		for copies, left := 1, item.Max; left > 0; copies *= 2 {
			copies = min(copies, left)
			left -= copies
			s.bundles = append(s.bundles, bundle{i, copies, item.Value * float64(copies), item.Weight * float64(copies), item.Value / item.Weight})
		}
	}
	slices.SortStableFunc(s.bundles, func(a, b bundle) int { return cmp.Compare(b.ratio, a.ratio) })
	if math.IsInf(p.Price, 1) {
		s.unit, _ = numeric.CommonStep(values...)
		if step, ok := numeric.CommonStep(weights...); ok && step > 0 {
			s.Capacity = min(p.Capacity, numeric.Steps(p.Capacity, step)*step)
		}
	}
	return s
}

func (s *search) objective(at state) float64 {
	if numeric.Fits(at.weight, s.Capacity) {
		return at.value
	}
	return at.value - s.Price*(at.weight-s.Capacity)
}

func (s *search) addRatio() float64 {
	if s.right == len(s.bundles) {
		return 0
	}
	return s.bundles[s.right].ratio
}

// bound fills spare room at the best ratio still outside, or sheds excess at the least still inside.
func (s *search) bound(at state) float64 {
	if numeric.Fits(at.weight, s.Capacity) {
		return at.value + (s.Capacity-at.weight)*s.addRatio()
	}
	shed := s.Price
	if s.left > 0 {
		shed = min(shed, s.bundles[s.left-1].ratio)
	}
	return at.value - (at.weight-s.Capacity)*shed
}

func (s *search) promising(bound float64) bool {
	rounding := 1e-11 * max(math.Abs(s.bestValue), s.unit)
	return bound > s.bestValue+max(rounding, s.unit-rounding)
}

// branch merges the states with their copies in which a bundle is flipped. Both rise in weight and value.
func (s *search) branch(index int, sign float64) {
	weight, value := sign*s.bundles[index].weight, sign*s.bundles[index].value
	s.next = s.next[:0]
	richest := math.Inf(-1)
	for kept, flipped := 0, 0; kept < len(s.states) || flipped < len(s.states); {
		var at state
		isFlipped := flipped < len(s.states) && (kept == len(s.states) || s.states[flipped].weight+weight < s.states[kept].weight)
		if isFlipped {
			at = state{s.states[flipped].weight + weight, s.states[flipped].value + value, s.states[flipped].changes}
			flipped++
		} else {
			at = s.states[kept]
			kept++
		}
		if at.value <= richest {
			continue
		}
		richest = at.value
		if !s.promising(s.bound(at)) {
			continue
		}
		if isFlipped {
			s.links = append(s.links, link{int32(index), at.changes})
			at.changes = int32(len(s.links) - 1)
		}
		if objective := s.objective(at); objective > s.bestValue {
			s.best, s.bestValue = at, objective
		}
		if last := len(s.next) - 1; last >= 0 && s.next[last].weight == at.weight {
			s.next = s.next[:last]
		}
		s.next = append(s.next, at)
	}
	s.states, s.next = s.next, s.states
}

// makeRoom drops the links that no state uses once there are many, and reports whether that freed enough.
func (s *search) makeRoom() bool {
	if len(s.links) < 4*maxStates {
		return true
	}
	moved := make([]int32, len(s.links))
	moved[s.best.changes] = 1
	for _, at := range s.states {
		moved[at.changes] = 1
	}
	for i := len(s.links) - 1; i > 0; i-- {
		moved[s.links[i].previous] |= moved[i]
	}
	moved[0] = 0
	kept := s.links[:1]
	for i, l := range s.links {
		if moved[i] != 0 {
			moved[i], kept = int32(len(kept)), append(kept, link{l.bundle, moved[l.previous]})
		}
	}
	s.links, s.best.changes = kept, moved[s.best.changes]
	for i := range s.states {
		s.states[i].changes = moved[s.states[i].changes]
	}
	return len(kept) < 3*maxStates
}

func (s *search) result(taken int) Result {
	r := Result{Counts: make([]int, len(s.Items)), Value: s.bestValue, Bound: s.bestValue}
	for _, b := range s.bundles[:taken] {
		r.Counts[b.item] += b.copies
	}
	for at := s.best.changes; at != 0; at = s.links[at].previous {
		index := int(s.links[at].bundle)
		if b := s.bundles[index]; index < taken {
			r.Counts[b.item] -= b.copies
		} else {
			r.Counts[b.item] += b.copies
		}
	}
	for _, at := range s.states {
		if bound := s.bound(at); s.promising(bound) {
			r.Bound = max(r.Bound, bound)
		}
	}
	return r
}
