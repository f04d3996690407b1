package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/solve"
)

// ErrEvaluationLimit refuses an evaluation after the last one that is allowed.
var ErrEvaluationLimit = errors.New("the evaluation limit is reached")

// evaluated is what a solver has had valued.
type evaluated struct {
	count int
	best  any // the best feasible decision; nil if there is none
	// improvements has every new best, since any of them may be the first to reach a target.
	improvements []solve.TracePoint
}

// Evaluate values a decision and counts it. The caller must not change the decision afterwards.
// A value that is not ready when ctx ends does not count.
func (a *Attempt) Evaluate(ctx context.Context, decision any) (v model.Valuation, err error) {
	a.valuing.Lock()
	defer a.valuing.Unlock()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if a.spent() {
		return v, ErrEvaluationLimit
	}
	if ctx.Err() != nil {
		return v, ctx.Err()
	}
	if a.value == nil {
		if a.value, err = model.NewValueFunc(a.instance); err != nil {
			return v, err
		}
	}
	v, err = a.value(ctx, decision)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return model.Valuation{}, err
	}

	a.mutex.Lock()
	defer a.mutex.Unlock()
	e := &a.evaluated
	e.count++
	if v.Feasible && e.isImprovedBy(v.Value, model.GoalOf(a.instance)) {
		e.best = decision
		e.improvements = append(e.improvements, solve.TracePoint{
			Seconds: time.Since(a.start).Seconds(), Value: v.Value, Accuracy: v.Accuracy,
			Evaluations: e.count,
		})
	}
	return v, nil
}

func (e *evaluated) isImprovedBy(value float64, goal model.Goal) bool {
	return e.best == nil || goal.Merit(value-e.improvements[len(e.improvements)-1].Value) > 0
}

// Evaluations returns the number of decisions that have been valued.
func (a *Attempt) Evaluations() int { return a.collectEvaluated().count }

func (a *Attempt) spent() bool { return a.limit > 0 && a.Evaluations() >= a.limit }

func (a *Attempt) collectEvaluated() evaluated {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	e := a.evaluated
	e.improvements = slices.Clip(e.improvements)
	return e
}

// standIn makes the best evaluated decision the one that counts, for a solver that handed in none.
func (e *evaluated) standIn() solve.Timed[submission] {
	last := e.improvements[len(e.improvements)-1]
	e.improvements = e.improvements[:len(e.improvements)-1]
	return solve.Timed[submission]{
		Found: submission{decision: e.best}, Evaluations: last.Evaluations,
		After: time.Duration(last.Seconds * float64(time.Second)),
	}
}

// mergedWith adds the improvements to the trace of the decisions that were handed in.
// The result still ends with the answer.
func (e *evaluated) mergedWith(handedIn []solve.TracePoint) []solve.TracePoint {
	if len(e.improvements) == 0 {
		return handedIn
	}
	trace := slices.Concat(e.improvements, handedIn)
	slices.SortStableFunc(trace, func(a, b solve.TracePoint) int {
		return cmp.Compare(a.Evaluations, b.Evaluations)
	})
	answer, last := handedIn[len(handedIn)-1], trace[len(trace)-1]
	if last != answer {
		answer.Seconds, answer.Evaluations = last.Seconds, last.Evaluations
		trace = append(trace, answer)
	}
	return trace
}
