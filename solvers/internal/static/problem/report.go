package problem

import (
	"context"
	"math"
	"time"

	"github.com/stochknap/skp/internal/grace"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// Grace is how long the evaluation of an answer may go on after its context has ended.
const Grace = 700 * time.Millisecond

// WithGrace returns a context that ends a little after ctx does.
func WithGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace.Of(ctx, Grace), cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}

// FullTails evaluates a load for a report, which also wants the overflow probability to Tolerance.
// It narrows what is already known of the load, even if ctx has just ended.
func (in *Instance) FullTails(ctx context.Context, l Load, known load.Tails) load.Tails {
	ctx, cancel := WithGrace(ctx)
	defer cancel()
	goodEnough := func(t *load.Tails) bool {
		score := in.Objective.Score(l.Gross, t)
		return score.Settled(FinePrecision, math.Inf(-1)) && t.Over.Width() <= Tolerance
	}
	allDigits := func(t *load.Tails) bool { return goodEnough(t) && t.Over.Within(Tolerance) }
	if !allDigits(&known) {
		known = known.Meet(in.Risk.Tails(ctx, l.Terms, load.Careful, allDigits))
	}
	if !goodEnough(&known) {
		known = known.Meet(in.Risk.Tails(ctx, l.Terms, load.Thorough, goodEnough))
	}
	return known
}

// Report is what is proven of one load.
type Report struct {
	Value    load.Range // the objective; under a limit on the risk, V whether or not the load is feasible
	Overflow load.Range
	Feasible bool
}

// Report states what the tails prove of a load.
func (in *Instance) Report(l Load, tails *load.Tails) Report {
	score := in.Objective.Score(l.Gross, tails)
	feasible := score.Feasibility == objective.Feasible
	return Report{Value: score.Value, Overflow: tails.Over, Feasible: feasible}
}

// Evaluate scores counts for a report.
func (in *Instance) Evaluate(ctx context.Context, counts []int) Report {
	l := in.Gather(counts, nil)
	tails := in.FullTails(ctx, l, load.Unknown)
	return in.Report(l, &tails)
}
