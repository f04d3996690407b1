package sequential

import (
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// narrowMass is the probability of one cell from which the grid does not resolve a density at
	// all.
	narrowMass = 0.25
	// transformRounding bounds the rounding of a Fourier transform, relative to the largest value
	// in it.
	transformRounding = 1e-15
)

// spreadWeight takes expectations cell by cell. The mass of a cell is split between its ends so
// that its mean is kept, which makes the expectation of a curve exact.
type spreadWeight struct {
	step        float64
	first       int // cell m holds the weights above (first + m)·step, up to the next node
	cells       cells
	heavy       heavy
	narrowness  float64 // from 0 to 1: how much of a curve's roughness the weight passes on unsmoothed
	correlation *correlator
}

// cells has, for each cell, its probability and the shares of that at its two ends.
type cells struct{ mass, start, end []float64 }

func (c *cells) push(part dist.Part, from, step float64) {
	mass := max(part.Prob, 0)
	end := min(max((part.Moment-from*mass)/step, 0), mass)
	c.mass = append(c.mass, mass)
	c.start = append(c.start, mass-end)
	c.end = append(c.end, end)
}

// extent is the range outside which a weight is negligible.
type extent struct{ low, high float64 }

func extentOf(d dist.Dist, upperTail float64) extent {
	low, _ := d.Support()
	moments := d.Moments()
	const deviations = 10 // a normal has less than negligible below that
	low = max(low, min(0, moments.Mean-deviations*math.Sqrt(moments.Variance)))
	low = numeric.Bisect(low, moments.Mean, func(x float64) bool { return d.Below(x).Prob < negligible })
	return extent{low, law.Reach(d, upperTail)}
}

func newSpreadWeight(s *stage, e extent, c *correlator) *spreadWeight {
	step := s.grid.step
	offGrid := float64(s.grid.nodes - 1)
	first := min(math.Ceil(e.low/step)-1, offGrid)
	if e.low >= 0 && !law.IsAtomic(s.Weight) {
		first = max(first, 0)
	}
	end := max(min(math.Floor(e.high/step)+1, offGrid), first)
	w := &spreadWeight{step: step, first: int(first), correlation: c}

	// Each side of the mean is measured from its own tail, which keeps the digits of small masses.
	mean := s.Weight.Moments().Mean
	var below dist.Part
	above := dist.Part{Prob: 1, Moment: mean}
	for m := first; m < end && s.ctx.Err() == nil; m++ {
		edge := s.cellEdge((m + 1) * step)
		if edge < mean {
			next := s.Weight.Below(edge)
			w.cells.push(minus(next, below), m*step, step)
			below = next
			above = minus(dist.Part{Prob: 1, Moment: mean}, below)
		} else {
			next := s.Weight.Above(edge)
			w.cells.push(minus(above, next), m*step, step)
			above = next
		}
	}
	w.heavy = heavy{above: end * step, part: above}
	w.narrowness = 1
	if len(w.cells.mass) > 0 && !law.IsAtomic(s.Weight) {
		share := slices.Max(w.cells.mass) / narrowMass
		w.narrowness = min(share*share, 1)
	}
	return w
}

// cellEdge returns the greatest weight that counts as at most a node. An atom on the node must not
// fall above it by rounding.
func (s *stage) cellEdge(node float64) float64 {
	if law.IsAtomic(s.Weight) {
		return withSlack(node)
	}
	return node
}

func minus(a, b dist.Part) dist.Part {
	return dist.Part{Prob: a.Prob - b.Prob, Moment: a.Moment - b.Moment}
}

func (w *spreadWeight) reach() (below, above int) {
	return max(-w.first, 0), max(w.first+len(w.cells.mass), 0) + 2
}

