package static

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/load"
)

// unlimited is the supply of a type that has no MaxCount.
const unlimited = MaxCopies + 1

// instance is a valid problem, laid out for searching.
type instance struct {
	model         Model
	capacity      float64
	exponential   bool
	penalty, cost float64 // the risk is penalty·P(S > w) + cost·E[(S − w)⁺]
	level         float64

	values  []float64
	weights []dist.Dist
	moments []dist.Moments
	supply  []int

	evaluator *load.Evaluator
	terms     []load.Term
}

func newInstance(p Problem) (*instance, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	in := &instance{model: p.Model, capacity: p.Capacity.Moments().Mean, penalty: 1, level: p.MaxOverflowProbability * (1 + levelSlack)}
	_, in.exponential = law.Simplify(p.Capacity).(dist.Exponential)
	if p.Model == Recourse {
		in.penalty, in.cost = p.OverflowPenalty, p.OverflowCost
	}
	for _, item := range p.Items {
		weight, supply := law.Simplify(item.Weight), unlimited
		if item.MaxCount != nil {
			supply = *item.MaxCount
		}
		if lo, _ := weight.Support(); item.Value == 0 && lo >= 0 {
			supply = 0
		}
		in.add(item.Value, weight, supply)
	}
	return in.ready(), nil
}

func (in *instance) add(value float64, weight dist.Dist, supply int) {
	in.values, in.weights = append(in.values, value), append(in.weights, weight)
	in.moments, in.supply = append(in.moments, weight.Moments()), append(in.supply, supply)
}

func (in *instance) ready() *instance {
	in.evaluator = load.New(in.weights, in.capacity, in.exponential)
	return in
}

// withoutTypes returns an instance of the same model, to be filled by add and finished by ready.
func (in *instance) withoutTypes() *instance {
	return &instance{model: in.model, capacity: in.capacity, exponential: in.exponential, penalty: in.penalty, cost: in.cost, level: in.level}
}

// signed reports whether a type's weight can be negative, so that adding it may lower the risk.
func (in *instance) signed(i int) bool {
	_, normal := in.weights[i].(dist.Normal)
	return normal
}

// gather lists the types that are taken, and returns V.
func (in *instance) gather(counts []int) (terms []load.Term, gross float64) {
	in.terms = in.terms[:0]
	for i, count := range counts {
		if count > 0 {
			in.terms = append(in.terms, load.Term{Type: i, Count: count})
			gross += float64(count) * in.values[i]
		}
	}
	return in.terms, gross
}

// objective returns the range of the objective. A load that is not proven feasible scores below zero,
// the lower the more it overflows, which gives a search a slope to follow.
func (in *instance) objective(gross float64, t *load.Tails) load.Range {
	switch in.model {
	case Broken:
		return t.Fit.Times(gross)
	case Recourse:
		return load.Exactly(gross).Plus(t.Over.Times(-in.penalty)).Plus(t.Excess.Times(-in.cost))
	}
	if t.Over.Hi <= in.level && (in.level > 0 || t.Certain) {
		return load.Exactly(gross)
	}
	score := load.Range{Lo: -2, Hi: -1, Guess: -1 - t.Over.Guess}
	if t.Over.Lo <= in.level && in.level > 0 {
		score.Hi = gross
	}
	return score
}

// settled reports whether a score is known to the relative precision, or known not to exceed floor.
func (in *instance) settled(score load.Range, precision, floor float64) bool {
	infeasible := in.model == Chance && score.Hi < 0
	return infeasible || score.Hi <= floor || score.Within(precision)
}

// tails evaluates until the objective is settled.
func (in *instance) tails(ctx context.Context, terms []load.Term, gross float64, effort load.Effort, precision, floor float64) load.Tails {
	return in.evaluator.Tails(ctx, terms, effort, func(t *load.Tails) bool {
		return in.settled(in.objective(gross, t), precision, floor)
	})
}

// score returns the range of the objective, evaluated until it is settled.
func (in *instance) score(ctx context.Context, terms []load.Term, gross float64, effort load.Effort, precision, floor float64) load.Range {
	tails := in.tails(ctx, terms, gross, effort, precision, floor)
	return in.objective(gross, &tails)
}

// heuristic reports counts about which nothing is proven.
func (in *instance) heuristic(ctx context.Context, counts []int) Solution {
	status := solvers.Heuristic
	if ctx.Err() != nil {
		status = solvers.Limit
	}
	return Solution{Counts: counts, Evaluation: in.evaluate(ctx, counts), Status: status, UpperBound: noBound}
}

// checkCounts refuses counts that the problem does not allow.
func checkCounts(p Problem, counts []int) error {
	if len(counts) != len(p.Items) {
		return check.Invalid("counts", "has %d entries for %d items", len(counts), len(p.Items))
	}
	for i, count := range counts {
		supply := MaxCopies
		if p.Items[i].MaxCount != nil {
			supply = *p.Items[i].MaxCount
		}
		if count < 0 || count > supply {
			return check.Invalid("counts", "item %d has %d, outside 0 to %d", i+1, count, supply)
		}
	}
	return nil
}

// Evaluate scores counts without sampling. It aims at Tolerance for the objective and the overflow
// probability, each relative to its own size, and reports the accuracy reached.
// If ctx ends first, it goes on for most of a second; a load that needs longer gets a lower accuracy.
func Evaluate(ctx context.Context, p Problem, counts []int) (Evaluation, error) {
	in, err := newInstance(p)
	if err == nil {
		err = checkCounts(p, counts)
	}
	if err != nil {
		return Evaluation{}, err
	}
	return in.evaluate(ctx, counts), nil
}

// scorer gives the heuristics the objective of a vector. It may return any number up to floor for a vector that is no better.
type scorer func(counts []int, floor float64) float64

var noFloor = math.Inf(-1)

// exactScorer rates vectors by the evaluator's guesses. It takes a broken knapsack's return as zero when that
// is negligible beside the best so far, which spares a slow evaluation that would decide nothing.
func (in *instance) exactScorer(ctx context.Context) scorer {
	// A guess is usually much closer than its range is wide, and a heuristic needs no proof.
	const precision = 4 * Tolerance
	best := 0.0
	return func(counts []int, floor float64) float64 {
		terms, gross := in.gather(counts)
		if gross <= floor {
			return gross
		}
		tails := in.evaluator.Tails(ctx, terms, load.Quick, func(t *load.Tails) bool {
			score := in.objective(gross, t)
			return in.settled(score, precision, floor) || score.Width() <= precision*best
		})
		score := in.objective(gross, &tails)
		best = max(best, score.Lo)
		if in.model == Broken && score.Hi <= 10*Tolerance*best {
			return 0
		}
		return float64(score.Guess)
	}
}
