package knapsack

import (
	"slices"
	"sort"
)

// stepsPerPoll is how many steps pass between two looks at the context.
const stepsPerPoll = 1 << 10

// pairing tries each subset of flips outside the core with the state that suits it best. It needs no further memory.
type pairing struct {
	*search
	outside  []int   // the bundles, the nearest to the core first
	leader   state   // the state of the highest ceiling at the break ratio
	bestOver []int32 // from each state on, the one that is worth most when all pay for their weight
	flips    []int
}

// pair finishes the search without widening the core, and reports whether it got to the end.
func (s *search) pair() bool {
	p := pairing{search: s, leader: s.states[0], bestOver: make([]int32, len(s.states))}
	for distance := range max(s.left, len(s.bundles)-s.right) {
		if s.right+distance < len(s.bundles) {
			p.outside = append(p.outside, s.right+distance)
		}
		if distance < s.left {
			p.outside = append(p.outside, s.left-1-distance)
		}
	}
	richest := len(s.states) - 1
	for i, at := range slices.Backward(s.states) {
		if gainsOn(at, p.leader, s.breakRatio) {
			p.leader = at
		}
		if gainsOn(at, s.states[richest], s.price) {
			richest = i
		}
		p.bestOver[i] = int32(richest)
	}
	return p.visit(len(p.outside), state{}, 0)
}

// gainsOn reports whether a is worth more than b when both pay for their weight at the ratio.
func gainsOn(a, b state, ratio slope) bool {
	return productLess(a.weight-b.weight, ratio.value, a.value-b.value, ratio.weight)
}

func (a state) plus(change state) state {
	return state{a.weight + change.weight, a.value + change.value, a.changes}
}

// visit tries a change, which adds bundles of the given weight, and then each further flip among the first open bundles.
// Every flip lowers the ceiling at the break ratio, so a change that is not promising ends its branch.
func (p *pairing) visit(open int, change state, added int64) bool {
	p.match(change)
	for i, index := range p.outside[:open] {
		p.steps--
		if p.steps < 0 || p.steps%stepsPerPoll == 0 && p.ctx.Err() != nil {
			return false
		}
		further := p.flip(change, index)
		heavier := added + max(further.weight-change.weight, 0)
		if heavier > p.maxLoad || !p.promising(p.leader.plus(further), p.breakRatio) {
			continue
		}
		p.flips = append(p.flips, index)
		if !p.visit(i, further, heavier) {
			return false
		}
		p.flips = p.flips[:len(p.flips)-1]
	}
	return true
}

// match tries a change with the heaviest state that then fits, and with the best that does not.
func (p *pairing) match(change state) {
	fitting := sort.Search(len(p.states), func(i int) bool { return p.states[i].weight+change.weight > p.capacity })
	if fitting > 0 {
		p.try(p.states[fitting-1].plus(change))
	}
	if fitting < len(p.states) {
		p.try(p.states[p.bestOver[fitting]].plus(change))
	}
}

func (p *pairing) try(at state) {
	if objective := p.worth(at); objective > p.bestValue {
		p.improve(at, objective)
		p.bestFlips = slices.Clone(p.flips)
	}
}
