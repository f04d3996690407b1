package risk

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/law"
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
	var weights []total.Term
	first := law.FirstUsers(r.laws)
	position := map[int]int{} // types that share a weight are copies of one term
	for _, t := range terms {
		if _, seen := position[first[t.Type]]; !seen {
			position[first[t.Type]] = len(weights)
			weights = append(weights, total.Term{Weight: r.laws[t.Type]})
		}
		weights[position[first[t.Type]]].Count += t.Count
	}
	return total.New(ctx, weights)
}
