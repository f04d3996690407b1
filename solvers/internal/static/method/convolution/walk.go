package convolution

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

const (
	// looseCopies are the copies that moves may take out. The others form a core, which is convolved only once for movesPerCore moves.
	looseCopies, movesPerCore = 8, 24
	// mostRemoved is the most copies that one move takes out.
	mostRemoved = 4
	// mostNoise is the greatest relative noise in a type's efficiency.
	mostNoise = 0.3
	// greedyShare is how often a refill takes the copy that gains the most, rather than the most for its size.
	greedyShare = 0.25
	// kickShare is how often the hottest walk starts a refill with a random copy, even at a loss. A penalty is paid
	// only once, so risky copies that each lose can gain together.
	kickShare = 0.25
)

// walk is one Markov chain of the annealer.
type walk struct {
	*Problem
	grid        *grid
	types       []int
	requires    [][]int // by type: its prerequisites
	rng         *rand.Rand
	temperature float64
	ruleWork    float64

	counts []int
	worth  float64
	loose  []int // the type of each loose copy
	core   residual

	trial      []int     // the loose copies of the move under way
	left       *residual // what it leaves free
	spare      *residual // memory for the next convolution
	after      []float64 // the risk of the move's load after each number of further steps
	efficiency []float64 // by type: its value for each step that it takes up
	floor      float64
	found      []scored // the best loads of this round above the floor
	work       float64
}

func newWalk(p *Problem, g *grid, number int, temperature float64) *walk {
	requires := make([][]int, len(p.Values))
	for _, link := range p.Rules.Requires {
		requires[link.Type] = append(requires[link.Type], link.Other)
	}
	return &walk{
		Problem: p, grid: g, types: p.usable(), requires: requires, ruleWork: p.ruleWork(),
		rng: rand.New(rand.NewPCG(1, uint64(number))), temperature: temperature,
		counts: make([]int, len(p.Values)), efficiency: make([]float64, len(p.Values)),
		left: &residual{}, spare: &residual{},
	}
}

func (c *walk) restart(counts []int) {
	for i := range c.counts {
		c.counts[i] = min(max(counts[i], c.Least[i]), c.Most[i])
	}
}

// run makes moves for about the given work, and keeps the best loads above the floor.
func (c *walk) run(ctx context.Context, floor, work float64) {
	c.floor = floor
	c.found = nil
	c.work = 0
	for c.work < work && ctx.Err() == nil {
		c.chooseCore()
		for move := 0; move < movesPerCore && ctx.Err() == nil; move++ {
			c.move(move == 0)
		}
	}
}

func (c *walk) add(i int) {
	c.work += c.spare.add(c.left, &c.grid.weights[i])
	c.left, c.spare = c.spare, c.left
}

func (r *residual) copyFrom(other *residual) {
	probs := append(r.probs[:0], other.probs...)
	*r = *other
	r.probs = probs
}

// chooseCore draws the loose copies, and convolves the others.
func (c *walk) chooseCore() {
	var copies []int
	for _, i := range c.types {
		copies = append(copies, slices.Repeat([]int{i}, c.counts[i]-c.Least[i])...)
	}
	c.rng.Shuffle(len(copies), func(a, b int) { copies[a], copies[b] = copies[b], copies[a] })
	loose := min(looseCopies, len(copies))
	for _, i := range c.types {
		copies = append(copies, slices.Repeat([]int{i}, c.Least[i])...)
	}
	c.left.empty(c.grid)
	for _, i := range copies[loose:] {
		c.add(i)
	}
	c.core.copyFrom(c.left)
	c.loose = copies[:loose]
	for _, i := range c.loose {
		c.add(i)
	}
	c.worth = c.underRules(c.Objective.Worth(c.gross(c.counts), c.left.risk(c.grid)))
}

// underRules returns the worth of the counts, or −∞ if they break a rule.
func (c *walk) underRules(worth float64) float64 {
	c.work += c.ruleWork
	if !c.Rules.Allows(c.counts) {
		return math.Inf(-1)
	}
	return worth
}

// mayAdd reports whether the rules could still be met with one more copy of a type.
func (c *walk) mayAdd(i int) bool {
	c.work += c.ruleWork
	c.counts[i]++
	possible := c.Rules.Possible(c.counts, c.Most)
	c.counts[i]--
	return possible
}

// move takes out a few loose copies and refills. It keeps the result if that is better, or by chance if it is a little worse.
func (c *walk) move(rerate bool) {
	c.rng.Shuffle(len(c.loose), func(a, b int) { c.loose[a], c.loose[b] = c.loose[b], c.loose[a] })
	removed := c.loose[:min(1+c.rng.IntN(mostRemoved), len(c.loose))]
	c.trial = append(c.trial[:0], c.loose[len(removed):]...)
	c.left.copyFrom(&c.core)
	for _, i := range c.trial {
		c.add(i)
	}
	for _, i := range removed {
		c.counts[i]--
	}
	kept := len(c.trial)
	if c.temperature == slices.Max(temperatures) && c.rng.Float64() < kickShare {
		c.kick()
	}
	worth := c.underRules(c.refill(removed, rerate))
	c.remember(worth)
	if worth >= c.worth-c.temperature*math.Abs(c.worth)*c.rng.ExpFloat64() || math.IsInf(c.worth, -1) {
		c.worth = worth
		c.loose = append(c.loose[:0], c.trial...)
		return
	}
	for _, i := range c.trial[kept:] {
		c.counts[i]--
	}
	for _, i := range removed {
		c.counts[i]++
	}
}

