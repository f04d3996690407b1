package multiple

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// Simulate draws all weights again and again and summarises the return of a plan. A run counts as
// an overflow if any knapsack overflows.
func Simulate(ctx context.Context, p Problem, plan Plan, opts sim.Options) (sim.Summary, error) {
	in, err := newInstance(p)
	if err != nil {
		return sim.Summary{}, err
	}
	if err := p.checkPlan(plan); err != nil {
		return sim.Summary{}, err
	}
	var knapsacks []trial.Func
	allDraws := 1.0
	for _, l := range plan {
		if !l.IsEmpty() {
			play, draws := in.player(l)
			knapsacks = append(knapsacks, play)
			allDraws += draws
		}
	}
	return trial.Run(ctx, opts, allDraws, func(rng *stream.Stream) (sum float64, anyOverflowed bool) {
		for _, play := range knapsacks {
			result, overflowed := play(rng)
			sum += result
			anyOverflowed = anyOverflowed || overflowed
		}
		return sum, anyOverflowed
	})
}

// player returns one run of one knapsack, and the number of draws that it takes.
func (in *instance) player(l Load) (trial.Func, float64) {
	c := in.classes[in.classOf[l.Knapsack]]
	gross := in.gross(l.Counts)
	sample, draws := c.one.Risk.Sampler(termsOf(in.kindTotals(l.Counts)))
	return func(rng *stream.Stream) (float64, bool) {
		total, capacity := sample(rng)
		if numeric.Fits(total, capacity) {
			return gross - c.Cost, false
		}
		return c.one.Objective.Overflowed(gross, total-capacity) - c.Cost, true
	}, draws
}
