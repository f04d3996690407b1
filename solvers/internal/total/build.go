package total

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// The probability that is cut from each end of all the weights together, on a lattice and off one.
	latticeTail = 1e-12
	roundedTail = 1e-6
	// leastTail is the smallest cut that stands out from the FFT's rounding.
	leastTail = 1e-15

	// A lattice is kept if the total has about so many points, and its weights together so many. That takes tenths of a second.
	latticeNodes     = 1 << 18
	latticeLeafNodes = 1 << 20
	// bulkDeviations is about the width of a total of many weights, once its tails are cut.
	bulkDeviations = 16

	// The nodes of a rounded total. Atoms get more, since they are cheap to place and the evaluator seldom narrows their quantiles.
	smoothNodes = 1 << 12
	atomicNodes = 1 << 15
	// The nodes of all rounded weights together, which limit the work, and the fewest of any one.
	leafNodes = 1 << 18
	minNodes  = 16
	// ampleNodes is what each of many weights gets, as far as leafNodes allows.
	ampleNodes = 1 << 10
)

// windowSearch finds where a weight is cut.
var windowSearch = law.WindowSearch{
	Deviations: 1, Least: math.SmallestNonzeroFloat64 / leastTail, Growth: 1.25,
}

// builder adds up weights in a balanced tree.
type builder struct {
	convolver
	lattice   float64 // the step on which nothing is rounded, or 0
	tail      float64 // cut from each end of each weight and partial sum
	typeNodes float64 // off a lattice, a sum of k types has √k times so many nodes
}

func newBuilder(terms []Term, copies float64) *builder {
	b := &builder{tail: max(latticeTail/copies, leastTail)}
	var weights []dist.Dist
	nodes := float64(atomicNodes)
	for _, t := range terms {
		weights = append(weights, t.Weight)
		if !law.IsAtomic(t.Weight) {
			nodes = smoothNodes
		}
	}
	step, ok := law.Step(weights...)
	if ok && b.affords(terms, step) {
		b.lattice = step
		return b
	}
	types := float64(len(terms))
	b.tail = max(roundedTail/copies, leastTail)
	wanted := max(nodes/math.Sqrt(types), ampleNodes)
	b.typeNodes = max(min(wanted, leafNodes/types), minNodes)
	return b
}

// affords reports whether the terms are quick to convolve on a lattice.
func (b *builder) affords(terms []Term, step float64) bool {
	var widest, leaves, span, variance float64
	for _, t := range terms {
		lo, hi := windowSearch.Window(t.Weight, b.tail)
		widest = max(widest, hi-lo)
		leaves += hi - lo
		span += float64(t.Count) * (hi - lo)
		variance += float64(t.Count) * t.Weight.Moments().Variance
	}
	bulk := min(span, widest+bulkDeviations*math.Sqrt(variance))
	return bulk <= latticeNodes*step && leaves <= latticeLeafNodes*step
}

// sum returns the law of one or more terms.
func (b *builder) sum(ctx context.Context, terms []Term) (grid, error) {
	if ctx.Err() != nil {
		return grid{}, ctx.Err()
	}
	if len(terms) == 1 {
		return b.copies(b.weight(terms[0].Weight), terms[0].Count), nil
	}
	left, err := b.sum(ctx, terms[:len(terms)/2])
	if err != nil {
		return grid{}, err
	}
	right, err := b.sum(ctx, terms[len(terms)/2:])
	if err != nil {
		return grid{}, err
	}
	return b.add(left, right, len(terms)), nil
}

// weight puts one copy on a grid.
func (b *builder) weight(d dist.Dist) grid {
	lo, hi := windowSearch.Window(d, b.tail)
	var g grid
	if b.lattice > 0 {
		g.step = b.lattice
		g.origin = math.Round(lo/g.step) * g.step
	} else {
		g.step = b.stepFor(hi-lo, 1)
		g.origin = lo
		g.roundings = g.step * g.step
	}
	g.mass = law.OnGrid(d, g.origin, g.step, int((hi-g.origin)/g.step)+2).Mass
	return g.trimmed(b.tail)
}

// stepFor returns the power of two that covers a width with the nodes allowed to a sum of so many types.
func (b *builder) stepFor(width float64, types int) float64 {
	const leastStep = 1e-300 // for a weight whose spread has underflowed
	step := max(width/(b.typeNodes*math.Sqrt(float64(types))), leastStep)
	return math.Exp2(math.Round(math.Log2(step)))
}

// copies adds up copies of a weight by repeated doubling.
func (b *builder) copies(one grid, count int) grid {
	if count == 1 {
		return one
	}
	half := b.copies(one, count/2)
	sum := b.add(half, half, 1)
	if count%2 == 1 {
		return b.add(sum, one, 1)
	}
	return sum
}

// add returns the law of the sum of two independent parts, which together have so many types.
func (b *builder) add(x, y grid, types int) grid {
	step := max(x.step, y.step)
	if b.lattice == 0 {
		width := math.Hypot(float64(len(x.mass))*x.step, float64(len(y.mass))*y.step)
		step = max(step, b.stepFor(width, types))
	}
	x = x.coarsened(step)
	y = y.coarsened(step)
	sum := grid{origin: x.origin + y.origin, step: step, mass: b.convolve(x.mass, y.mass), roundings: x.roundings + y.roundings}
	return sum.trimmed(b.tail)
}
