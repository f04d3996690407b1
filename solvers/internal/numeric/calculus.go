package numeric

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// Bisect returns the point of [lo, hi] at which below turns from true to false, to the last bit or 2⁻¹⁰⁰ of the range.
func Bisect(lo, hi float64, below func(float64) bool) float64 {
	for range 100 {
		mid := lo + (hi-lo)/2
		if mid == lo || mid == hi {
			break
		}
		if below(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return hi
}

const gaussPoints = 16

var gaussRule = sync.OnceValues(func() (nodes, weights [gaussPoints]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
})

// Integrate applies 16-point Gauss–Legendre quadrature on equal panels no wider than panel.
func Integrate(f func(float64) float64, lo, hi, panel float64) float64 {
	if hi <= lo {
		return 0
	}
	nodes, weights := gaussRule()
	panels := math.Ceil((hi - lo) / panel)
	width, sum := (hi-lo)/panels, 0.0
	for p := range int(panels) {
		for i, x := range nodes {
			sum += weights[i] * f(lo+(float64(p)+x)*width)
		}
	}
	return sum * width
}

// Richardson extrapolates results on grids of step h, h/2, h/4, … to step zero.
type Richardson struct {
	Orders []int // the powers of h in the error, to be removed in turn

	row     []float64  // the latest result, then its successive extrapolations
	changes [2]float64 // the last two changes of the best value, latest first
	results int
}

// Add takes the next result and returns the best value with an estimate of its error:
// the last change, or a quarter of the one before if that is more, since one change
// can be small by luck. The error is infinite until there are three results.
func (r *Richardson) Add(result float64) (value, err float64) {
	row := []float64{result}
	for i := range min(len(r.row), len(r.Orders)) {
		row = append(row, row[i]+(row[i]-r.row[i])/float64(int(1)<<r.Orders[i]-1))
	}
	value = row[len(row)-1]
	if r.results > 0 {
		r.changes = [2]float64{math.Abs(value - r.row[len(r.row)-1]), r.changes[0]}
	}
	r.row = row
	if r.results++; r.results < 3 {
		return value, math.Inf(1)
	}
	return value, max(r.changes[0], r.changes[1]/4)
}
