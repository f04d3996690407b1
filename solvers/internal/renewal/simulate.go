package renewal

import (
	"context"
	"sync/atomic"

	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// movesPerCheck is how many moves of a run pass between two looks at the context.
const movesPerCheck = 256

// Run watches over one simulated run, which may be of any length.
type Run struct {
	ctx     context.Context
	failure *atomic.Pointer[error] // shared by all runs
	moves   int
}

// Continues counts a move, and reports false if the simulation has been given up.
func (r *Run) Continues() bool {
	r.moves++
	if r.moves%movesPerCheck == 0 && r.ctx.Err() != nil {
		r.Abandon(r.ctx.Err())
	}
	return r.failure.Load() == nil
}

// Abandon makes the whole simulation fail, since a run that is cut short would bias it.
func (r *Run) Abandon(err error) { r.failure.CompareAndSwap(nil, &err) }

// Simulate is trial.Run for runs that must be able to end in the middle.
func Simulate(ctx context.Context, opts sim.Options, draws float64, play func(*stream.Stream, Run) (float64, bool)) (sim.Summary, error) {
	var failure atomic.Pointer[error]
	summary, err := trial.Run(ctx, opts, draws, func(rng *stream.Stream) (float64, bool) {
		return play(rng, Run{ctx: ctx, failure: &failure})
	})
	if cause := failure.Load(); cause != nil {
		return sim.Summary{}, *cause
	}
	return summary, err
}
