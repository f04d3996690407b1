package static

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// Simulate draws the weights again and again and summarises the return of the counts. For Chance the return is always V.
func Simulate(ctx context.Context, p Problem, counts []int, opts sim.Options) (sim.Summary, error) {
	in, err := instanceFor(p, counts)
	if err != nil {
		return sim.Summary{}, err
	}
	return simulate(ctx, in, counts, opts)
}

func simulate(
	ctx context.Context, in *problem.Instance, counts []int, opts sim.Options,
) (sim.Summary, error) {
	l := in.Gather(counts, nil)
	sample, draws := in.Risk.Sampler(l.Terms)
	return trial.Run(ctx, opts, draws, func(rng *stream.Stream) (float64, bool) {
		total, capacity := sample(rng)
		if numeric.Fits(total, capacity) {
			return l.Gross, false
		}
		return in.Objective.Overflowed(l.Gross, total-capacity), true
	})
}
