package static

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// poolOf returns the pool of weights that the settings ask for, or nil.
func poolOf(s model.Settings) *static.Pool {
	if s.Pool == 0 {
		return nil
	}
	return &static.Pool{Size: s.Pool, Stratified: s.Stratified, Seed: s.Seed}
}

// simulateFromPool makes an answer's simulation draw from the pool that the search used. It then
// gives the estimate that the method of §2.4 would report, beside the exact value.
func simulateFromPool(answer *model.Answer, pool static.Pool) {
	answer.Details = pooledDetails{answer.Details.(*details), pool}
	answer.Warnings = append(answer.Warnings,
		"the simulation draws from the pool, and its interval leaves out the pool's own error")
}

type pooledDetails struct {
	*details
	pool static.Pool
}

func (d pooledDetails) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.pool.Simulate(ctx, *d.problem, d.solution.Counts, opts)
}
