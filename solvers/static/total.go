package static

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// TotalWeight describes the total weight S of a load.
type TotalWeight struct {
	Mean, SD  float64
	Quantiles []Quantile // one for each level that was asked for

	ExpectedExcess float64 // E[(S − capacity)⁺], which counts a load that fits as 0
	ExcessError    float64 // how far the truth can be from ExpectedExcess

	Curve Curve
}

// Quantile is the least Weight for which P(S ≤ Weight) ≥ Level.
// The levels 0 and 1 give the least and the greatest total, which may be infinite.
type Quantile struct {
	Level, Weight float64
	Error         float64 // how far the truth can be from Weight
}

// Curve is the distribution of a total on the points First + j·Step, without its farthest tails. It is meant for drawing.
type Curve struct {
	First, Step   float64 // Step is 0 for a constant total
	Probabilities []float64
	Exact         bool // the total takes only these values; otherwise it was rounded to them
}

// Total describes the total weight of the counts without sampling, with its quantiles at levels from 0 to 1.
//
// On a lattice the quantiles are exact, where a probability within about 1e-9 of a level counts as reaching it.
// Otherwise Total aims at 1e-4 of the standard deviation, does a bounded amount of work, and reports the error reached.
// If ctx ends first, it returns wider errors, or else the context's error.
func Total(ctx context.Context, p Problem, counts []int, levels ...float64) (TotalWeight, error) {
	in, err := instanceFor(p, counts)
	if err != nil {
		return TotalWeight{}, err
	}
	for _, level := range levels {
		err := check.Between("quantiles", level, 0, 1)
		if err != nil {
			return TotalWeight{}, err
		}
	}
	terms := in.Gather(counts, nil).Terms
	sum, err := in.Risk.Total(ctx, terms)
	if err != nil {
		return TotalWeight{}, err
	}
	mean, variance := sum.Moments()
	excess := expectedExcess(ctx, in.Risk, terms, sum)
	total := TotalWeight{Mean: mean, SD: math.Sqrt(variance), ExpectedExcess: float64(excess.Guess), ExcessError: excess.Reach()}
	total.Curve.First, total.Curve.Step, total.Curve.Probabilities, total.Curve.Exact = sum.Curve()
	for _, level := range levels {
		weight := sum.Quantile(ctx, level)
		quantile := Quantile{Level: level, Weight: float64(weight.Guess)}
		if weight.Lo < weight.Hi {
			quantile.Error = weight.Reach()
		}
		total.Quantiles = append(total.Quantiles, quantile)
	}
	return total, nil
}

// expectedExcess takes the narrower of what the quick methods of evaluation and the whole distribution give.
func expectedExcess(ctx context.Context, r risk.Risk, terms []load.Term, sum risk.Total) load.Range {
	// With more types than these even the quick methods can take seconds. An ended context limits their work.
	const manyTypes = 300
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	if len(terms) > manyTypes {
		cancel()
	}
	excess := r.Tails(limited, terms, load.Quick, func(t *load.Tails) bool { return t.Excess.Within(Tolerance) }).Excess
	capacity := r.Capacity()
	if capacity.Variance > 0 || excess.Within(Tolerance) {
		return excess
	}
	other := sum.Excess(capacity.Mean)
	if other.Reach() < excess.Reach() {
		return other
	}
	return excess
}
