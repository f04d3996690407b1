package kept

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// maxAtoms is the most atoms of one weight that are computed from a formula.
const maxAtoms = 1 << 20

// tap is a probability at a whole number of steps.
type tap struct {
	at   int
	prob float64
}

// insert is what one copy of an item does on a grid.
type insert struct {
	taps    []tap     // the weights that can fit, rising
	reward  []float64 // the value times the chance to fit, by node while that can rise
	moves   float64   // the chance of a weight of more than 0 steps, summed without cancellation
	rounded bool      // the weights were rounded to one side
	// reversed has the probabilities from the last tap down to 1 step, if most are positive.
	reversed []float64
}

func (g *grid) newInsert(k kind) (insert, error) {
	op := insert{reward: []float64{0}, moves: 1}
	if k.copies == 0 {
		return op, nil
	}
	var beyond float64
	var atoms []law.Atom
	listed := law.IsAtomic(k.Weight)
	if listed {
		atoms, listed = law.SharedAtoms(k.Weight, g.capacity, maxAtoms)
	}
	split := !law.IsAtomic(k.Weight) && g.scheme != roundAll
	// The cells beyond this one hold a negligible probability.
	cells := g.last
	if listed {
		op.rounded = g.scheme == roundAll || g.scheme == splitRounded
		beyond = law.Beyond(k.Weight, g.capacity).Prob
		for _, atom := range atoms {
			op.add(g.steps(atom.At), atom.Prob)
		}
		g.spend(perScalar * (len(atoms) + g.last))
	} else {
		cells = int(min(float64(cells), law.Reach(k.Weight, negligible)/g.step+1))
		cost := 2 * perProbability * (cells + 2)
		if err := g.afford(float64(cost), 0); err != nil {
			return op, err
		}
		op.rounded = !split
		beyond = g.addCells(&op, k, cells, split)
	}
	op.finish(g.last, beyond)

	if split {
		op.reward = make([]float64, cells+1)
	} else if n := len(op.taps); n > 0 {
		op.reward = make([]float64, op.taps[n-1].at+1)
	}
	fits, next := 0.0, 0
	for j := range op.reward {
		if split && g.spend(perProbability) {
			fits = k.Weight.Below(g.room(j)).Prob
		} else if !split && next < len(op.taps) && op.taps[next].at == j {
			fits, next = fits+op.taps[next].prob, next+1
		}
		op.reward[j] = k.Value * fits
	}
	if op.moves == 0 && k.unlimited {
		return op, errTooCoarse
	}
	return op, g.err
}

// steps rounds an atom to whole steps, on the grid's side.
func (g *grid) steps(weight float64) int {
	position := weight / g.step
	nearest := math.Round(position)
	switch {
	case g.scheme == onLattice || g.scheme == splitAligned,
		math.Abs(position-nearest) <= 4*numeric.LastBit*position:
		return int(nearest)
	case g.optimistic:
		return int(position)
	}
	return int(position) + 1
}

// addCells adds a weight from its distribution function, and returns the probability left over.
func (g *grid) addCells(op *insert, k kind, cells int, split bool) (beyond float64) {
	if split {
		spread := law.OnGrid(k.Weight, 0, g.step, cells+1)
		for at, prob := range spread.Mass {
			op.add(at, prob)
		}
		g.spend(perProbability * cells)
		return spread.Beyond.Prob
	}
	before := attempt{overflows: 1}
	for at := 0; at <= cells+1 && g.spend(2*perProbability); at++ {
		upTo := k.attempt(float64(at) * g.step)
		prob := upTo.fits - before.fits
		if upTo.overflows < 0.5 { // the smaller tail has more digits
			prob = before.overflows - upTo.overflows
		}
		if g.optimistic {
			op.add(max(at-1, 0), prob)
		} else {
			op.add(at, prob)
		}
		before = upTo
	}
	return before.overflows
}

// add takes weights in rising order.
func (op *insert) add(at int, prob float64) {
	if last := len(op.taps) - 1; last >= 0 && op.taps[last].at == at {
		op.taps[last].prob += prob
	} else if prob > 0 {
		op.taps = append(op.taps, tap{at, prob})
	}
}

