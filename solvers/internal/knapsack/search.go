package knapsack

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

type search struct {
	*grid
	ctx   context.Context
	gap   float64
	zero  float64 // the objective on the grid that is worth nothing in the problem
	steps int     // how many more states may be made

	greedy      state
	taken       int   // the greedy load is the bundles before this one
	breakRatio  slope // of the first bundle that it leaves out
	left, right int   // the bundles in [left, right) have been allowed to change
	removable   int64 // the weight of the bundles before left

	frontier
	sweeps sweepPlan

	bestFlips []int // further flips of best, outside the core
	bestValue int64 // of best, or the value known from the start if that is more
	target    int64 // the least objective that is worth finding
	bound     int64 // nothing that was found or cut off is worth more
}

// newSearch starts at the greedy load. Only an objective above known is of interest.
func newSearch(ctx context.Context, g *grid, limits Limits, known int64) *search {
	s := &search{grid: g, ctx: ctx, gap: limits.Gap, steps: limits.States}
	if s.steps == 0 {
		s.steps = math.MaxInt
	}
	offset, _ := g.offset.Float64()
	unit, _ := g.valueUnit.Float64()
	s.zero = -offset / unit
	for _, b := range g.bundles {
		if s.greedy.weight+b.weight > g.capacity {
			break
		}
		s.greedy.weight += b.weight
		s.greedy.value += b.value
		s.taken++
	}
	s.left, s.right = s.taken, s.taken
	s.removable = s.greedy.weight
	s.breakRatio = s.addRatio()
	s.frontier = newFrontier(s.greedy)
	s.sweeps = newSweepPlan(g)
	s.improve(s.greedy, max(s.greedy.value, known))
	return s
}

// run widens the core until no state is left or no bundle is. If memory runs out first, persist says whether to go on.
func (s *search) run(persist bool) {
	for turn := 0; len(s.states) > 0 && (s.left > 0 || s.right < len(s.bundles)); turn++ {
		full := len(s.states) > maxStates || !s.makeRoom()
		// Once the other bundles have fewer subsets than there are states, pairing is the quicker way.
		fewLeft := s.left+len(s.bundles)-s.right < bits.Len(uint(len(s.states)))-1
		if !fewLeft && s.sweepWhileDue(full) {
			return
		}
		if fewLeft || full && persist {
			if !s.pair() {
				s.giveUp()
			}
			return
		}
		if full || s.steps < len(s.states) || s.ctx.Err() != nil {
			s.giveUp()
			return
		}
		index := s.right
		if s.right == len(s.bundles) || turn%2 == 1 && s.left > 0 {
			s.left--
			index = s.left
			s.removable -= s.bundles[index].weight
		} else {
			s.right++
		}
		if s.promising(s.flip(s.greedy, index), s.breakRatio) {
			s.steps -= len(s.states)
			s.sweeps.coreWork += len(s.states)
			s.branch(index)
		}
	}
}

// giveUp raises the bound to cover the states that are still open.
func (s *search) giveUp() {
	for _, at := range s.states {
		s.bound = max(s.bound, s.ceiling(at, s.ratioFor(at)))
	}
	s.bound = min(s.bound, max(s.sweeps.bound, s.bestValue))
}

// flip removes a bundle of the greedy load, or adds any other.
func (s *search) flip(at state, index int) state {
	b := s.bundles[index]
	if index < s.taken {
		return state{at.weight - b.weight, at.value - b.value, at.changes}
	}
	return state{at.weight + b.weight, at.value + b.value, at.changes}
}

func (s *search) improve(at state, objective int64) {
	s.best = at
	s.bestFlips = nil
	s.bestValue = objective
	s.bound = max(s.bound, objective)
	allowance := min(max(s.gap*(float64(objective)-s.zero), 0), 1<<gridBits)
	s.target = objective + 1 + int64(allowance)
}

// worth returns the objective of a state, rounded down.
func (s *search) worth(at state) int64 {
	switch {
	case at.weight <= s.capacity:
		return at.value
	case s.price == forbidden:
		return -huge
	}
	return s.ceiling(at, s.price)
}

func (s *search) addRatio() slope {
	if s.right == len(s.bundles) {
		return slope{value: 0, weight: 1}
	}
	return s.bundles[s.right].slope
}

// ratioFor returns the ratio of Dantzig's bound: spare room is filled at the best ratio still
// outside, and excess is shed at the least still inside, or paid for.
func (s *search) ratioFor(at state) slope {
	if at.weight <= s.capacity {
		return s.addRatio()
	}
	if s.left > 0 && s.bundles[s.left-1].less(s.price) {
		return s.bundles[s.left-1].slope
	}
	return s.price
}

// ceiling returns the value of a state whose weight is brought to the capacity at the ratio.
func (s *search) ceiling(at state, ratio slope) int64 {
	return at.value + ratio.times(s.capacity-at.weight)
}

// reaches reports whether the ceiling is at least the goal, without a division.
func (s *search) reaches(at state, ratio slope, goal int64) bool {
	return !productLess(s.capacity-at.weight, ratio.value, goal-at.value, ratio.weight)
}

// promising reports whether the ceiling reaches the target. If only the gap keeps it short, the bound takes note.
func (s *search) promising(at state, ratio slope) bool {
	if s.reaches(at, ratio, s.target) {
		return true
	}
	if s.bound+1 < s.target && s.reaches(at, ratio, s.bound+1) {
		s.bound = s.ceiling(at, ratio)
	}
	return false
}

// branch merges the states with their copies in which a bundle is flipped.
func (s *search) branch(index int) {
	change := s.flip(state{}, index)
	states := s.states
	next := slices.Grow(s.next[:0], 2*len(states))
	fill := s.addRatio()
	shed := s.ratioFor(state{weight: huge})
	richest := int64(-1)
	for kept, flipped := 0, 0; kept < len(states) || flipped < len(states); {
		var at state
		isFlipped := flipped < len(states) && (kept == len(states) || states[flipped].weight+change.weight < states[kept].weight)
		if isFlipped {
			at = states[flipped].plus(change)
			flipped++
		} else {
			at = states[kept]
			kept++
		}
		if at.value <= richest {
			continue
		}
		richest = at.value
		ratio := fill
		if at.weight > s.capacity {
			ratio = shed
		}
		if at.weight-s.removable > s.maxLoad || !s.promising(at, ratio) {
			continue
		}
		if isFlipped {
			at = s.record(at, index)
			if objective := s.worth(at); objective > s.bestValue {
				s.improve(at, objective)
			}
		}
		if last := len(next) - 1; last >= 0 && next[last].weight == at.weight {
			next = next[:last]
		}
		next = append(next, at)
	}
	s.states, s.next = next, states
}

// counts returns the best load by item.
func (s *search) counts() []int {
	flips := append(s.flipsOf(s.best), s.bestFlips...)
	counts := slices.Clone(s.forced)
	for _, b := range s.bundles[:s.taken] {
		counts[b.item] += int(b.copies)
	}
	for _, index := range flips {
		b := s.bundles[index]
		if index < s.taken {
			counts[b.item] -= int(b.copies)
		} else {
			counts[b.item] += int(b.copies)
		}
	}
	return counts
}
