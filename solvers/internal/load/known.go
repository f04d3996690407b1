package load

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// OfNormal returns the tails of a normal total whose variance is known to within some distance, and so may be 0.
// Each of them is monotone in a positive variance.
func OfNormal(mean, variance, within, capacity float64) Tails {
	at := func(variance float64) Tails {
		return normalTails(mean, max(variance, math.SmallestNonzeroFloat64), capacity)
	}
	t := at(variance)
	t.cover(at(variance - within))
	t.cover(at(variance + within))
	if variance <= within {
		t.cover(OfOutcomes([]float64{mean}, capacity))
	}
	return t
}

func (t *Tails) cover(other Tails) {
	t.Fit.cover(other.Fit)
	t.Over.cover(other.Over)
	t.Excess.cover(other.Excess)
}

func (r *Range) cover(other Range) {
	r.Lo = min(r.Lo, other.Lo)
	r.Hi = max(r.Hi, other.Hi)
}

// OfOutcomes returns the tails of a total that takes each of some values with equal probability.
func OfOutcomes(totals []float64, capacity float64) Tails {
	const rounding = 1e-14 // of a total, relative to its size
	var overflows, excess float64
	for _, total := range totals {
		if !numeric.Fits(total, capacity) {
			overflows++
			excess += total - capacity
		}
	}
	outcomes := float64(len(totals))
	t := Tails{Fit: Exactly((outcomes - overflows) / outcomes), Over: Exactly(overflows / outcomes), Certain: overflows == 0}
	t.Excess = Exactly(excess / outcomes)
	margin := rounding * (excess*math.Sqrt(outcomes) + overflows*capacity) / outcomes
	t.Excess.cover(Range{Lo: max(t.Excess.Lo-margin, 0), Hi: t.Excess.Hi + margin})
	return t
}
