package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// nodesWorthEnumerating returns the number of nodes that take about as long as enumerating the box would.
// A search that has taken that many switches to enumeration, so weak bounds cost a small problem little.
func (b *box) nodesWorthEnumerating() float64 {
	const vectorsPerNode, fewestNodes = 256, 64
	return math.Ceil(b.vectors()/vectorsPerNode) + fewestNodes
}

// enumeration walks a box depth first. It needs no bound on the risk but that most types cannot lower it.
type enumeration struct {
	in      *instance.Instance
	best    *incumbent
	box     *box
	order   []int     // the types: those that may lower the risk, then the heaviest first
	toCome  []float64 // by place in order: the value of all the copies from there on
	counts  []int     // of the partial vector; a type that is still to come has its least
	ceiling []int     // the same with the greatest counts of those
	partial instance.Load
}

// enumerate offers every vector of the box that could beat the best, and reports whether it finished in time.
func enumerate(best *incumbent, b *box) bool {
	e := enumeration{in: best.in, best: best, box: b, counts: slices.Clone(b.least), ceiling: slices.Clone(b.most)}
	for i, count := range b.most {
		if count > b.least[i] {
			e.order = append(e.order, i)
		}
	}
	priority := func(i int) float64 {
		if e.in.Risk.MayLower(i) {
			return math.Inf(1)
		}
		return e.in.Risk.Weights()[i].Mean
	}
	slices.SortStableFunc(e.order, func(i, j int) int { return cmp.Compare(priority(j), priority(i)) })
	e.toCome = make([]float64, len(e.order)+1)
	for place, i := range slices.Backward(e.order) {
		e.toCome[place] = e.toCome[place+1] + float64(b.most[i]-b.least[i])*e.in.Values[i]
	}
	e.partial = e.in.Gather(e.counts, nil)
	best.offer(e.partial)
	e.extend(0, e.partial.Gross)
	return best.ctx.Err() == nil
}

// extend tries every vector that adds types from the given place on to the partial one, which is worth gross.
func (e *enumeration) extend(from int, gross float64) {
	place := from
	for ; place < len(e.order) && gross+e.toCome[place] > e.best.value.Lo && e.in.Rules.Possible(e.counts, e.ceiling); place++ {
		i := e.order[place]
		for e.counts[i] < e.box.most[i] && e.best.ctx.Err() == nil {
			e.counts[i]++
			e.ceiling[i] = e.counts[i]
			e.partial = e.in.Gather(e.counts, e.partial.Terms)
			if !e.in.Risk.MayLower(i) && !e.mayLeadToBetter(gross+e.toCome[place]) {
				break // more copies only add risk
			}
			e.best.offer(e.partial)
			e.extend(place+1, e.partial.Gross)
		}
		e.counts[i] = e.box.least[i]
		e.ceiling[i] = e.box.least[i]
	}
	for _, i := range e.order[from:place] {
		e.ceiling[i] = e.box.most[i]
	}
}

// mayLeadToBetter reports whether a vector of the given gross value could beat the best at the partial vector's risk.
func (e *enumeration) mayLeadToBetter(gross float64) bool {
	const roughly = 0.01 // a wrong yes only costs time
	floor := e.best.value.Lo
	tails := e.in.Risk.Tails(e.best.ctx, e.partial.Terms, load.Quick, func(t *load.Tails) bool {
		score := e.in.Objective.Score(gross, t)
		return score.Lo > floor || e.in.Settled(score, roughly, floor)
	})
	return e.in.Objective.Score(gross, &tails).Hi > floor
}
