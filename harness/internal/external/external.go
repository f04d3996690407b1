// Package external runs users' own solvers, whether they are commands or Go functions. Such a
// solver only hands in decisions. The harness scores them, so it need trust nothing that it is
// told.
package external

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/stop"
)

const (
	// DefaultTimeLimit applies to a user's solver that is given none, so that a hang cannot stall a
	// run.
	DefaultTimeLimit = time.Minute
	// abandonAfter is how long a user's solver may go on after its context has ended.
	abandonAfter = 2 * time.Second
	// traceScoringLimit bounds the time for scoring the decisions before a solver's last.
	traceScoringLimit = time.Minute
)

// Decider is a user's solver. It returns what the Score of the problem's instance takes,
// or nil to stand by the last decision that it has offered to the attempt.
type Decider func(
	ctx context.Context, p *problem.Problem, s solve.Settings, attempt *Attempt,
) (decision any, err error)

// Solver returns a solver that asks a Decider and scores its last decision.
func Solver(name string, decide Decider) solve.Solver {
	run := func(ctx context.Context, p *problem.Problem, s solve.Settings) (*solve.Answer, error) {
		attempt := &Attempt{start: time.Now(), instance: p.Instance, limit: s.EvaluationLimit}
		attempt.deadline, _ = ctx.Deadline()
		final, err := ask(ctx, func() (any, error) { return decide(ctx, p, s, attempt) })
		if err == nil && final != nil {
			attempt.submit(submission{decision: final}, 0)
		}
		elapsed := time.Since(attempt.start)
		decisions, usage := attempt.collect()
		evaluated := attempt.collectEvaluated()
		usage.Evaluations = evaluated.count
		if len(decisions) == 0 && evaluated.best != nil {
			decisions = append(decisions, evaluated.standIn())
		}
		if err == nil && len(decisions) == 0 && evaluated.count > 0 {
			err = fmt.Errorf("no feasible decision in %d evaluations", evaluated.count)
		}

		// A solver that is stopped at its time limit stands by the last decision that it offered.
		var answer *solve.Answer
		stopped := ctx.Err() != nil && errors.Is(err, ctx.Err())
		if err == nil || stopped && len(decisions) > 0 {
			// The time limit is the solver's, not the scorer's.
			answer, err = scoreLast(solve.Untimed(ctx), p, decisions)
		}
		record := solve.RecordOf(ctx)
		if record != nil {
			*record = usage
		}
		if errors.Is(err, context.DeadlineExceeded) && s.TimeLimit > 0 {
			err = solve.TimeLimitError(s.TimeLimit)
		}
		if err != nil {
			return nil, withStderr(err, usage.Stderr)
		}
		answer.Elapsed = elapsed
		if answer.Infeasible != nil {
			answer.Infeasible = withStderr(answer.Infeasible, usage.Stderr)
		} else if record != nil {
			record.Trace = evaluated.mergedWith(scoreTrace(solve.Untimed(ctx), p, decisions, answer))
		}
		return answer, nil
	}
	return solve.Solver{
		Name: name, Options: []string{"params", "evaluation_limit"}, Run: run,
		Summary: "your own solver",
	}
}

// scoreLast scores the decision that counts.
func scoreLast(
	ctx context.Context, p *problem.Problem, decisions []solve.Timed[submission],
) (*solve.Answer, error) {
	var last submission // without a decision, the family says what is missing
	if len(decisions) > 0 {
		last = decisions[len(decisions)-1].Found
	}
	if last.err != nil {
		return nil, last.err
	}
	scoring, cancel := stop.WithGrace(ctx)
	defer cancel()
	answer, err := solve.Score(scoring, p, last.decision)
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
func scoreTrace(
	ctx context.Context, p *problem.Problem, decisions []solve.Timed[submission],
	last *solve.Answer,
) []solve.TracePoint {
	ctx, cancel := context.WithTimeout(ctx, traceScoringLimit)
	defer cancel()
	var trace []solve.TracePoint
	for i, entry := range decisions {
		answer := last
		err := entry.Found.err
		if err == nil && i < len(decisions)-1 {
			if ctx.Err() == nil {
				answer, err = solve.Score(ctx, p, entry.Found.decision)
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
		point := solve.TracePoint{Seconds: entry.After.Seconds(), Evaluations: entry.Evaluations}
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

// ask calls a Decider. A panic becomes an error, and a Decider that ignores the end of its context
// is abandoned.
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
	case <-time.After(abandonAfter):
		return nil, ctx.Err()
	}
}
