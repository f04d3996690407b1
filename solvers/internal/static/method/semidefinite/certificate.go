package semidefinite

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// certify returns a number that V − price·overflows does not exceed for any load of the node.
// It holds whatever the vectors and the slopes are, if no slope is negative.
func (r *relaxation) certify() float64 {
	form, constant, size := r.quadraticForm()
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
	var eigen mat.EigenSym
	finite := !math.IsNaN(constant) && !math.IsInf(constant+size, 0)
	if !finite || !eigen.Factorize(mat.NewSymDense(order, form), false) {
		return math.Inf(1)
	}
	r.cells += 5 * math.Pow(float64(order), 3)

	// The errors of the sums grow with the rows, and that of the eigenvalue with the order.
	rounding := 1e-14 * float64(r.rows+r.Types()+order*order)
	return constant + float64(order)*floats.Max(eigen.Values(nil)) + rounding*size
}

// quadraticForm returns a symmetric matrix M with V − price·overflows ≤ constant + sᵀMs, where s
// has the free items' signs and then a 1. The size bounds the terms that were added up.
//
// A row with the excess e and the slope g counts at least 1 − (g·e − 1)² overflows: that is never
// above 1, and not above 0 if e ≤ 0.
func (r *relaxation) quadraticForm() (form []float64, constant, size float64) {
	last := len(r.free)
	order := last + 1
	form = make([]float64, order*order)
	constant = r.middleGross
	size = floats.Norm(r.Values, 1)
	for at, i := range r.free {
		form[at*order+last] = r.Values[i] / 4
		form[last*order+at] = r.Values[i] / 4
	}
	line := make([]float64, order) // g·e − 1 = line·s
	for row, slope := range r.slopes {
		if slope <= 0 {
			continue
		}
		floats.ScaleTo(line[:last], slope, r.part(r.halves, row))
		line[last] = slope*r.middleExcess[row] - 1
		for i, x := range line {
			kernel.Axpy(form[i*order:][:order], r.price*x, line)
		}
		constant -= r.price
		reach := floats.Norm(line, 1) + slope + 1
		size += r.price * reach * reach
		r.cells += float64(order * (order + callCells))
	}
	return form, constant, size
}
