package risk

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
)

// NearlyNormal is a Risk whose totals tend to a normal distribution as the loads grow.
type NearlyNormal interface {
	// ThirdMoments returns, by type, E(W − mean)³ and a ceiling on E|W − mean|³. They are nil if
	// the capacity is random, no weight is, or some ceiling is not known. If every total is exactly
	// normal, there is no error to bound, and the ceilings are replaced by 0.
	ThirdMoments() (signed, absolute []float64)
}

// ThirdMoments uses E|X|³ ≤ √(E X²·E X⁴) where the fourth moment has a closed form, and otherwise
// E|X|³ ≤ E X²·max|X|.
func (r *Independent) ThirdMoments() (signed, absolute []float64) {
	allNormal, random := true, false
	for i, d := range r.laws {
		w := r.weights[i]
		_, normal := dist.AsNormal(d)
		allNormal = allNormal && (normal || w.Variance == 0)
		cumulant := math.Inf(1) // the fourth
		switch d := d.(type) {
		case dist.Normal:
			cumulant = 0
		case dist.Poisson:
			cumulant = d.Mean
		case dist.Gamma:
			cumulant = 6 * w.Variance * w.Variance / d.Shape
		case dist.Exponential:
			cumulant = 6 * w.Variance * w.Variance
		}
		third := 0.0
		if w.Variance > 0 {
			random = true
			third = min(math.Sqrt(w.Variance*(cumulant+3*w.Variance*w.Variance)),
				w.Variance*max(w.Greatest-w.Mean, w.Mean-w.Least))
		}
		if math.IsInf(third, 1) {
			return nil, nil
		}
		signed, absolute = append(signed, d.Moments().Third), append(absolute, third)
	}
	if !random || r.exponential {
		return nil, nil
	}
	if allNormal {
		clear(absolute)
	}
	return signed, absolute
}
