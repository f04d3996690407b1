package search

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/risk"
	"github.com/stochknap/skp/solvers/static/internal/rules"
)

// box holds every vector that is worth more than some floor.
type box struct {
	in          *instance.Instance
	least, most []int
	mean        float64 // a limit on the mean total weight
}

// boxAbove returns a box for the vectors worth more than floor. docs/bounds.md derives its limits.
func boxAbove(ctx context.Context, in *instance.Instance, floor float64) (*box, error) {
	b := &box{in: in, most: slices.Clone(in.Rules.Supply), mean: math.Inf(1)}
	b.least, _ = in.Rules.Box()
	if cost := in.Objective.Price().Cost; cost > 0 {
		b.limitByJensen(cost, floor)
	}
	if in.Objective.LogLeastFit(math.MaxFloat64, floor) > math.Inf(-1) {
		b.limitBySupport()
		for bound := range in.Risk.FitBounds() {
			b.limitByFit(bound, floor)
			if ctx.Err() != nil && !slices.Contains(b.most, rules.Unlimited) {
				break
			}
		}
	}
	if i := slices.Index(b.most, rules.Unlimited); i >= 0 {
		return nil, instance.TooManyCopies(i)
	}
	return b, nil
}

// vectors returns the number of vectors in the box.
func (b *box) vectors() float64 {
	vectors := 1.0
	for i, most := range b.most {
		vectors *= float64(max(most-b.least[i]+1, 0))
	}
	return vectors
}

// empty reports whether the rules demand more of some type than the box holds.
func (b *box) empty() bool {
	for i, most := range b.most {
		if most < b.least[i] {
			return true
		}
	}
	return false
}

// credit returns the most that the types of negative price can give back.
func (b *box) credit(prices []float64) float64 {
	sum := 0.0
	for i, price := range prices {
		if price < 0 && b.most[i] == rules.Unlimited {
			return math.Inf(1)
		}
		sum -= min(price, 0) * float64(b.most[i])
	}
	return sum
}

// limit narrows the box to Σ count·price ≤ budget, summed over the types of positive price.
func (b *box) limit(prices []float64, budget float64) {
	const rounding = 1e-9
	budget = max(budget, 0) * (1 + rounding)
	var meanPerPrice, unpriced float64
	for i, price := range prices {
		mean := b.in.Risk.Weights()[i].Mean
		if price > 0 {
			b.most[i] = int(min(float64(b.most[i]), budget/price))
			meanPerPrice = max(meanPerPrice, mean/price)
		} else {
			unpriced += float64(b.most[i]) * mean
		}
	}
	if mean := unpriced + budget*meanPerPrice; mean < b.mean {
		b.mean = mean
	}
}

// limitByJensen uses E[(S − w)⁺] ≥ E[S] − E[w], so that Σ count·(cost·mean − value) ≤ cost·E[w] − floor.
func (b *box) limitByJensen(cost, floor float64) {
	prices := make([]float64, len(b.most))
	for i, w := range b.in.Risk.Weights() {
		prices[i] = cost*w.Mean - b.in.Values[i]
	}
	b.limit(prices, b.credit(prices)+cost*b.in.Risk.Capacity().Mean*(1+numeric.FitSlack)-floor)
}

// limitBySupport requires that the least possible total fits; for a certain fit, the greatest.
func (b *box) limitBySupport() {
	mustFit := onlyGreatestMatters(b.in)
	capacity := b.in.Risk.Capacity().Greatest
	if mustFit {
		capacity = b.in.Risk.Capacity().Least
	}
	prices := make([]float64, len(b.most))
	for i, w := range b.in.Risk.Weights() {
		prices[i] = w.Least
		if mustFit {
			prices[i] = w.Greatest
		}
		if prices[i] < 0 && b.most[i] > 0 {
			return
		}
	}
	if !math.IsInf(capacity, 1) {
		b.limit(prices, capacity)
	}
}

// limitByFit limits Λ = Σ count·price by the least chance of a fit that the objective can afford.
func (b *box) limitByFit(bound risk.FitBound, floor float64) {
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
			unpriced += b.in.Values[i] * float64(b.most[i])
		}
	}
	// A limit on Λ gives one on V, and that a better one on Λ. Each stays true if the last was.
	budget := farAbove
	for range rounds {
		budget = max(allowance-b.in.Objective.LogLeastFit(unpriced+valuePerPrice*budget, floor), 0)
	}
	b.limit(bound.Prices, budget)
}