// kick adds a copy of a random type, if there is one left.
func (c *walk) kick() {
	if len(c.types) == 0 {
		return
	}
	i := c.types[c.rng.IntN(len(c.types))]
	if c.counts[i] < c.Most[i] && c.mayAdd(i) {
		c.take(i)
	}
}

// take adds a copy to the move under way, with the prerequisites that it lacks.
func (c *walk) take(i int) {
	c.add(i)
	c.counts[i]++
	c.trial = append(c.trial, i)
	for _, needed := range c.requires[i] {
		if c.counts[needed] == 0 && c.Most[needed] > 0 {
			c.take(needed)
		}
	}
}

// valueWithPrerequisites returns a type's value, less the cost of the direct prerequisites it lacks.
func (c *walk) valueWithPrerequisites(i int) float64 {
	value := c.Values[i]
	for _, needed := range c.requires[i] {
		if c.counts[needed] == 0 {
			value += min(c.Values[needed], 0)
		}
	}
	return value
}

// refill adds copies while one gains, and returns the worth reached. The first is not of a type just removed.
func (c *walk) refill(removed []int, rerate bool) float64 {
	gross := c.gross(c.counts)
	worth := c.Objective.Worth(gross, c.left.risk(c.grid))
	noise := mostNoise * c.rng.Float64()
	for {
		c.tabulateRisks()
		if rerate {
			c.rateTypes()
			rerate = false
		}
		greedy := c.rng.Float64() < greedyShare
		best, bestRating := -1, math.Inf(-1)
		for _, i := range c.types {
			if c.counts[i] >= c.Most[i] || slices.Contains(removed, i) {
				continue
			}
			with := c.Objective.Worth(gross+c.valueWithPrerequisites(i), c.riskWith(i))
			if !(with > worth) {
				continue
			}
			rating := with
			if !greedy {
				rating = c.efficiency[i] * (1 + noise*c.rng.Float64())
			}
			if rating > bestRating && c.mayAdd(i) {
				best, bestRating = i, rating
			}
		}
		if best < 0 {
			return worth
		}
		c.take(best)
		gross = c.gross(c.counts)
		worth = c.Objective.Worth(gross, c.left.risk(c.grid))
		removed = nil
	}
}

// tabulateRisks sets the risk after each number of further steps, up to the first that cannot fit.
func (c *walk) tabulateRisks() {
	r, price := c.left, c.grid.price
	size := max(r.most()+2, 1)
	c.after = slices.Grow(c.after[:0], size)[:size]
	perOver, perExcess := price.Penalty-price.Cost*c.grid.spare, price.Cost*c.grid.step
	over, excess := r.over, r.excess
	for steps := range c.after {
		c.after[steps] = perOver*over + perExcess*excess
		if k := steps - r.least; k >= 0 && k < len(r.probs) {
			over += r.probs[k]
		}
		excess += over
	}
	c.work += float64(8 * size)
}

// riskWith returns the risk of the move's load with one more copy of a type.
func (c *walk) riskWith(i int) float64 {
	w := &c.grid.weights[i]
	last := len(c.after) - 1
	perStep := c.grid.price.Cost * c.grid.step
	risk := w.beyond.Prob*(c.after[last]-perStep*float64(last)) + perStep*w.beyond.Moment
	for k, steps := range w.steps {
		risk += w.probs[k] * (c.after[min(steps, last)] + perStep*float64(max(steps-last, 0)))
	}
	c.work += float64(callWork + 6*len(w.steps))
	return risk
}

// rateTypes takes a type's size to be the fixed weight that would add as much risk as it does.
func (c *walk) rateTypes() {
	for _, i := range c.types {
		risk := c.riskWith(i)
		mean, _ := c.grid.weights[i].moments(c.grid.capacity)
		steps := sort.SearchFloat64s(c.after, risk)
		size := float64(steps)
		if steps > 0 && steps < len(c.after) {
			size -= (c.after[steps] - risk) / (c.after[steps] - c.after[steps-1])
		}
		c.efficiency[i] = c.Values[i] / max(size, mean)
	}
}

// remember keeps the move's load if it is among the best of the round.
func (c *walk) remember(worth float64) {
	full := len(c.found) == offersPerWalk
	if worth <= c.floor || full && worth <= c.found[offersPerWalk-1].worth {
		return
	}
	if slices.ContainsFunc(c.found, func(s scored) bool { return slices.Equal(s.counts, c.counts) }) {
		return
	}
	c.found = append(c.found, scored{slices.Clone(c.counts), worth})
	slices.SortStableFunc(c.found, byFallingWorth)
	c.found = c.found[:min(len(c.found), offersPerWalk)]
}
