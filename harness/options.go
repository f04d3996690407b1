package harness

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/stochknap/skp/harness/internal/external"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

// Options are the flags of skp solve. The zero value runs the model's default solver until it is done.
// An option that the solver would ignore is an error.
type Options struct {
	Solver string         // one of Problem.Solvers; with Own, the name to give it in the answer
	Own    Solver         // a solver of your own, whose decision the harness scores
	Params map[string]any // for Own

	TimeLimit  time.Duration // of the solver; 0 means none. A static solver then gives its best answer so far.
	Gap        float64       // stop an exact search once the optimum is proven within this fraction
	NodeLimit  int           // stop an exact search after this many nodes; 0 means never
	MonteCarlo bool          // coordinate, exhaustive and policy-n choose by sampling, as with --evaluator monte-carlo
	Samples    int           // simulate the answer this often; also the scenarios of MonteCarlo, then 10000 by default
	Seed       uint64        // of the random numbers; the command's is DefaultSeed
	State      string        // also give the action and value in this state, such as "remaining=4,held=30"
	Explain    bool          // also give Answer.Explanation; TimeLimit then covers that too, and the solver gets half of it

	// EvaluationLimit is the most decisions that Own or a static heuristic may evaluate; 0 means any.
	EvaluationLimit int

	// Progress, if not nil, watches a searching solver; see solvers.WithProgress.
	Progress func(solvers.Progress)
}

// Solve answers the problem as skp solve does. A solver's refusal is a *solvers.Error.
func (p *Problem) Solve(ctx context.Context, options Options) (*Answer, error) {
	request, err := options.request()
	if err != nil {
		return nil, err
	}
	var answer *solve.Answer
	if options.Explain {
		answer, err = whatif.Explain(options.watched(ctx), options.registry(), p.inner, request)
	} else {
		answer, err = options.registry().Do(options.watched(ctx), p.inner, request)
	}
	if err != nil {
		return nil, err
	}
	return p.newAnswer(answer)
}

// request checks the options that do not depend on the problem.
func (o Options) request() (solve.Request, error) {
	if o.TimeLimit < 0 {
		return solve.Request{}, fmt.Errorf("time_limit: must not be negative, not %v", o.TimeLimit)
	}
	settings := solve.Settings{Samples: o.Samples, TimeLimit: o.TimeLimit, Gap: o.Gap, NodeLimit: o.NodeLimit, Params: o.Params, Seed: o.Seed}
	if o.EvaluationLimit < 0 {
		return solve.Request{}, fmt.Errorf("evaluation_limit: must not be negative, not %d", o.EvaluationLimit)
	}
	settings.EvaluationLimit = o.EvaluationLimit
	if o.MonteCarlo {
		settings.Evaluator = model.MonteCarlo
	}
	request := solve.Request{Solver: o.Solver, Settings: settings, State: o.State}
	return request, request.Validate()
}

func (o Options) registry() solve.Registry {
	if o.Own == nil {
		return solve.Builtin
	}
	return solve.Registry{external.Solver(cmp.Or(o.Solver, "own"), decider(o.Own))}
}

func (o Options) watched(ctx context.Context) context.Context {
	if o.Progress == nil {
		return ctx
	}
	return solvers.WithProgress(ctx, o.Progress)
}
