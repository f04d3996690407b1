package static

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// box holds every vector that is worth more than some value.
type box struct {
	most []int
	mean float64 // a limit on the mean total weight
}

// boxAbove returns a box for the vectors worth more than floor, which for Broken must be positive.
// docs/bounds.md derives its limits.
func (in *instance) boxAbove(ctx context.Context, floor float64) (box, error) {
	b := box{slices.Clone(in.supply), math.Inf(1)}
	prices := make([]float64, len(in.values))
	if in.model == Recourse { // by Jensen's inequality, Σ k·(d·μ − v) ≤ d·w − floor
		for i, m := range in.moments {
			prices[i] = in.cost*m.Mean - in.values[i]
		}
		b.limit(in, prices, b.credit(prices)+in.cost*in.capacity*(1+numeric.FitSlack)-floor)
	} else if in.level < 1 {
		in.limitBySupport(&b, prices)
		for _, theta := range in.tilts() {
			in.limitByChernoff(&b, prices, theta, floor)
			if ctx.Err() != nil && !slices.Contains(b.most, unlimited) {
				break
			}
		}
	}
	if i := slices.Index(b.most, unlimited); i >= 0 {
		return b, tooManyCopies(i)
	}
	return b, nil
}

// credit returns the most that the types of negative price can give back.
func (b *box) credit(prices []float64) float64 {
	sum := 0.0
	for i, price := range prices {
		if price < 0 && b.most[i] == unlimited {
			return math.Inf(1)
		}
		sum -= min(price, 0) * float64(b.most[i])
	}
	return sum
}

// limit narrows the box to Σ k·price ≤ budget, summed over the types of positive price.
func (b *box) limit(in *instance, prices []float64, budget float64) {
	budget = max(budget, 0) * (1 + 1e-9)
	var heaviest, unpriced float64
	for i, price := range prices {
		if price > 0 {
			b.most[i] = int(min(float64(b.most[i]), budget/price))
			heaviest = max(heaviest, in.moments[i].Mean/price)
		} else {
			unpriced += float64(b.most[i]) * in.moments[i].Mean
		}
	}
	if mean := unpriced + budget*heaviest; mean < b.mean {
		b.mean = mean
	}
}

// limitBySupport requires that the least possible total fits; for a certain fit, the greatest.
func (in *instance) limitBySupport(b *box, prices []float64) {
	certain := in.model == Chance && in.level == 0
	for i, d := range in.weights {
		lo, hi := d.Support()
		if prices[i] = lo; certain {
			prices[i] = hi
		} else if in.exponential || lo < 0 && b.most[i] > 0 {
			return
		}
	}
	if in.exponential {
		b.limit(in, prices, 0)
	} else {
		b.limit(in, prices, in.capacity)
	}
}

// tilts returns the values of θ to try in Chernoff's bound.
func (in *instance) tilts() []float64 {
	scale, gentle := in.capacity, math.Inf(1)
	for i, m := range in.moments {
		if scale == 0 {
			scale = m.Mean
		}
		if in.signed(i) && m.Mean > 0 { // E[exp(−θW)] < 1 here
			gentle = min(gentle, m.Mean/m.Variance)
		}
	}
	if in.exponential {
		return []float64{min(1/scale, gentle)}
	}
	if scale == 0 {
		return nil
	}
	return []float64{min(1/scale, gentle), 4 / scale, 16 / scale, 128 / scale, 1024 / scale}
}

// limitByChernoff uses P(S ≤ w) ≤ exp(θw − Λ), with Λ = −Σ k·ln E[exp(−θW)]; θw is 0 for an exponential capacity.
func (in *instance) limitByChernoff(b *box, prices []float64, theta, floor float64) {
	var richest, unpriced float64 // V ≤ unpriced + richest·Λ
	for i, d := range in.weights {
		if prices[i] = -real(d.LogLaplace(complex(theta, 0))); prices[i] > 0 {
			richest = max(richest, in.values[i]/prices[i])
		} else {
			unpriced += in.values[i] * float64(b.most[i])
		}
	}
	allowance := b.credit(prices)
	if !in.exponential {
		allowance += theta * in.capacity * (1 + numeric.FitSlack)
	}
	if math.IsInf(allowance, 1) {
		return
	}
	if in.model == Chance {
		b.limit(in, prices, allowance-math.Log1p(-in.level))
		return
	}
	// Λ ≤ allowance + ln((unpriced + richest·Λ)/floor), and iterating from above keeps it true.
	budget := 1e200
	for range 8 {
		budget = max(allowance+math.Log(unpriced+richest*budget)-math.Log(floor), 0)
	}
	b.limit(in, prices, budget)
}

// fill returns about how many copies of a type fill the knapsack, within its supply.
func (in *instance) fill(i int) float64 {
	if in.moments[i].Mean == 0 {
		return float64(in.supply[i])
	}
	return min(float64(in.supply[i]), in.capacity/in.moments[i].Mean)
}

// checkScale refuses a problem in which a heuristic would run into the limit on copies.
func (in *instance) checkScale() error {
	for i := range in.supply {
		if in.fill(i) > MaxCopies {
			return tooManyCopies(i)
		}
	}
	return nil
}

func tooManyCopies(i int) error {
	return check.Within(i+1, "", check.Refuse(solvers.ErrTooLarge, "", "the optimum may hold more copies than the limit of %d; give it a max_count", MaxCopies))
}
