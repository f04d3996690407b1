package static

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
)

// LocalSearch improves on Coordinate with moves that trade one type for another. It climbs from
// Coordinate's answer, so it is never worse, and from greedy fills that shun or seek variance.
func LocalSearch(ctx context.Context, p Problem) (Solution, error) {
	in, score, err := prepare(ctx, p, nil)
	if err != nil {
		return Solution{}, err
	}
	best := newLeader(len(in.values))
	c := climber{instance: in, ctx: ctx, score: score, budget: math.MaxInt}
	for _, start := range c.greedyFills() {
		best.consider(start, c.climb(start))
	}
	start := in.coordinate(ctx, score, p.Unimodal())
	best.consider(start, c.climb(start))
	return in.heuristic(ctx, best.counts), nil
}

// start gives an exact solver its first answer: a short climb from the best greedy fill.
func (b *incumbent) start() {
	n := len(b.values) // an evaluation takes time in proportion to n
	c := climber{instance: b.instance, ctx: b.ctx, score: b.exactScorer(b.ctx), budget: min(4*n+20, 2_000_000/n)}
	best := newLeader(n)
	for _, start := range c.greedyFills() {
		best.consider(start, c.score(start, best.value))
	}
	c.climb(best.counts)
	b.offer(b.gather(best.counts))
	if b.model == Broken && b.value.Lo <= 0 { // hopeless needs every single item tried
		for i, supply := range b.supply {
			if supply > 0 {
				b.offer([]load.Term{{Type: i, Count: 1}}, b.values[i])
			}
		}
	}
}

// hopeless reports, after start, that no load of any value can fit: no single item does, and
// no worthless one of negative weight could make room for another.
func (b *incumbent) hopeless() bool {
	for i, value := range b.values {
		if value == 0 && b.supply[i] > 0 && slices.Max(b.values) > 0 {
			return false
		}
	}
	return b.model == Broken && b.value.Hi == 0 && b.rivals == 0 && len(b.contenders) == 0
}

// floor returns a value below which no vector matters.
func (b *incumbent) floor() float64 {
	if b.model == Broken {
		return max(b.value.Lo, 1e-300)
	}
	return b.value.Lo
}

// climber moves to better neighbours while its budget of evaluations lasts.
type climber struct {
	*instance
	ctx    context.Context
	score  scorer
	budget int

	counts []int
	value  float64
}

// greedyFills returns vectors that take types in falling order of value over mean + aversion·variance,
// each as far along its order as pays.
func (c *climber) greedyFills() (fills [][]int) {
	var variance, mean float64
	for _, m := range c.moments {
		variance, mean = variance+m.Variance, mean+m.Mean
	}
	// A margin of z·σ on a typical full load costs about z/2σ for each unit of variance.
	perDeviation := 0.0
	if typical := variance / mean * c.capacity; typical > 0 {
		perDeviation = 0.5 / math.Sqrt(typical)
	}
	var orders [][]int
	for _, z := range []float64{1.5, 0, 6} {
		if len(fills) > 0 && c.ctx.Err() != nil {
			break
		}
		order := make([]int, len(c.values))
		for i := range order {
			order[i] = i
		}
		cost := func(i int) float64 { return (c.moments[i].Mean + z*perDeviation*c.moments[i].Variance) / c.values[i] }
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(cost(i), cost(j)) })
		if !slices.ContainsFunc(orders, func(other []int) bool { return slices.Equal(order, other) }) {
			orders, fills = append(orders, order), append(fills, c.fillAlong(order))
		}
	}
	return fills
}

// fillAlong takes the best number of items from the front of an order.
func (c *climber) fillAlong(order []int) []int {
	counts := make([]int, len(order))
	take := func(total int) []int {
		for _, i := range order {
			if counts[i] = min(total, c.supply[i], MaxCopies); c.values[i] == 0 {
				counts[i] = 0
			}
			total -= counts[i]
		}
		return counts
	}
	full, room := 0, c.capacity // the number whose means fill the knapsack
	for _, i := range order {
		copies := min(c.supply[i], MaxCopies)
		if mean := c.moments[i].Mean; mean*float64(copies) > room {
			full += int(room / mean)
			break
		}
		full, room = full+copies, room-c.moments[i].Mean*float64(copies)
	}
	along := func(total []int, floor float64) float64 { return c.score(take(total[0]), floor) }
	lo, hi := full/2, full+full/4+1
	best := peak(along, []int{0}, 0, lo, hi)
	if best == lo {
		best = peak(along, []int{0}, 0, 0, lo)
	}
	for best == hi && hi < MaxCopies {
		lo, hi = hi, 2*hi
		best = peak(along, []int{0}, 0, lo, hi)
	}
	return take(best)
}

// climb changes counts in place until no move gains, and returns their value.
func (c *climber) climb(counts []int) float64 {
	c.counts, c.value = counts, c.score(counts, noFloor)
	for last := noFloor; c.value > last; {
		last = c.value
		for i := range counts {
			c.try(i, 0, i, 1)
			c.try(i, 1, i, 0)
		}
		for i := range counts {
			for j := 0; j < len(counts) && counts[i] > 0 && c.budget > 0 && c.ctx.Err() == nil; j++ {
				if i != j && counts[j] < c.supply[j] {
					c.exchange(i, j)
				}
			}
		}
	}
	return c.value
}

// exchange tries giving up a few copies of i, or all, for about the same mean weight of j.
func (c *climber) exchange(i, j int) {
	rate := c.moments[i].Mean / c.moments[j].Mean
	if !(rate > 1e-9 && rate < 1e9) {
		rate = 1
	}
	unit := max(int(1/rate), 1) // about the copies of i that weigh as much as one of j
	outs := [...]int{1, 2, 3, 4, unit, unit + 1, 2*unit + 1, c.counts[i]}
	for n, out := range outs {
		if out > c.counts[i] || slices.Contains(outs[:n], out) {
			continue
		}
		even := int(min(float64(out)*rate, float64(c.supply[j]-c.counts[j])))
		for in := max(even-1, 1); in <= even+2; in++ {
			c.try(i, out, j, in)
		}
	}
}

// try makes the move if it gains, then twice the move, and so on.
func (c *climber) try(i, out, j, in int) {
	for ; out <= c.counts[i] && in <= min(c.supply[j], MaxCopies)-c.counts[j] && c.budget > 0 && c.ctx.Err() == nil; out, in = 2*out, 2*in {
		c.counts[i] -= out
		c.counts[j] += in
		c.budget--
		value := c.score(c.counts, c.value)
		if value <= c.value {
			c.counts[i] += out
			c.counts[j] -= in
			return
		}
		c.value = value
	}
}
