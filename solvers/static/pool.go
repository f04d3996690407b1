package static

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

// Pool is the sampling of §2.4: a set of weights is made for each type at the start, and every
// weight is then drawn from that set, with replacement. All estimates from one pool share its
// error, which more samples do not reduce. The weights must be independent.
type Pool struct {
	Size int // the number N of weights of each type; at least 1
	// Stratified takes the quantiles at (k − ½)/N for k = 1, …, N in place of random draws.
	Stratified bool
	// Seed settles the random draws. Every type gets the same random numbers, so exponential or
	// normal types share one set of standard variables, as in the thesis.
	Seed uint64
}

// poolStream lies far from the streams of simulations and of scenarios, which count from each end.
const poolStream = 1 << 63

// Simulate is the package's Simulate with weights from the pool. Its interval is for the mean
// return under the pool, and does not allow for the pool's own error.
func (pool Pool) Simulate(
	ctx context.Context, p Problem, counts []int, opts sim.Options,
) (sim.Summary, error) {
	in, err := instanceFor(p, counts)
	if err != nil {
		return sim.Summary{}, err
	}
	in, err = pool.appliedTo(ctx, in)
	if err != nil {
		return sim.Summary{}, err
	}
	return simulate(ctx, in, counts, opts)
}

// appliedTo returns a copy of the instance that samples from the pool.
func (pool Pool) appliedTo(ctx context.Context, in *problem.Instance) (*problem.Instance, error) {
	size := float64(pool.Size)
	memory := check.Within(0, "pool", check.Memory("the weights", size*float64(in.Types())))
	if err := cmp.Or(check.Positive("pool", size), memory); err != nil {
		return nil, err
	}
	independent, ok := in.Risk.(*risk.Independent)
	if !ok {
		return nil, check.Refuse(solvers.ErrUnsupported, "pool",
			"needs independent weights, without a correlation or scenarios")
	}
	pooled := *in
	pooled.Risk = independent.Pooled(func(d dist.Dist) []float64 { return pool.weights(ctx, d) })
	return &pooled, ctx.Err()
}

// weights returns the pool of one type, which is incomplete if ctx ends.
func (pool Pool) weights(ctx context.Context, d dist.Dist) []float64 {
	weights := make([]float64, pool.Size)
	rng := stream.New(pool.Seed, poolStream)
	for k := 0; k < pool.Size && ctx.Err() == nil; k++ {
		if pool.Stratified {
			weights[k] = quantile(d, (float64(k)+0.5)/float64(pool.Size))
		} else {
			weights[k] = d.Rand(rng.Rand)
		}
	}
	return weights
}

// quantile returns the least x with P(X ≤ x) ≥ level, for 0 < level < 1. It is as accurate as
// that probability, which is 1e-11 relative.
func quantile(d dist.Dist, level float64) float64 {
	// By Chebyshev's inequality, less than the smaller tail lies farther than this from the mean.
	moments := d.Moments()
	reach := 2 * math.Sqrt(moments.Variance/min(level, 1-level))
	lo, hi := d.Support()
	lo, hi = max(lo, moments.Mean-reach), min(hi, moments.Mean+reach)
	tooLow := func(x float64) bool { return d.Below(x).Prob < level }
	if !tooLow(lo) { // an atom at the least value
		return lo
	}
	return numeric.Bisect(lo, hi, tooLow)
}
