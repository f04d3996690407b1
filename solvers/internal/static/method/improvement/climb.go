package improvement

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// LocalSearch climbs from greedy fills and from Coordinate's answer, and returns the best end point.
func (s Search) LocalSearch(unimodal bool) []int {
	const swapSteps = 20_000_000 // some tenths of a second
	c := climber{in: s.Instance, ctx: s.Context, score: s.Score, budget: math.MaxInt}
	best := s.NewLeader()
	climbFrom := func(start []int) {
		value := c.climb(start)
		for !s.Instance.Rules.Free() && s.swap(start, swapSteps).Beats(value) {
			last := value
			if value = c.climb(start); !value.Beats(last) {
				break
			}
		}
		if best.Consider(start, value) && value.Feasible {
			solvers.Watcher(s.Context)(solvers.Progress{Value: value.Value, UpperBound: math.Inf(1)})
		}
	}
	for _, start := range s.greedyFills() {
		climbFrom(start)
	}
	climbFrom(s.Coordinate(unimodal))
	return best.Counts
}

// Greedy returns the best greedy fill.
func (s Search) Greedy() []int {
	best := s.NewLeader()
	for _, fill := range s.greedyFills() {
		best.Consider(fill, s.Score(fill, best.Rating))
	}
	return best.Counts
}

// ShortClimb improves counts in place, with a few evaluations for each type.
func (s Search) ShortClimb(counts []int) {
	const mostWork = 2_000_000 // evaluations times types, since an evaluation takes time in proportion to the types
	const swapStepsPerType, mostSwapSteps = 2000, 400_000
	n := len(counts)
	if !s.Instance.Rules.Free() {
		s.swap(counts, min(swapStepsPerType*n, mostSwapSteps))
	}
	c := climber{in: s.Instance, ctx: s.Context, score: s.Score, budget: min(4*n+20, mostWork/n)}
	c.climb(counts)
}

// climber moves to better neighbours while its budget of evaluations lasts.
type climber struct {
	in     *problem.Instance
	ctx    context.Context
	score  Scorer
	budget int

	counts []int
	value  Rating
}

// move gives up some copies of one type for some of another.
type move struct {
	from, out int
	to, in    int
}

func (c *climber) exhausted() bool { return c.budget <= 0 || c.ctx.Err() != nil }

// climb changes counts in place until no move gains, and returns their value.
func (c *climber) climb(counts []int) Rating {
	c.counts = counts
	c.value = c.score(counts, Worst)
	for last := Worst; c.value.Beats(last); {
		last = c.value
		for i := range counts {
			c.try(move{from: i, to: i, in: 1})
			c.try(move{from: i, out: 1, to: i})
		}
		for i := range counts {
			for j := 0; j < len(counts) && counts[i] > 0 && !c.exhausted(); j++ {
				if i != j && counts[j] < c.in.Rules.Most(j) {
					c.exchange(i, j)
				}
			}
		}
	}
	return c.value
}

// exchange tries giving up a few copies of i, or all, for about the same mean weight of j.
func (c *climber) exchange(i, j int) {
	const extremeRate = 1e9 // beyond this no count of one matches a copy of the other
	weights := c.in.Risk.Weights()
	rate := weights[i].Mean / weights[j].Mean
	if !(rate > 1/extremeRate && rate < extremeRate) {
		rate = 1
	}
	unit := max(int(1/rate), 1) // about the copies of i that weigh as much as one of j
	outs := [...]int{1, 2, 3, 4, unit, unit + 1, 2*unit + 1, c.counts[i]}
	for n, out := range outs {
		if out > c.counts[i] || slices.Contains(outs[:n], out) {
			continue
		}
		even := int(min(float64(out)*rate, float64(c.in.Rules.Most(j)-c.counts[j])))
		for in := max(even-1, 1); in <= even+2; in++ {
			c.try(move{from: i, out: out, to: j, in: in})
		}
	}
}

// try makes the move if it gains, then twice the move, and so on.
func (c *climber) try(m move) {
	for m.out <= c.counts[m.from] && m.in <= c.in.Rules.Most(m.to)-c.counts[m.to] && !c.exhausted() {
		c.counts[m.from] -= m.out
		c.counts[m.to] += m.in
		c.budget--
		value := c.score(c.counts, c.value)
		if !value.Beats(c.value) {
			c.counts[m.from] += m.out
			c.counts[m.to] -= m.in
			return
		}
		c.value = value
		m.out *= 2
		m.in *= 2
	}
}
