package risk

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/total"
)

// Total is the distribution of one load's total weight S.
type Total interface {
	Moments() (mean, variance float64)
	// Quantile returns a proven range for the least x with P(S ≤ x) ≥ level. The levels 0 and 1 give the ends of the support.
	Quantile(ctx context.Context, level float64) load.Range
	// Excess returns a proven range for E[(S − capacity)⁺]. Risk.Tails may give a narrower one.
	Excess(capacity float64) load.Range
	// Curve returns the probabilities of the points first + j·step. Unless it is exact, S was rounded to them.
	Curve() (first, step float64, probabilities []float64, exact bool)
}

func (r *Independent) Total(ctx context.Context, terms []load.Term) (Total, error) {
	weights := make([]total.Term, len(terms))
	for i, t := range terms {
		weights[i] = total.Term{Weight: r.laws[t.Type], Count: t.Count}
	}
	return total.New(ctx, weights)
}
