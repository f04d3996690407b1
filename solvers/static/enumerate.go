package static

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
)

// nodesWorthEnumerating returns the number of nodes that take about as long as enumerating the box would.
// A search that has taken that many switches to enumeration, so weak bounds cost a small problem little.
func (b box) nodesWorthEnumerating() float64 {
	const vectorsPerNode, fewestNodes = 256, 64
	vectors := 1.0
	for _, most := range b.most {
		vectors *= float64(most + 1)
	}
	return math.Ceil(vectors/vectorsPerNode) + fewestNodes
}

// enumeration walks a box depth first. It needs no bound on the risk but that adding a weight which
// cannot be negative never lowers it.
type enumeration struct {
	*incumbent
	most    []int
	order   []int       // the types: those that can be negative, then the heaviest first
	toCome  []float64   // by place in order: the value of all the copies from there on
	partial []load.Term // the counts decided so far
}

// enumerate offers every vector up to most that could beat the best, and reports whether it finished in time.
func (b *incumbent) enumerate(most []int) bool {
	e := enumeration{incumbent: b, most: most}
	for i, count := range most {
		if count > 0 {
			e.order = append(e.order, i)
		}
	}
	priority := func(i int) float64 {
		if b.signed(i) {
			return math.Inf(1)
		}
		return b.moments[i].Mean
	}
	slices.SortStableFunc(e.order, func(i, j int) int { return cmp.Compare(priority(j), priority(i)) })
	e.toCome = make([]float64, len(e.order)+1)
	for place, i := range slices.Backward(e.order) {
		e.toCome[place] = e.toCome[place+1] + float64(most[i])*b.values[i]
	}
	e.extend(0, 0)
	return b.ctx.Err() == nil
}

// extend tries every vector that adds types from the given place on to the partial one, which is worth gross.
func (e *enumeration) extend(from int, gross float64) {
	for place := from; place < len(e.order) && gross+e.toCome[place] > e.value.Lo; place++ {
		i := e.order[place]
		for count := 1; count <= e.most[i] && e.ctx.Err() == nil; count++ {
			e.partial = append(e.partial, load.Term{Type: i, Count: count})
			if e.signed(i) || e.mayLeadToBetter(gross+e.toCome[place]) {
				taken := gross + float64(count)*e.values[i]
				e.offer(e.partial, taken)
				e.extend(place+1, taken)
			} else {
				count = e.most[i] // more copies only add risk
			}
			e.partial = e.partial[:len(e.partial)-1]
		}
	}
}

// mayLeadToBetter reports whether a vector of the given gross value could beat the best at the partial vector's risk.
func (e *enumeration) mayLeadToBetter(gross float64) bool {
	const roughly = 0.01 // a wrong yes only costs time
	tails := e.evaluator.Tails(e.ctx, e.partial, load.Quick, func(t *load.Tails) bool {
		score := e.objective(gross, t)
		return score.Lo > e.value.Lo || e.settled(score, roughly, e.value.Lo)
	})
	return e.objective(gross, &tails).Hi > e.value.Lo
}