// upTo returns the cells without the weights above a limit.
func (w *spreadWeight) upTo(s *stage, limit float64) cells {
	if limit >= w.heavy.above {
		return w.cells
	}
	whole := math.Floor(limit/w.step) - float64(w.first)
	if whole < 0 {
		return cells{}
	}
	m := min(int(whole), len(w.cells.mass))
	cut := cells{slices.Clone(w.cells.mass[:m]), slices.Clone(w.cells.start[:m]), slices.Clone(w.cells.end[:m])}
	from := float64(w.first+m) * w.step
	cut.push(minus(s.partUpTo(limit), s.Weight.Below(s.cellEdge(from))), from, w.step)
	return cut
}

func (w *spreadWeight) taken(s *stage, from, nodes int, limit float64) curve {
	out := newCurve(nodes, false)
	c := w.upTo(s, limit)
	if len(c.mass) > 0 {
		landed := s.padded.part(s.margin+from+w.first, nodes+len(c.mass)+1)
		atNodes := append(slices.Clone(c.start), 0)
		kernel.Axpy(atNodes[1:], 1, c.end)
		jumps := slices.Clone(landed.above)
		kernel.Axpy(jumps, -1, landed.at)
		rounding := w.correlation.add(out.at, atNodes, landed.at)
		rounding += w.correlation.add(out.at, c.start, jumps)
		copy(out.above, out.at)
		mass := 0.0
		for _, m := range c.mass {
			mass += m
		}
		out.raise(mass * s.Value)

		w.correlation.add(out.nodeError, c.mass, landed.cellError)
		w.correlation.add(out.cellError, c.mass, landed.errorBetween(w.narrowness))
		kernel.Offset(out.nodeError, out.nodeError, rounding)
		kernel.Offset(out.cellError, out.cellError, rounding)
	}
	w.heavy.addTaken(s, out, from, limit)
	return out
}

// seen relies on F_(i+1) never rising: at each node the item is taken up to some weight, and
// skipped above it.
func (w *spreadWeight) seen(s *stage) curve {
	out := newCurve(s.grid.nodes, false)
	count := len(w.cells.mass)
	massFrom := make([]float64, count+1)
	for m := count - 1; m >= 0; m-- {
		massFrom[m] = massFrom[m+1] + w.cells.mass[m]
	}
	between := s.padded.errorBetween(w.narrowness)

	// expect also returns how many cells are taken whole, and the kink in the one after them.
	expect := func(landed curve, skip float64) (value float64, whole int, dip float64) {
		level := skip - s.Value
		whole = sort.Search(count, func(m int) bool { return landed.at[m+1] < level })
		value = kernel.Dot(w.cells.start[:whole], landed.above) + kernel.Dot(w.cells.end[:whole], landed.at[1:])
		value += (massFrom[0]-massFrom[whole])*s.Value + massFrom[whole]*skip
		if whole < count {
			lead := landed.above[whole] - level
			value += w.cells.start[whole] * max(lead, 0)
			dip = w.cells.mass[whole] * kink(lead, landed.at[whole+1]-level)
		}
		return value, whole, dip
	}
	for j := range out.at {
		if s.ctx.Err() != nil {
			break
		}
		first := s.margin + j + w.first
		landed := s.padded.part(first, count+1)
		value, whole, dip := expect(landed, s.next.at[j])
		out.at[j] = value
		reached := w.cells.mass[:min(whole+1, count)]
		out.nodeError[j] = kernel.Dot(reached, landed.cellError) + massFrom[whole]*s.next.nodeError[j] + dip
		if s.next.above[j] != s.next.at[j] {
			value, whole, dip = expect(landed, s.next.above[j])
			reached = w.cells.mass[:min(whole+1, count)]
		}
		out.above[j] = value
		out.cellError[j] = kernel.Dot(reached, between[first:]) + massFrom[whole]*s.next.cellError[j] + dip
	}
	w.heavy.addSeen(s, out)
	for j := range len(out.at) - 1 {
		// A narrow weight switches from taking to skipping within a cell, which leaves a kink
		// there.
		out.cellError[j] += w.narrowness * max(out.bend(j), out.bend(j+1)) / 2
	}
	return out
}
