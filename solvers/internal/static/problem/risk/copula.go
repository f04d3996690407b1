package risk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/copula"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// Copula is the risk of weights of any distribution that move together through one common factor.
type Copula struct {
	dependent
	evaluator *copula.Evaluator
	thorough  map[string]thoroughTails // by load
}

// thoroughTails is the result of a slow evaluation. It is final unless it stopped at enough.
type thoroughTails struct {
	load.Tails
	final bool
}

// NewCopula takes simplified weights, a correlation above 0 and at most 1, and a constant capacity.
func NewCopula(weights []dist.Dist, rho float64, capacity dist.Dist) *Copula {
	r := &Copula{thorough: map[string]thoroughTails{}}
	r.evaluator = copula.NewEvaluator(copula.New(weights, rho))
	r.capacity = describe(capacity)
	for _, d := range weights {
		r.weights = append(r.weights, describe(d))
	}
	return r
}

func (r *Copula) Fork(int) Risk {
	return &Copula{r.dependent, copula.NewEvaluator(r.evaluator.Model), map[string]thoroughTails{}}
}

// Profile describes the weights given the common factor.
func (r *Copula) Profile() *copula.Profile { return r.evaluator.Profile() }

// GreatestAdds holds, since all the weights can be near their greatest at once.
func (*Copula) GreatestAdds() bool { return true }

func (r *Copula) Tails(
	ctx context.Context, terms []load.Term, effort load.Effort, enough func(*load.Tails) bool,
) load.Tails {
	terms = slices.SortedFunc(slices.Values(terms), func(a, b load.Term) int { return a.Type - b.Type })
	terms = slices.DeleteFunc(terms, func(t load.Term) bool { return t.Count == 0 })
	key := fmt.Sprint(terms)
	if known, ok := r.thorough[key]; ok && (known.final || enough(&known.Tails)) {
		return known.Tails
	}
	tails := r.evaluator.Tails(ctx, terms, r.capacity.Mean, effort, enough)
	if effort == load.Thorough && ctx.Err() == nil {
		r.thorough[key] = thoroughTails{tails, !enough(&tails)}
	}
	return tails
}

func (r *Copula) Total(ctx context.Context, terms []load.Term) (Total, error) {
	return r.evaluator.Total(ctx, terms)
}

// Bounder bounds the risk by 0. Package factor has the bounds for these weights.
func (r *Copula) Bounder(context.Context, relax.Price) relax.Bounder {
	features := make([]relax.Point, len(r.weights))
	for i, w := range r.weights {
		features[i][relax.Mean] = w.Mean
	}
	return relax.Zero(features)
}

// Sampler draws the scores and looks up their quantiles, so it uses neither grid nor quadrature.
func (r *Copula) Sampler(terms []load.Term) (func(*stream.Stream) (float64, float64), float64) {
	sample := func(rng *stream.Stream) (total, capacity float64) {
		factor := rng.Normal()
		for _, t := range terms {
			total += r.evaluator.Draw(t.Type, factor, rng.Normal())
		}
		return total, r.capacity.Mean
	}
	return sample, float64(len(terms) + 1)
}

func (r *Copula) Scenarios(samples int, seed uint64) Scenarios {
	s := r.newScenarios(samples)
	rng := stream.New(seed, math.MaxUint64)
	for j := range samples {
		factor := rng.Rand.NormFloat64()
		for i := range r.weights {
			s.weights[i][j] = r.evaluator.Draw(i, factor, rng.Rand.NormFloat64())
		}
	}
	return s
}