// finish drops the weights that never fit and a negligible tail, and prepares the rest.
func (op *insert) finish(last int, beyond float64) {
	op.moves = beyond
	fits := 0.0
	for _, t := range op.taps {
		if t.at > 0 {
			op.moves += t.prob
		}
		if t.at <= last {
			fits += t.prob
		}
	}
	for n, tail := len(op.taps), 0.0; n > 0; n-- {
		if t := op.taps[n-1]; t.at <= last {
			if tail += t.prob; tail > negligible*min(fits, op.moves) {
				break
			}
		}
		op.taps = op.taps[:n-1]
	}
	if n := len(op.taps); n > perCall/2 && op.taps[n-1].at < perScalar*n {
		op.reversed = make([]float64, op.taps[n-1].at)
		for _, t := range op.moving() {
			op.reversed[len(op.reversed)-t.at] = t.prob
		}
	}
}

func (op *insert) rewardAt(j int) float64 { return op.reward[min(j, len(op.reward)-1)] }

// moving returns the taps of more than 0 steps.
func (op *insert) moving() []tap {
	if len(op.taps) > 0 && op.taps[0].at == 0 {
		return op.taps[1:]
	}
	return op.taps
}

// probAt returns the probability of a weight of 0 steps or of 1 step.
func (op *insert) probAt(steps int) float64 {
	for _, t := range op.taps[:min(2, len(op.taps))] {
		if t.at == steps {
			return t.prob
		}
	}
	return 0
}

// rowCost is about the operations of an insert at the first n nodes.
func (op *insert) rowCost(n int) int {
	taps := min(len(op.taps), n)
	return (taps+2)*(n+perCall) - taps*taps/2
}

// nodeCost is about the operations of an insert at one node.
func (op *insert) nodeCost() int {
	if op.reversed != nil {
		return len(op.reversed)/2 + 2*perCall
	}
	return perScalar*len(op.taps) + perCall
}

// once sets row to the value of inserting a copy and then getting next.
func (g *grid) once(op *insert, row, next []float64) {
	rest := row[copy(row, op.reward):]
	for j, full := 0, op.rewardAt(g.last); j < len(rest); j++ {
		rest[j] = full
	}
	g.convolve(op, row, next)
}

// convolve adds E[next(j − W); W ≤ j] to each row[j]. It works in blocks that stay in the cache.
func (g *grid) convolve(op *insert, row, next []float64) {
	const block = 2048
	for from := 0; from < len(row); from += block {
		to, cost := min(from+block, len(row)), 0
		for _, t := range op.taps {
			if t.at >= to {
				break
			}
			first := max(from, t.at)
			kernel.Axpy(row[first:to], t.prob, next[first-t.at:])
			cost += to - first + perCall
		}
		if !g.spend(cost + 2*(to-from+perCall)) {
			return
		}
	}
}

// moved returns the reward at node j plus E[row(j − W); 0 < W ≤ j]. Divided by op.moves, that is
// the value of inserting copies until the room changes, and then getting row.
func (op *insert) moved(row []float64, j int) float64 {
	sum := op.rewardAt(j)
	if op.reversed != nil {
		n := min(j, len(op.reversed))
		return sum + kernel.Dot(row[j-n:j], op.reversed[len(op.reversed)-n:])
	}
	for _, t := range op.moving() {
		if t.at > j {
			break
		}
		sum += float64(t.prob * row[j-t.at])
	}
	return sum
}

// scatter adds prob·P(W = k) to row[j − k] for each k from 1 to j.
func (op *insert) scatter(row []float64, j int, prob float64) {
	if op.reversed != nil {
		n := min(j, len(op.reversed))
		kernel.Axpy(row[j-n:j], prob, op.reversed[len(op.reversed)-n:])
		return
	}
	for _, t := range op.moving() {
		if t.at > j {
			break
		}
		row[j-t.at] += float64(prob * t.prob)
	}
}
