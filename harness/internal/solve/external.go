package solve

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/stop"
)

const (
	// ExternalTimeLimit applies to a user's solver that is given none, so that a hang cannot stall a run.
	ExternalTimeLimit = time.Minute
	// patience is how long a user's solver may go on after its context has ended.
	patience       = 2 * time.Second
	maxOutputBytes = 16 << 20
)

// Decider is a user's solver. It returns what the Score of the problem's instance takes.
type Decider func(ctx context.Context, p *problem.Problem, s Settings) (decision any, err error)

// Score evaluates a decision that came from outside, trusting nothing about it.
func Score(ctx context.Context, p *problem.Problem, decision any) (*Answer, error) {
	answer, err := p.Instance.Score(ctx, decision)
	if err != nil {
		return nil, err
	}
	answer.Model = p.Model
	return answer, nil
}

// External returns a solver that asks a Decider and scores the decision itself.
func External(name string, decide Decider) Solver {
	run := func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
		start := time.Now()
		decision, err := ask(ctx, decide, p, s)
		if err != nil {
			return nil, err
		}
		elapsed := time.Since(start)
		scoring, cancel := stop.WithGrace(untimed(ctx)) // the time limit is the solver's, not the scorer's
		defer cancel()
		answer, err := Score(scoring, p, decision)
		if scoring.Err() != nil {
			return nil, context.Cause(scoring)
		}
		if err != nil {
			return nil, fmt.Errorf("invalid decision: %v", err)
		}
		answer.Elapsed = elapsed
		return answer, nil
	}
	return Solver{Name: name, Options: []string{"params"}, Run: run, Summary: "your own solver"}
}

// ask calls a Decider. A panic becomes an error, and a Decider that ignores the end of its context is abandoned.
func ask(ctx context.Context, decide Decider, p *problem.Problem, s Settings) (any, error) {
	type reply struct {
		decision any
		err      error
	}
	replies := make(chan reply, 1)
	go func() {
		r := reply{err: errors.New("the solver ended its goroutine")}
		defer func() {
			cause := recover()
			if cause != nil {
				r.err = fmt.Errorf("panic: %v", cause)
			}
			replies <- r
		}()
		r.decision, r.err = decide(ctx, p, s)
	}()
	select {
	case r := <-replies:
		return r.decision, r.err
	case <-ctx.Done():
	}
	select {
	case r := <-replies:
		return r.decision, r.err
	case <-time.After(patience):
		return nil, ctx.Err()
	}
}
