package convolution

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

const (
	// onNode is the relative distance below a node at which an atom is taken to lie on it.
	onNode = 2e-13
	// excessRounding is the share of the capacity that is taken off every excess. An excess is a difference of numbers
	// of the capacity's size, so their rounding, and the move of an atom up to its node, can be large beside it.
	excessRounding = 2 * onNode
	// fewestNodes and mostNodes limit the size of a grid that is not the weights' own lattice.
	fewestNodes, mostNodes = 128, 1 << 15
	// passesPerNode is the work of a convolution for each node, besides one operation for each atom.
	passesPerNode = 4
)

// grid has the weights as whole numbers of steps. A load fits if it has at most capacity steps.
type grid struct {
	step     float64
	capacity int
	weights  []weight // by type
	price    objective.Price
	// spare is the capacity, raised by excessRounding, less the grid's capacity. It is at most a step.
	// A load that is n steps over has an excess of at least n·step − spare.
	spare float64
}

// weight is a distribution on whole numbers of steps.
type weight struct {
	steps  []int // rising, each at most the capacity
	probs  []float64
	beyond dist.Part // what never fits, with its moment in steps
}

func (w *weight) add(steps int, prob float64) {
	if last := len(w.steps) - 1; last >= 0 && w.steps[last] == steps {
		w.probs[last] += prob
	} else if prob > 0 {
		w.steps = append(w.steps, steps)
		w.probs = append(w.probs, prob)
	}
}

// moments returns the mean and variance in steps, with what never fits taken to just fill the capacity.
func (w *weight) moments(capacity int) (mean, variance float64) {
	full := float64(capacity)
	mean = w.beyond.Prob * full
	square := mean * full
	for k, steps := range w.steps {
		mean += w.probs[k] * float64(steps)
		square += w.probs[k] * float64(steps) * float64(steps)
	}
	return mean, max(square-mean*mean, 0)
}

// rounding is a way to put a weight on a grid.
type rounding int

const (
	down rounding = iota
	keepingMean
)

// gridCache keeps the weights that were put on grids, from one search to the next.
type gridCache struct {
	weights map[gridKey]weight
	atoms   int
}

type gridKey struct {
	step     float64
	rounding rounding
	itemType int
}

// weightOn returns a type's weight on a grid.
func (p *Problem) weightOn(g *grid, r rounding, i int) weight {
	const mostAtoms = 1 << 21 // 32 MiB
	cache, key := cmp.Or(p.grids, &gridCache{}), gridKey{g.step, r, i}
	w, ok := cache.weights[key]
	if ok {
		return w
	}
	type sharedKey struct {
		step     float64
		capacity int
		rounding rounding
	}
	w = law.Once(p.Weights[i], sharedKey{g.step, g.capacity, r}, 2*g.capacity, func() weight {
		if r == down {
			return roundedDown(g, p.Weights[i])
		}
		return meanPreserving(g, p.Weights[i])
	})
	if cache.weights == nil || cache.atoms > mostAtoms {
		*cache = gridCache{weights: map[gridKey]weight{}}
	}
	cache.weights[key] = w
	cache.atoms += len(w.steps) + 10 // an entry itself is as large as some ten atoms
	return w
}

func (p *Problem) newGrid(step float64, r rounding) *grid {
	g := &grid{step: step, price: p.Objective.Price(), weights: make([]weight, len(p.Weights))}
	g.capacity = int((p.Capacity + numeric.Slack(p.Capacity)) * (1 + excessRounding) / step)
	g.spare = p.Capacity*(1+excessRounding) - float64(g.capacity)*step
	for _, group := range p.groups() {
		w := p.weightOn(g, r, group[0])
		for _, i := range group {
			g.weights[i] = w
		}
	}
	return g
}

// roundedDown moves all of a weight down to the nodes, so that no load has more risk on the grid than it truly has.
func roundedDown(g *grid, d dist.Dist) weight {
	const farTail = 1e-30
	var w weight
	if table, listed := d.Atoms(), d.Form() == dist.Listed; listed {
		for k, x := range table.Values {
			steps := math.Floor(x * (1 + onNode) / g.step)
			if steps <= float64(g.capacity) {
				w.add(int(steps), table.Probs[k])
			} else {
				w.beyond.Prob += table.Probs[k]
				w.beyond.Moment += table.Probs[k] * steps
			}
		}
		return w
	}
	from := func(steps int) dist.Part { return d.Above(float64(steps) * g.step * (1 - onNode/2)) }
	tail := 1.0
	for steps := 0; steps <= g.capacity; steps++ {
		next := from(steps + 1).Prob
		if next < farTail {
			w.add(steps, tail)
			return w
		}
		w.add(steps, tail-next)
		tail = min(tail, next)
	}
	w.beyond = dist.Part{Prob: tail, Moment: from(g.capacity+1).Moment / g.step}
	return w
}

