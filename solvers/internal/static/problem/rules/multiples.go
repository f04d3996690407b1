package rules

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// attainable returns the limits of a row, widened by a margin, and then moved inwards to sums that
// whole counts of a box can have. The undecided terms add a multiple of their common step, so
// 2x − 2y is never 1. The limits cross if they hold no such sum.
func (row *Row) attainable(lo, hi []int, margin float64) (least, most float64) {
	least, most = row.Lo-margin, row.Hi+margin
	var memory [16]float64
	steps := memory[:0]
	base, size, whole := 0.0, 0.0, true
	for _, t := range row.Terms {
		a := math.Abs(t.Coefficient)
		base += t.Coefficient * float64(lo[t.Type])
		size += a * float64(hi[t.Type])
		whole = whole && numeric.IsWhole(a)
		if lo[t.Type] < hi[t.Type] && (len(steps) == 0 || a != steps[len(steps)-1]) {
			steps = append(steps, a)
		}
	}
	step, ok := numeric.CommonStep(steps...)
	if !ok || step == 0 {
		return least, most
	}
	// A sum is a multiple only as nearly as its coefficients are, unless all is exact.
	const stepRounding, quotientRounding, exactBelow = 4e-13, 1e-15, 1 << 53
	blur := stepRounding * size
	if whole && size < exactBelow {
		blur = 0
	}
	first, last := (least-blur-base)/step, (most+blur-base)/step
	if !math.IsInf(first, 0) {
		least = max(least, base+step*math.Ceil(first-quotientRounding*math.Abs(first))-blur)
	}
	if !math.IsInf(last, 0) {
		most = min(most, base+step*math.Floor(last+quotientRounding*math.Abs(last))+blur)
	}
	return least, most
}
