package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// Limits narrows the box to the loads that could beat the best, which makes it finite.
var Limits = engine.Method{
	Name: "limits",
	Role: engine.Presolver,
	Plan: func(*engine.Search) *engine.Task { return engine.Once(limitBox) },
}

func limitBox(t *engine.Turn) {
	if nothingIsWorthAnything(t) {
		t.Prove(0)
		return
	}
	floor := t.Floor()
	t.Concede(floor)
	b := limiter{Box: t.Box, in: t.Instance}
	b.limitAll(t.Ctx, floor)
	switch i := b.FirstUnlimited(); {
	case i >= 0:
		t.Fail(problem.TooManyCopies(i))
	case b.Empty():
		t.Prove(floor)
	default:
		t.Prove(grossBound(t.Instance, t.Box))
	}
}

// nothingIsWorthAnything serves an objective that needs a positive value to prune by. If no single
// item has one, no load does, unless a worthless item of negative weight could make room for another.
func nothingIsWorthAnything(t *engine.Turn) bool {
	if t.Floor() == t.Value() || !t.Rules.Free() {
		return false
	}
	makesRoom := false
	for i, value := range t.Values {
		if t.Rules.Supply[i] > 0 {
			t.OfferLoad(problem.Load{Terms: []load.Term{{Type: i, Count: 1}}, Gross: value})
			makesRoom = makesRoom || value == 0
		}
	}
	return !(makesRoom && slices.Max(t.Values) > 0) && t.NothingOfferedExceeds(0)
}

// limiter narrows a box by inequalities that every load above some floor meets.
type limiter struct {
	*problem.Box
	in *problem.Instance
}

// limitAll applies every limit. Those from the risk and those from the rules feed each other.
func (b limiter) limitAll(ctx context.Context, floor float64) {
	b.limitByRisk(ctx, floor)
	if b.FirstUnlimited() >= 0 {
		b.limitByLinks()
		b.limitByPenalty()
		b.limitByJensen(b.in.Objective.Price().Cost, floor) // without a cost, it says V ≥ floor
	}
	if b.FirstUnlimited() >= 0 && !b.Empty() && !b.in.Rules.Free() {
		b.limitByRules(ctx, floor)
		b.limitByRisk(ctx, floor)
	}
}

func (b limiter) limitByRisk(ctx context.Context, floor float64) {
	if cost := b.in.Objective.Price().Cost; cost > 0 {
		b.limitByJensen(cost, floor)
	}
	if b.in.Objective.LogLeastFit(math.MaxFloat64, floor) > math.Inf(-1) {
		b.limitBySupport()
		for bound := range b.in.Risk.FitBounds() {
			b.limitByFit(bound, floor)
			if ctx.Err() != nil && b.FirstUnlimited() < 0 {
				break
			}
		}
	}
}

// limitByPenalty limits the unlimited types of negative value in the recourse model. Independent
// copies whose mean is not negative cannot lower the expected excess, so those that no rule needs
// save at most the penalty. A load that pays more for them is worse than the same load without them.
func (b limiter) limitByPenalty() {
	const roundUp = 1 + 1e-9
	recourse, isRecourse := b.in.Objective.(objective.Recourse)
	if _, independent := b.in.Risk.(*risk.Independent); !isRecourse || !independent {
		return
	}
	for i, needed := range b.in.Rules.MostNeeded() {
		value := b.in.Values[i]
		if b.Most[i] == rules.Unlimited && value < 0 && b.in.Risk.Weights()[i].Mean >= 0 {
			most := float64(max(needed, b.Least[i])) + recourse.Penalty/-value*roundUp
			b.Most[i] = int(min(most, rules.Unlimited))
		}
	}
}

// credit returns the most that the types of negative price can give back.
func (b limiter) credit(prices []float64) float64 {
	sum := 0.0
	for i, price := range prices {
		if price < 0 && b.Most[i] == rules.Unlimited {
			return math.Inf(1)
		}
		sum -= min(price, 0) * float64(b.Most[i])
	}
	return sum
}

// limit narrows the box to Σ count·price ≤ budget, summed over the types of positive price.
func (b limiter) limit(prices []float64, budget float64) {
	const rounding = 1e-9
	budget = max(budget, 0) * (1 + rounding)
	var meanPerPrice, unpriced float64
	for i, price := range prices {
		mean := b.in.Risk.Weights()[i].Mean
		if price > 0 {
			b.Most[i] = int(min(float64(b.Most[i]), budget/price))
			meanPerPrice = max(meanPerPrice, mean/price)
		} else {
			unpriced += float64(b.Most[i]) * mean
		}
	}
	if mean := unpriced + budget*meanPerPrice; mean < b.Mean {
		b.Mean = mean
	}
}

// limitByJensen uses E[(S − w)⁺] ≥ E[S] − E[w], so that Σ count·(cost·mean − value) ≤ cost·E[w] − floor.
func (b limiter) limitByJensen(cost, floor float64) {
	prices := make([]float64, len(b.Most))
	for i, w := range b.in.Risk.Weights() {
		prices[i] = cost*w.Mean - b.in.Values[i]
	}
	b.limit(prices, b.credit(prices)+cost*b.in.Risk.Capacity().Mean*(1+numeric.FitSlack)-floor)
}

// limitBySupport requires that the least possible total fits.
func (b limiter) limitBySupport() {
	capacity := b.in.Risk.Capacity().Greatest
	prices := make([]float64, len(b.Most))
	for i, w := range b.in.Risk.Weights() {
		prices[i] = w.Least
		if prices[i] < 0 && b.Most[i] > 0 {
			return
		}
	}
	if !math.IsInf(capacity, 1) {
		b.limit(prices, capacity)
	}
}

// limitByFit limits Λ = Σ count·price by the least chance of a fit that the objective can afford.
func (b limiter) limitByFit(bound risk.FitBound, floor float64) {
	const rounds, farAbove = 8, 1e200
	allowance := bound.Allowance + b.credit(bound.Prices)
	if math.IsInf(allowance, 1) {
		return
	}
	var valuePerPrice, unpriced float64 // V ≤ unpriced + valuePerPrice·Λ
	for i, price := range bound.Prices {
		if price > 0 {
			valuePerPrice = max(valuePerPrice, b.in.Values[i]/price)
		} else {
			unpriced += max(b.in.Values[i], 0) * float64(b.Most[i])
		}
	}
	// A limit on Λ gives one on V, and that a better one on Λ. Each stays true if the last was.
	budget := farAbove
	for range rounds {
		budget = max(allowance-b.in.Objective.LogLeastFit(unpriced+valuePerPrice*budget, floor), 0)
	}
	b.limit(bound.Prices, budget)
}
