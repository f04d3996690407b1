package adaptive

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// cellsPerBlock is the number of a screen's cells in a block of rows.
const cellsPerBlock = 32

// screen finds the blocks of rows in which an insert cannot be best, so that its convolution is skipped there.
//
// V rises with the row at about the best rate, so its excess over a line of that slope changes slowly. Convolving the
// greatest excess in each cell of a few rows is cheap, and bounds the insert's excess from above.
type screen struct {
	slope  float64 // in value for a row
	cell   int     // rows in a cell
	margin int     // cells below row 0, where V is 0
}

// coarseWeight is a weight by cells.
type coarseWeight struct {
	mass    []float64
	moment  float64 // Σ mass·lag, in rows
	missing float64 // the mass that never fits
}

func (s *screen) coarsen(weight *filter) coarseWeight {
	coarse := coarseWeight{mass: make([]float64, len(weight.Mass)/s.cell+1), missing: 1}
	for _, lag := range weight.lags {
		coarse.mass[lag/s.cell] += weight.Mass[lag]
		coarse.moment += weight.Mass[lag] * float64(lag)
		coarse.missing -= weight.Mass[lag]
	}
	s.margin = max(s.margin, len(coarse.mass))
	return coarse
}

// peaks appends the greatest excess in each cell and the cell below it, starting at the margin.
func (s *screen) peaks(dst, v []float64) []float64 {
	for cell := -s.margin; cell < 0; cell++ {
		dst = append(dst, -s.slope*float64((cell-1)*s.cell))
	}
	below := s.slope * float64(s.cell)
	for start := 0; start < len(v); start += s.cell {
		_, peak := s.excessRange(v, start)
		dst = append(dst, max(peak, below))
		below = peak
	}
	return dst
}

// excessRange returns the least and the greatest excess in the cell that starts at a row.
func (s *screen) excessRange(v []float64, start int) (least, greatest float64) {
	least = math.Inf(1)
	greatest = math.Inf(-1)
	for r, value := range v[start:min(start+s.cell, len(v))] {
		excess := value - s.slope*float64(start+r)
		if excess < least { // quicker than min, which looks out for NaN
			least = excess
		}
		if excess > greatest {
			greatest = excess
		}
	}
	return least, greatest
}

// addCeilings adds, for each cell, a share of an upper bound on an insert's excess, given the peaks of the column that it leads to.
func (s *screen) addCeilings(dst []float64, share float64, weight *coarseWeight, peaks []float64) {
	for cell := range dst {
		dst[cell] -= share * s.slope * (weight.moment + weight.missing*float64(cell*s.cell))
	}
	for lag, mass := range weight.mass {
		if mass > 0 {
			kernel.Axpy(dst, share*mass, peaks[s.margin-lag:])
		}
	}
}
