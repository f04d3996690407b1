package semidefinite

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// bound returns a value that no feasible load of the node exceeds, or +∞.
//
// No feasible load has a V in the interval where the gain is above the certified height. If that
// is wider than any item's value, then none has a V above it either: dropping items one by one
// would lead into the interval, and never adds an overflow.
func (r *relaxation) bound(ctx context.Context) float64 {
	height := r.certify(ctx) + r.price*r.allowed
	width := r.width()
	centre := r.anchor + width/2
	// The roots are taken apart, since a product of two values may overflow or underflow.
	radius := math.Sqrt(width)*math.Sqrt(width/4-height)*(1-1e-12) - r.grossRounding()
	// A radius that is not a number fails these comparisons.
	if 2*radius > r.largestValue && r.baseGross < centre+radius {
		return centre - radius
	}
	return math.Inf(1)
}

// grossRounding covers the rounding in a sum of values.
func (r *relaxation) grossRounding() float64 {
	return 1e-15 * float64(r.Types()) * floats.Norm(r.Values, 1)
}

// leastOverflows counts the rows that overflow without any undecided item.
func (r *relaxation) leastOverflows() float64 {
	halves := make([]float64, r.rows)
	for i, count := range r.node.lo {
		kernel.Axpy(halves, float64(count), r.columns[i])
	}
	overflows, _ := kernel.Overflow(halves, halves, 1)
	return overflows
}

// certify returns a number that gain − price·overflows does not exceed for any load of the node.
// It holds whatever the vectors and the slopes are, if no slope is negative.
func (r *relaxation) certify(ctx context.Context) float64 {
	form, constant, size := r.quadraticForm(ctx)
	order := len(r.free) + 1

	// For signs s and any diagonal D, sᵀMs = trace D + sᵀ(M − D)s ≤ trace D + order·λmax(M − D).
	// The best D at optimal vectors U is the diagonal of MUUᵀ.
	diagonal := make([]float64, order)
	for k := range rank {
		axis := make([]float64, order)
		copy(axis, r.part(r.units, k))
		if k == 0 {
			axis[order-1] = 1
		}
		for i := range diagonal {
			diagonal[i] += axis[i] * kernel.Dot(axis, form[i*order:])
		}
	}
	for i, d := range diagonal {
		form[i*order+i] -= d
		constant += d
	}
	if math.IsNaN(constant) || math.IsInf(constant+size, 0) {
		return math.Inf(1)
	}
	r.cells += 5 * math.Pow(float64(order), 3)

	// The errors of the sums grow with the rows, and that of the eigenvalue with the order.
	rounding := 1e-14 * float64(r.rows+r.Types()+order*order)
	return constant + float64(order)*largestEigenvalue(order, form) + rounding*size
}

// largestEigenvalue overwrites a symmetric matrix. It returns +∞ if it fails.
func largestEigenvalue(order int, matrix []float64) float64 {
	// Gonum panics on a very large or very small block, even beside entries near 1.
	// So the eigenvalues are scaled into [−1, 1], and then shifted away from 0.
	const shift = 2
	scale := floats.Norm(matrix, 2)
	if scale == 0 || math.IsInf(scale, 1) {
		return scale
	}
	for i := range matrix {
		matrix[i] /= scale
	}
	for i := range order {
		matrix[i*order+i] += shift
	}
	var eigen mat.EigenSym
	if floats.HasNaN(matrix) || !eigen.Factorize(mat.NewSymDense(order, matrix), false) {
		return math.Inf(1)
	}
	return scale * (floats.Max(eigen.Values(nil)) - shift)
}

// quadraticForm returns a symmetric matrix M with gain − price·overflows ≤ constant + sᵀMs, where
// s has the free items' signs and then a 1. The size bounds the terms that were added up.
// If ctx ends, the constant is +∞.
//
// A row with the excess e and the slope g counts at least 1 − (g·e − 1)² overflows: that is never
// above 1, and not above 0 if e ≤ 0.
func (r *relaxation) quadraticForm(ctx context.Context) (form []float64, constant, size float64) {
	last := len(r.free)
	order := last + 1
	form = make([]float64, order*order)
	line := make([]float64, order)
	addSquare := func(factor float64) { // adds factor·(line·s)²
		for i, x := range line {
			kernel.Axpy(form[i*order:][:order], factor*x, line)
		}
	}

	// The gain is width/4 − (V − anchor − width/2)²/width.
	width := r.width()
	copy(line, r.halfValues)
	line[last] = r.middleGross - r.anchor - width/2
	addSquare(-1 / width)
	constant = width / 4
	span := floats.Norm(r.Values, 1) + math.Abs(r.anchor) + width
	size = span*(span/width) + r.price*r.allowed

	for row, slope := range r.slopes {
		if slope <= 0 {
			continue
		}
		if ctx.Err() != nil {
			return form, math.Inf(1), size
		}
		floats.ScaleTo(line[:last], slope, r.part(r.halves, row))
		line[last] = slope*r.middleExcess[row] - 1
		addSquare(r.price)
		constant -= r.price
		reach := floats.Norm(line, 1) + slope + 1
		size += r.price * reach * reach
		r.cells += float64(order * (order + callCells))
	}
	return form, constant, size
}
