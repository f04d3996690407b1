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
	patience = 2 * time.Second
	// traceScoringLimit bounds the time for scoring the decisions before a solver's last.
	traceScoringLimit = time.Minute
)

// Decider is a user's solver. It returns what the Score of the problem's instance takes,
// or nil to stand by the last decision that it has offered to the attempt.
type Decider func(ctx context.Context, p *problem.Problem, s Settings, attempt *Attempt) (decision any, err error)

// Score evaluates a decision that came from outside, trusting nothing about it.
func Score(ctx context.Context, p *problem.Problem, decision any) (*Answer, error) {
	answer, err := p.Instance.Score(ctx, decision)
	if err != nil {
		return nil, err
	}
	p.Annotate(answer)
	return answer, nil
}

// External returns a solver that asks a Decider and scores its last decision.
func External(name string, decide Decider) Solver {
	run := func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
		attempt := &Attempt{start: time.Now()}
		attempt.deadline, _ = ctx.Deadline()
		final, err := ask(ctx, func() (any, error) { return decide(ctx, p, s, attempt) })
		if err == nil && final != nil {
			attempt.submit(submission{decision: final}, 0)
		}
		elapsed := time.Since(attempt.start)
		decisions, usage := attempt.collect()

		var answer *Answer
		stopped := ctx.Err() != nil && errors.Is(err, ctx.Err())
		if err == nil || stopped && len(decisions) > 0 {
			answer, err = scoreLast(untimed(ctx), p, decisions) // the time limit is the solver's, not the scorer's
		}
		record := recordOf(ctx)
		if record != nil {
			*record = usage
		}
		if err != nil {
			return nil, withStderr(err, usage.Stderr)
		}
		answer.Elapsed = elapsed
		if answer.Infeasible != nil {
			answer.Infeasible = withStderr(answer.Infeasible, usage.Stderr)
		} else if record != nil {
			record.Trace = scoreTrace(untimed(ctx), p, decisions, answer)
		}
		return answer, nil
	}
	return Solver{Name: name, Options: []string{"params"}, Run: run, Summary: "your own solver"}
}

// scoreLast scores the decision that counts.
func scoreLast(ctx context.Context, p *problem.Problem, decisions []timed[submission]) (*Answer, error) {
	var last submission // without a decision, the family says what is missing
	if len(decisions) > 0 {
		last = decisions[len(decisions)-1].found
	}
	if last.err != nil {
		return nil, last.err
	}
	scoring, cancel := stop.WithGrace(ctx)
	defer cancel()
	answer, err := Score(scoring, p, last.decision)
	if scoring.Err() != nil {
		return nil, context.Cause(scoring)
	}
	if err != nil {
		return nil, fmt.Errorf("invalid decision: %v", err)
	}
	return answer, nil
}

// scoreTrace scores the decisions before the last, whose answer it is given. The solver has ended
// by now, so the scoring takes none of its time.
func scoreTrace(ctx context.Context, p *problem.Problem, decisions []timed[submission], last *Answer) []TracePoint {
	ctx, cancel := context.WithTimeout(ctx, traceScoringLimit)
	defer cancel()
	var trace []TracePoint
	for i, entry := range decisions {
		answer := last
		err := entry.found.err
		if err == nil && i < len(decisions)-1 {
			if ctx.Err() == nil {
				answer, err = Score(ctx, p, entry.found.decision)
			}
			if ctx.Err() != nil {
				err = errors.New("there was no time left to score it")
			}
		}
		if err == nil {
			err = answer.Infeasible
		}
		if err == nil && answer.NoDecision {
			err = errors.New("the solver says that the rules allow no decision")
		}
		point := TracePoint{Seconds: entry.after.Seconds()}
		if err != nil {
			point.Error = err.Error()
		} else {
			point.Value = answer.Value
			point.Accuracy = answer.Accuracy
		}
		trace = append(trace, point)
	}
	return trace
}

// ask calls a Decider. A panic becomes an error, and a Decider that ignores the end of its context is abandoned.
func ask(ctx context.Context, decide func() (any, error)) (any, error) {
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
		r.decision, r.err = decide()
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
