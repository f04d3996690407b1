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
	most    []int
	order   []int       // the types: those that may lower the risk, then the heaviest first
	toCome  []float64   // by place in order: the value of all the copies from there on
	partial []load.Term // the counts decided so far
}

// enumerate offers every vector of the box that could beat the best, and reports whether it finished in time.
func enumerate(best *incumbent, b *box) bool {
	e := enumeration{in: best.in, best: best, most: b.most}
	for i, count := range b.most {
		if count > 0 {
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
		e.toCome[place] = e.toCome[place+1] + float64(b.most[i])*e.in.Values[i]
	}
	e.extend(0, 0)
	return best.ctx.Err() == nil
}

// extend tries every vector that adds types from the given place on to the partial one, which is worth gross.
func (e *enumeration) extend(from int, gross float64) {
	depth := len(e.partial)
	for place := from; place < len(e.order) && gross+e.toCome[place] > e.best.value.Lo; place++ {
		i := e.order[place]
		for count := 1; count <= e.most[i] && e.best.ctx.Err() == nil; count++ {
			e.partial = append(e.partial[:depth], load.Term{Type: i, Count: count})
			if !e.in.Risk.MayLower(i) && !e.mayLeadToBetter(gross+e.toCome[place]) {
				break // more copies only add risk
			}
			taken := gross + float64(count)*e.in.Values[i]
			e.best.offer(instance.Load{Terms: e.partial, Gross: taken})
			e.extend(place+1, taken)
		}
	}
	e.partial = e.partial[:depth]
}

// mayLeadToBetter reports whether a vector of the given gross value could beat the best at the partial vector's risk.
func (e *enumeration) mayLeadToBetter(gross float64) bool {
	const roughly = 0.01 // a wrong yes only costs time
	floor := e.best.value.Lo
	tails := e.in.Risk.Tails(e.best.ctx, e.partial, load.Quick, func(t *load.Tails) bool {
		score := e.in.Objective.Score(gross, t)
		return score.Lo > floor || e.in.Settled(score, roughly, floor)
	})
	return e.in.Objective.Score(gross, &tails).Hi > floor
}
