package static

import (
	"context"
	"time"

	"github.com/stochknap/skp/solvers/internal/load"
)

// grace is how long the evaluation of an answer may go on after its context has ended.
const grace = 700 * time.Millisecond

// withGrace returns a context that ends a little after ctx does.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}

// fullTails evaluates a load for a report, which also wants the overflow probability to Tolerance.
// It narrows what is already known of the load, even if ctx has just ended.
func (in *instance) fullTails(ctx context.Context, terms []load.Term, gross float64, known load.Tails) load.Tails {
	ctx, cancel := withGrace(ctx)
	defer cancel()
	goodEnough := func(t *load.Tails) bool {
		return in.settled(in.objective(gross, t), finePrecision, noFloor) && t.Over.Width() <= Tolerance
	}
	allDigits := func(t *load.Tails) bool { return goodEnough(t) && t.Over.Within(Tolerance) }
	if !allDigits(&known) {
		known = known.Meet(in.evaluator.Tails(ctx, terms, load.Careful, allDigits))
	}
	if !goodEnough(&known) {
		known = known.Meet(in.evaluator.Tails(ctx, terms, load.Thorough, goodEnough))
	}
	return known
}

// report states what the tails prove of a load.
func (in *instance) report(gross float64, tails *load.Tails) Evaluation {
	score := in.objective(gross, tails)
	e := Evaluation{
		Value:               float64(score.Guess),
		Error:               score.Reach(),
		OverflowProbability: float64(tails.Over.Guess),
		OverflowError:       tails.Over.Reach(),
		Feasible:            true,
	}
	if in.model == Chance {
		e.Value = gross
		e.Error = 0
		e.Feasible = score.Lo >= 0
	}
	return e
}

// evaluate scores counts for a report.
func (in *instance) evaluate(ctx context.Context, counts []int) Evaluation {
	terms, gross := in.gather(counts)
	tails := in.fullTails(ctx, terms, gross, load.Unknown)
	return in.report(gross, &tails)
}
