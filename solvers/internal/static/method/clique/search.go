package clique

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// stepsPerNode is how many visits to a vertex take about as long as one of the engine's nodes.
const stepsPerNode = 12_000

// spareRoom is the share of the room that a cover must leave for the capacity to count as slack.
const spareRoom = 0.5

// looseFill is the share of the capacity below which the best load shows it to be loose.
const looseFill = 0.7

// search adds one vertex after another to the least load of the box, depth first.
type search struct {
	*engine.Turn
	capacity capacity
	cover    *cover
	others   rules.Rules // all but the conflicts

	riskOnlyRises   bool    // no vertex can lower the risk
	evaluationSteps int     // the work of evaluating a load
	rounding        float64 // more than the error of any sum of values

	counts  []int // of the partial load
	lo, hi  []int // scratch for narrowing
	terms   []load.Term
	levels  []level // by depth
	stopped bool
}

// level is the memory of one depth of the search.
type level struct{ candidates, branches set }

// totals are the sums over a partial load.
type totals struct{ gross, size, variance float64 }

func newSearch(t *engine.Turn) *search {
	s := &search{Turn: t, capacity: newCapacity(t.Instance, t.Box), others: *t.Rules}
	bestSize := 0.0
	for _, term := range t.Best().Terms {
		bestSize += float64(term.Count) * s.capacity.sizes[term.Type]
	}
	loose := bestSize > 0 && bestSize < looseFill*s.capacity.soft
	s.cover = newCover(newGraph(t.Instance, t.Box, s.capacity.sizes, loose))
	s.others.Excludes = nil
	s.counts = slices.Clone(t.Box.Least)
	s.lo, s.hi = make([]int, t.Types()), make([]int, t.Types())
	s.riskOnlyRises = !slices.ContainsFunc(s.cover.vertices, func(v vertex) bool {
		return t.Risk.MayLower(v.item)
	})
	s.evaluationSteps = stepsPerNode / 100
	if t.Laws() != nil || t.CountsOverflows() != nil {
		s.evaluationSteps = stepsPerNode / 10
	}
	return s
}

func (s *search) run() {
	const sumError = 1e-14
	var least totals
	for i, count := range s.counts {
		least.gross += float64(count) * s.Values[i]
		least.size += float64(count) * s.capacity.sizes[i]
		least.variance += float64(count) * s.Risk.Weights()[i].Variance
		s.rounding += sumError * float64(s.Box.Most[i]) * math.Abs(s.Values[i])
	}
	for v := range s.cover.vertices {
		s.level(0).candidates.add(v)
	}
	s.explore(0, least)
	if !s.stopped && s.Ctx.Err() == nil {
		s.Prove(math.Inf(-1))
		s.Spend(max(float64(s.cover.steps)/stepsPerNode, 1))
	}
}

func (s *search) level(depth int) level {
	if n := len(s.cover.vertices); depth == len(s.levels) {
		s.levels = append(s.levels, level{newSet(n), newSet(n)})
	}
	return s.levels[depth]
}

// explore offers every wanted load that adds some of a depth's candidates to the partial load.
func (s *search) explore(depth int, sum totals) {
	if s.cover.steps >= stepsPerNode {
		s.cover.steps -= stepsPerNode
		s.stopped = !s.Spend(1)
	}
	here := s.level(depth)
	if s.stopped || s.overfills(sum.size, sum.variance) || !s.narrow(here.candidates, sum) {
		return
	}
	// The objective of the partial load is at most this.
	worth := sum.gross + s.rounding
	room := s.capacity.soft - sum.size
	if room < 0 {
		worth += room * s.capacity.price
		room = 0
	}
	room = max(room-s.leastUncounted(here.candidates, sum, room), 0)
	for first := true; !s.stopped; first = false {
		if depth == 0 {
			bound, _ := s.cover.bound(here.candidates, room, s.capacity.price, math.Inf(1))
			s.Prove(worth + bound)
		}
		needed := s.Target() - worth
		bound, left := s.cover.bound(here.candidates, room, s.capacity.price, needed)
		if bound <= needed {
			return
		}
		copy(here.branches, s.cover.uncovered)
		if first && s.tooRisky(here.candidates, sum) {
			return
		}
		if first && needed < 0 {
			s.offer()
			continue // the target may have risen
		}
		if needed >= 0 && left >= room*spareRoom {
			// The conflicts bind and the capacity does not, so few vertices were left uncovered.
			for v := here.branches.last(); v >= 0 && !s.stopped; v = here.branches.last() {
				here.branches.remove(v)
				s.branch(depth, v, sum)
			}
			return
		}
		// Without its most efficient vertex, the bound of this node falls the most.
		v := here.candidates.first()
		if v < 0 {
			return
		}
		s.branch(depth, v, sum)
	}
}

