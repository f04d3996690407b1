package solve

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/stop"
)

const (
	// ExternalTimeLimit applies to a user's solver that is given none, so that a hang cannot stall a run.
	ExternalTimeLimit = time.Minute
	maxOutputBytes    = 16 << 20
)

// Decider is a user's solver.
type Decider func(ctx context.Context, p *problem.Problem, s Settings) (Decision, error)

// External returns a solver that asks a Decider and scores the decision itself.
// A Decider that ignores its context is abandoned shortly after that ends.
func External(name string, decide Decider) Solver {
	run := func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
		type reply struct {
			Decision
			err error
		}
		replies, start := make(chan reply, 1), time.Now()
		go func() {
			r := reply{err: errors.New("the solver ended its goroutine")}
			defer func() {
				if cause := recover(); cause != nil {
					r.err = fmt.Errorf("panic: %v", cause)
				}
				replies <- r
			}()
			r.Decision, r.err = decide(ctx, p, s)
		}()
		var r reply
		select {
		case r = <-replies:
		case <-ctx.Done():
			select {
			case r = <-replies:
			case <-time.After(2 * time.Second):
				r.err = ctx.Err()
			}
		}
		if r.err != nil {
			return nil, r.err
		}
		elapsed := time.Since(start)
		scoring, cancel := stop.WithGrace(cmp.Or(s.untimed, ctx)) // the time limit is the solver's, not the scorer's
		defer cancel()
		answer, err := Score(scoring, p, r.Decision)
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

// ParseDecision reads a JSON object. It ignores other keys, so an answer of skp solve is a decision.
func ParseDecision(data []byte) (Decision, error) {
	var loose struct {
		Decision
		Counts []*float64 `json:"counts"` // many languages write 3 as 3.0
	}
	text, err := input.Decode(data)
	if _, err := input.CheckJSONSize(text); err != nil {
		return Decision{}, fmt.Errorf("the decision %v", err)
	}
	if err == nil {
		err = json.Unmarshal([]byte(text), &loose)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return Decision{}, fmt.Errorf("in the decision, %s cannot hold a %s", strings.TrimPrefix(mismatch.Field, "Decision."), mismatch.Value)
	} else if err != nil {
		return Decision{}, fmt.Errorf("the decision is not one JSON object: %s", input.Excerpt(strings.TrimSpace(string(data))))
	}
	if loose.Counts != nil {
		loose.Decision.Counts = make([]int, len(loose.Counts))
	}
	for i, count := range loose.Counts {
		if count == nil || *count != math.Floor(*count) || math.Abs(*count) > math.MaxInt32 {
			return Decision{}, fmt.Errorf("in the decision, count %d is not a whole number within the limits", i+1)
		}
		loose.Decision.Counts[i] = int(*count)
	}
	return loose.Decision, nil
}
