package semidefinite

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

const (
	// rank is the length of the vectors. Too low a rank weakens the bound, but leaves it valid.
	rank = 8
	// evaluationsPerPass limits one run of L-BFGS.
	evaluationsPerPass = 40
	// leastSquare is added to the square of an excess, so that no parabola is very narrow.
	leastSquare = 1e-7
	// cellsPerNode multiplications take about as long as a node. A call costs callCells more.
	cellsPerNode, callCells = 400_000, 40
)

// relaxation replaces the sign of each undecided item, which is +1 if it is taken and −1 if not,
// by a unit vector. The first axis stands for +1. A row's excess over the capacity is then a
// vector z, which counts as max(z₀, 0)²/|z|² of an overflow.
//
// It maximises gain(V) − price·overflows, where gain(V) = (V − anchor) − (V − anchor)²/width. With
// V in place of the gain, the vectors would stand for a mixture of nearly empty and full loads.
type relaxation struct {
	*model
	node          *node
	free          []int
	price, anchor float64
	cells         float64 // the work so far

	baseGross, mostGross float64   // V without the undecided items, and the greatest V
	largestValue         float64   // of an undecided item, or 0
	halfValues           []float64 // by free item

	// At signs of 0, when half of each undecided item is taken:
	middleGross  float64
	middleExcess []float64 // by row

	// At the vectors that were evaluated last:
	units            []float64 // by axis, then by free item
	gross, overflows float64
	excess           []float64 // by row: z₀
	slopes           []float64 // by row: z₀/|z|², or 0 if z₀ is not positive
	gradient         []float64 // like units

	halves []float64 // by row, then by free item
}

func newRelaxation(m *model, n *node) *relaxation {
	r := &relaxation{model: m, node: n, free: undecided(n.lo, n.hi)}
	r.middleExcess = make([]float64, m.rows)
	kernel.Offset(r.middleExcess, r.middleExcess, -1)
	for i, column := range m.columns {
		halves := float64(n.lo[i] + n.hi[i])
		kernel.Axpy(r.middleExcess, halves, column)
		r.middleGross += halves * m.Values[i] / 2
		r.baseGross += float64(n.lo[i]) * m.Values[i]
	}
	r.mostGross = r.baseGross
	for _, i := range r.free {
		r.mostGross += max(m.Values[i], 0)
		r.largestValue = max(r.largestValue, m.Values[i])
		r.halfValues = append(r.halfValues, m.Values[i]/2)
	}
	r.halves = make([]float64, 0, m.rows*len(r.free))
	for row := range m.rows {
		for _, i := range r.free {
			r.halves = append(r.halves, m.columns[i][row])
		}
	}
	r.cells = 10 * float64(len(r.halves))
	r.units, r.gradient = make([]float64, rank*len(r.free)), make([]float64, rank*len(r.free))
	r.excess, r.slopes = make([]float64, m.rows), make([]float64, m.rows)
	return r
}

// width is the distance between the zeros of the gain. A bound needs more than the largest value.
func (r *relaxation) width() float64 { return 1.5 * r.largestValue }

// part returns the numbers of one row or axis, from a table that has one for each free item.
func (r *relaxation) part(table []float64, k int) []float64 {
	return table[k*len(r.free):][:len(r.free)]
}

// normalise scales a vector to length 1, and returns the length that it had.
func normalise(vector []float64) float64 {
	length := math.Sqrt(kernel.Dot(vector, vector))
	floats.Scale(1/length, vector)
	return length
}

// improve moves the node's vectors towards the greatest gain less the price of the overflows.
func (r *relaxation) improve(ctx context.Context) {
	point := make([]float64, 0, rank*len(r.free))
	for _, i := range r.free {
		point = append(point, r.node.vectors[i][:]...)
	}
	point = descend(ctx, r.evaluate, point, evaluationsPerPass)
	r.evaluate(point, make([]float64, len(point)))
	for at, i := range r.free {
		for k := range rank {
			r.node.vectors[i][k] = r.part(r.units, k)[at]
		}
	}
}

// evaluate returns the price of the overflows less the gain, and writes the gradient of that.
// The point has a vector of any length for each free item.
func (r *relaxation) evaluate(point, gradient []float64) float64 {
	n := len(r.free)
	lengths := make([]float64, n)
	clear(r.gradient)
	copy(r.excess, r.middleExcess)
	for at, i := range r.free {
		unit := [rank]float64(point[at*rank:])
		lengths[at] = normalise(unit[:])
		for k, x := range unit {
			r.units[k*n+at] = x
		}
		kernel.Axpy(r.excess, unit[0], r.columns[i])
	}
	r.cells += float64(n * (r.rows + 50*rank))
	gain := r.gain()
	r.countOverflows()
	// Only the part of the gradient across a vector changes its direction.
	for at := range n {
		along := 0.0
		for k := range rank {
			along += r.gradient[k*n+at] * r.units[k*n+at]
		}
		for k := range rank {
			gradient[at*rank+k] = (r.gradient[k*n+at] - along*r.units[k*n+at]) / lengths[at]
		}
	}
	return r.price*r.overflows - gain
}

// gain returns the gain of the vector that stands for V, and takes it off the gradient.
func (r *relaxation) gain() (gain float64) {
	for k := range rank {
		above := kernel.Dot(r.halfValues, r.part(r.units, k))
		if k == 0 {
			r.gross = r.middleGross + above
			above = r.gross - r.anchor
			gain += above
			kernel.Axpy(r.part(r.gradient, 0), -1, r.halfValues)
		}
		gain -= above * above / r.width()
		kernel.Axpy(r.part(r.gradient, k), 2*above/r.width(), r.halfValues)
	}
	return gain
}

// countOverflows sums z₀²/|z|² over the rows with z₀ > 0, and adds its price to the gradient.
func (r *relaxation) countOverflows() {
	r.overflows = 0
	clear(r.slopes)
	for row, excess := range r.excess {
		if excess <= 0 {
			continue
		}
		halves := r.part(r.halves, row)
		z := [rank]float64{excess}
		square := excess*excess + leastSquare
		for k := 1; k < rank; k++ {
			z[k] = kernel.Dot(halves, r.part(r.units, k))
			square += z[k] * z[k]
		}
		slope := excess / square
		r.slopes[row] = slope
		r.overflows += slope * excess
		kernel.Axpy(r.part(r.gradient, 0), 2*r.price*slope*(1-slope*excess), halves)
		for k := 1; k < rank; k++ {
			kernel.Axpy(r.part(r.gradient, k), -2*r.price*slope*slope*z[k], halves)
		}
		r.cells += float64(2 * rank * (len(halves) + callCells))
	}
}