// meanPreserving splits each weight between its two nearest nodes so that its mean is kept. Risks on such a grid are close, but no bound.
func meanPreserving(g *grid, d dist.Dist) weight {
	const farTail = 1e-30
	var w weight
	placed := law.OnGrid(d, 0, g.step, g.capacity)
	for steps, prob := range placed.Mass {
		if prob > farTail {
			w.add(steps, prob)
		}
	}
	w.beyond = dist.Part{Prob: placed.Beyond.Prob, Moment: placed.Beyond.Moment / g.step}
	return w
}

// convolutionWork returns about the operations that adding a typical weight takes on a grid with so many nodes.
func (p *Problem) convolutionWork(nodes float64) float64 {
	const spanInDeviations = 20
	types := p.usable()
	atoms := 0.0
	for _, i := range types {
		d := p.Weights[i]
		occupied := min(nodes, 2+spanInDeviations*math.Sqrt(d.Moments().Variance)/p.Capacity*nodes)
		if d.Form() == dist.Listed {
			occupied = min(occupied, float64(len(d.Atoms().Values)))
		}
		atoms += occupied
	}
	return nodes * (passesPerNode + atoms/float64(len(types)))
}

// affordableNodes returns about the most nodes on which a convolution takes at most the given work.
func (p *Problem) affordableNodes(work float64) float64 {
	nodes := float64(mostNodes)
	for nodes > fewestNodes && p.convolutionWork(nodes) > work {
		nodes *= 0.9
	}
	return math.Ceil(nodes)
}

// latticeStep returns the step of a lattice that holds all the weights, or 0.
func (p *Problem) latticeStep() float64 {
	var weights []dist.Dist
	for _, i := range p.usable() {
		weights = append(weights, p.Weights[i])
	}
	step, _ := law.Step(weights...)
	return step
}

// lowerGrid returns a grid of rounded-down weights on which a convolution takes at most about the given work.
// It is exact if their lattice is affordable. Otherwise it takes the multiple of the lattice that
// loses the least weight, since most observations are often rounder than a few.
func (p *Problem) lowerGrid(work float64) *grid {
	const tries = 40
	least := p.Capacity / p.affordableNodes(work)
	lattice := p.latticeStep()
	if lattice >= least {
		return p.newGrid(lattice, down)
	}
	if lattice == 0 || least > tries*lattice {
		return p.newGrid(least, down)
	}
	best, bestLoss := least, p.roundingLoss(least)
	first := math.Ceil(least / lattice)
	for multiple := first; multiple < min(4*first, first+tries); multiple++ {
		if loss := p.roundingLoss(multiple * lattice); loss < bestLoss {
			best, bestLoss = multiple*lattice, loss
		}
	}
	return p.newGrid(best, down)
}

// roundingLoss returns the mean weight that the listed weights lose when they are rounded down to a step.
func (p *Problem) roundingLoss(step float64) float64 {
	loss := 0.0
	for _, i := range p.usable() {
		type key float64
		loss += law.Once(p.Weights[i], key(step), 0, func() (own float64) {
			table := p.Weights[i].Atoms()
			for k, x := range table.Values {
				own += table.Probs[k] * (x - step*math.Floor(x*(1+onNode)/step))
			}
			return own
		})
	}
	return loss
}

// closeGrid returns a grid whose risks are exact or close, on which a convolution takes about the given work.
func (p *Problem) closeGrid(work float64) *grid {
	const worthOfExactness = 4
	if lattice := p.latticeStep(); lattice > 0 && p.Capacity/lattice <= p.affordableNodes(worthOfExactness*work) {
		return p.newGrid(lattice, down)
	}
	return p.newGrid(p.Capacity/(p.affordableNodes(work)+0.5), keepingMean) // the capacity lies midway between two nodes
}