// branch explores the loads that have a vertex, and removes it from the candidates.
func (s *search) branch(depth, v int, sum totals) {
	candidates, next := s.level(depth).candidates, s.level(depth+1).candidates
	candidates.remove(v)
	for k, conflicts := range s.cover.conflicts[v] {
		next[k] = candidates[k] &^ conflicts
	}
	s.cover.steps += len(next)
	choice := &s.cover.vertices[v]
	sum.gross += choice.value
	sum.size += choice.size
	sum.variance += choice.variance
	s.counts[choice.item] += choice.copies
	s.explore(depth+1, sum)
	s.counts[choice.item] -= choice.copies
}

// overfills reports whether a load with these sums, and any that extends it, is too large.
func (s *search) overfills(size, variance float64) bool {
	c := &s.capacity
	return size+c.z*c.mostDeviation > c.hard && size+c.uncounted(variance) > c.hard
}

// leastUncounted returns a part of the safety margin that every extension of a partial load needs
// beyond its size.
func (s *search) leastUncounted(candidates set, sum totals, room float64) float64 {
	if s.capacity.z == 0 {
		return 0
	}
	rate := 0.0 // the most variance for each unit of size
	for v := range candidates.all() {
		if choice := &s.cover.vertices[v]; choice.variance > rate*choice.size {
			rate = choice.variance / choice.size
		}
	}
	return min(s.capacity.uncounted(sum.variance), s.capacity.uncounted(sum.variance+rate*room))
}

// narrow removes the candidates that do not fit, or that the other rules forbid.
// It reports false if those rules cannot be met.
func (s *search) narrow(candidates set, sum totals) bool {
	vertices := s.cover.vertices
	for v := range candidates.all() {
		if s.overfills(sum.size+vertices[v].size, sum.variance+vertices[v].variance) {
			candidates.remove(v)
		}
	}
	if len(s.others.Requires)+len(s.others.Rows) == 0 {
		return true
	}
	copy(s.lo, s.counts)
	copy(s.hi, s.counts)
	for v := range candidates.all() {
		i := vertices[v].item
		s.hi[i] = max(s.hi[i], s.lo[i]+vertices[v].copies)
	}
	s.cover.steps += len(s.lo) + len(s.others.Requires)
	for _, row := range s.others.Rows {
		s.cover.steps += 4 * len(row.Terms)
	}
	if !s.others.Narrow(s.lo, s.hi) {
		return false
	}
	for v := range candidates.all() {
		i := vertices[v].item
		if count := s.counts[i] + vertices[v].copies; count < s.lo[i] || count > s.hi[i] {
			candidates.remove(v)
		}
	}
	return true
}

func (s *search) partial() problem.Load {
	l := s.Gather(s.counts, s.terms)
	s.terms = l.Terms
	s.cover.steps += s.evaluationSteps
	return l
}

func (s *search) offer() {
	s.cover.steps += len(s.Rules.Excludes) / 8 // the engine checks them
	s.OfferLoad(s.partial())
}

// tooRisky reports whether the risk of the partial load alone rules out all that extend it.
func (s *search) tooRisky(candidates set, sum totals) bool {
	const deviations, roughly = 2.5, 0.01 // a wrong no only costs time
	limit := s.Risk.Capacity()
	nearlyFull := sum.size+deviations*math.Sqrt(sum.variance+limit.Variance) > limit.Mean
	if !s.riskOnlyRises || !nearlyFull || s.capacity.z > 0 { // overfills has made that test
		return false
	}
	more, _ := s.cover.bound(candidates, s.capacity.hard-sum.size, math.Inf(1), math.Inf(1))
	gross, target := sum.gross+more+s.rounding, s.Target()
	tails := s.Risk.Tails(s.Ctx, s.partial().Terms, load.Quick, func(t *load.Tails) bool {
		score := s.Objective.Score(gross, t)
		return score.Proven() > target || score.Settled(roughly, target)
	})
	return s.Objective.Score(gross, &tails).Ceiling() <= target
}
