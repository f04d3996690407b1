package knapsack

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
)

// SolveGroups solves a problem that forbids excess, under disjoint groups: the multiple-choice
// knapsack problem, by a core after Pisinger (EJOR 83, 1995). Values may have any sign.
//
// It looks only for loads worth more than target, and its bound holds for those alone. Counts is
// nil if it has no load. Proven says that no limit but the gap cut the search short. Where the
// numbers fit no decimal grid, the load may be too heavy by 2⁻⁵⁹ of all weights for each class.
func SolveGroups(
	ctx context.Context, p Problem, groups []Group, target float64, limits Limits,
) Result {
	g, possible := newClassGrid(p, groups)
	if !possible {
		return NoLoad()
	}
	greedy, price := g.greedy()
	if greedy.weight > g.capacity { // even the lightest options are too heavy
		return NoLoad()
	}
	s := &groupSearch{classGrid: g, frontier: newFrontier(greedy), gap: limits.Gap, goal: -huge}
	if !p.Whole() {
		s.gap = max(s.gap, fractionGap)
	}
	s.bound = -huge
	if !math.IsInf(target, -1) {
		units := rational(min(target, math.MaxFloat64))
		s.bound = floor(units.Quo(units, g.valueUnit))
		s.goal = s.bound + 1
	}
	uninteresting := s.bound
	s.improve(greedy)
	r := Result{Proven: s.run(ctx, greedy, price, cmp.Or(limits.States, math.MaxInt))}

	r.States = s.work + len(p.Items)
	r.Counts = s.counts(len(p.Items))
	value, _ := p.totals(r.Counts)
	r.Value, _ = value.Float64()
	r.Bound = math.Inf(-1)
	if s.bound > uninteresting {
		r.Bound = roundUp(new(big.Rat).Mul(big.NewRat(s.bound, 1), g.valueUnit))
	}
	return r
}

// NoLoad returns the result of a search that has proven that there is no load to find.
func NoLoad() Result { return Result{Value: math.Inf(-1), Bound: math.Inf(-1), Proven: true} }

// groupSearch lets the classes leave the greedy load's options one at a time, and keeps the
// undominated states whose linear bound reaches the goal.
type groupSearch struct {
	*classGrid
	frontier
	swaps  []swap  // the links of the frontier point into these
	merged []state // scratch
	gap    float64
	goal   int64 // the least value that is worth finding
	bound  int64 // on the loads that were found or cut off
	work   int
}

// swap replaces the greedy load's option in a class.
type swap struct{ class, option int }

// run reports whether it finished within so many states.
func (s *groupSearch) run(ctx context.Context, greedy state, price slope, states int) bool {
	s.sortByDistance(price)
	// The classes from i on fill room at no more than fill[i], and shed weight at shed[i] or more.
	n := len(s.classes)
	fill, shed := make([]slope, n+1), make([]slope, n+1)
	fill[n], shed[n] = slope{weight: 1}, forbidden
	for i, c := range slices.Backward(s.classes) {
		fill[i], shed[i] = fill[i+1], shed[i+1]
		if fill[i].less(c.rise) {
			fill[i] = c.rise
		}
		if c.fall.less(shed[i]) {
			shed[i] = c.fall
		}
	}

	for i := 0; i < n && len(s.states) > 0; i++ {
		c := &s.classes[i]
		taken := c.options[c.taken]
		s.next = append(s.next[:0], s.states...)
		changed := false
		for k, o := range c.options {
			change := state{weight: o.weight - taken.weight, value: o.value - taken.value}
			// At the price of the relaxation, no swap in another class can make up for this one.
			if k == c.taken || !s.promising(greedy.plus(change), price, price) {
				continue
			}
			if s.work >= states || len(s.next) > maxStates || len(s.links) > 4*maxStates ||
				ctx.Err() != nil {
				s.giveUp(fill[i], shed[i])
				return false
			}
			s.swaps = append(s.swaps, swap{i, k})
			s.merge(change, fill[i+1], shed[i+1])
			changed = true
		}
		if changed {
			s.states, s.next = s.next, s.states
			s.makeRoom() // if it frees too little, the limit on the links ends the search
		}
	}
	return true
}

// sortByDistance puts first the classes that have a step whose ratio is close to the price.
func (s *groupSearch) sortByDistance(price slope) {
	ratio := func(of slope) float64 { return float64(of.value) / float64(of.weight) }
	distance := func(c class) float64 {
		return min(ratio(price)-ratio(c.rise), ratio(c.fall)-ratio(price))
	}
	slices.SortFunc(s.classes, func(a, b class) int { return cmp.Compare(distance(a), distance(b)) })
}

// merge adds to next the states with the newest swap, and keeps the promising, undominated ones.
func (s *groupSearch) merge(change state, fill, shed slope) {
	merged := s.merged[:0]
	s.work += len(s.states) + len(s.next)
	richest := int64(-huge)
	for kept, swapped := 0, 0; kept < len(s.next) || swapped < len(s.states); {
		var at state
		isSwapped := swapped < len(s.states) &&
			(kept == len(s.next) || s.states[swapped].weight+change.weight < s.next[kept].weight)
		if isSwapped {
			at = s.states[swapped].plus(change)
			swapped++
		} else {
			at = s.next[kept]
			kept++
		}
		if at.value <= richest {
			continue
		}
		richest = at.value
		if !s.promising(at, fill, shed) {
			continue
		}
		if isSwapped {
			at = s.record(at, len(s.swaps)-1)
			if at.weight <= s.capacity && at.value > s.best.value {
				s.improve(at)
			}
		}
		if last := len(merged) - 1; last >= 0 && merged[last].weight == at.weight {
			merged = merged[:last]
		}
		merged = append(merged, at)
	}
	s.next, s.merged = merged, s.next
}

func (s *groupSearch) improve(at state) {
	s.best = at
	s.bound = max(s.bound, at.value)
	allowance := min(s.gap*math.Abs(float64(at.value)), 1<<gridBits)
	s.goal = max(s.goal, at.value+1+int64(allowance))
}

// promising reports whether a state's linear bound reaches the goal. If not, the bound covers it.
func (s *groupSearch) promising(at state, fill, shed slope) bool {
	ceiling := s.ceiling(at, fill, shed)
	if ceiling < s.goal {
		s.bound = max(s.bound, ceiling)
	}
	return ceiling >= s.goal
}

// ceiling returns the value of a state whose weight is brought to the capacity at one of two ratios.
func (s *groupSearch) ceiling(at state, fill, shed slope) int64 {
	if at.weight > s.capacity {
		return at.value + shed.times(s.capacity-at.weight)
	}
	return at.value + fill.times(s.capacity-at.weight)
}

// giveUp raises the bound to cover the states that are still open.
func (s *groupSearch) giveUp(fill, shed slope) {
	for _, at := range s.states {
		s.bound = max(s.bound, s.ceiling(at, fill, shed))
	}
}

// counts returns the best load by item.
func (s *groupSearch) counts(items int) []int {
	for _, index := range s.flipsOf(s.best) {
		s.classes[s.swaps[index].class].taken = s.swaps[index].option
	}
	counts := make([]int, items)
	for _, c := range s.classes {
		if o := c.options[c.taken]; o.copies > 0 {
			counts[o.item] += o.copies
		}
	}
	return counts
}
