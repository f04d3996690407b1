package risk

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
)

// MeanDriven is a Risk whose overflow probability may depend on the mean total alone.
type MeanDriven interface {
	// RisesWithMean reports whether it does, and never falls as that mean rises.
	RisesWithMean() bool
	// GreatestMean returns a mean above which every load overflows with a probability above the
	// level, or +Inf if it can prove none. It needs RisesWithMean.
	GreatestMean(ctx context.Context, level float64) float64
}

// withMean returns the member of d's additive family with the given positive mean, or nil if d has
// no such family. The members are not negative, and a sum of independent ones is the member with
// the sum of their means. Poisson laws are one family, and so are the gamma laws of one scale.
func withMean(d dist.Dist, mean float64) dist.Dist {
	if gamma, ok := dist.AsGamma(d); ok {
		return dist.Gamma{Shape: mean / gamma.Scale, Scale: gamma.Scale}
	}
	if _, ok := d.(dist.Poisson); ok {
		return dist.Poisson{Mean: mean}
	}
	return nil
}

func (r *Independent) RisesWithMean() bool {
	if r.exponential || len(r.laws) == 0 {
		return false
	}
	family := withMean(r.laws[0], 1)
	for _, d := range r.laws {
		if member := withMean(d, 1); member == nil || member != family {
			return false
		}
	}
	return true
}

func (r *Independent) GreatestMean(ctx context.Context, level float64) float64 {
	const (
		mostSteps = 64
		// margin is the relative width at which the bisection ends. It also covers the rounding of
		// the means and of their sum.
		margin = 1e-10
	)
	tooRisky := func(mean float64) bool {
		total := withMean(r.laws[0], mean)
		if total.Validate() != nil { // beyond the range that the evaluator covers
			return false
		}
		decided := func(t *load.Tails) bool { return t.Over.Lo > level || t.Over.Hi <= level }
		evaluator := load.New([]dist.Dist{total.Simplest()}, r.capacity.Mean, false)
		return evaluator.Tails(ctx, []load.Term{{Count: 1}}, load.Quick, decided).Over.Lo > level
	}
	// Only a mean that is proven too risky becomes the upper end.
	lo, hi := 0.0, math.Inf(1)
	mean := max(r.capacity.Mean, r.weights[0].Mean)
	for step := 0; step < mostSteps && lo < hi*(1-margin) && mean > 0 && ctx.Err() == nil; step++ {
		if tooRisky(mean) {
			hi = mean
		} else {
			lo = mean
		}
		mean = min(2*mean, (lo+hi)/2)
	}
	return hi * (1 + margin)
}
