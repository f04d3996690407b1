package solve

import (
	"context"
	"math"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
)

// Record is what a solver's run leaves besides its answer. It differs from one run to the next.
type Record struct {
	// Trace is in order of time. It ends with the answer, and a failure has none.
	Trace      []TracePoint `json:"trace,omitempty"`
	CPUSeconds float64      `json:"cpu_seconds,omitempty"` // of a command; 0 if unknown
	PeakBytes  int64        `json:"peak_bytes,omitempty"`  // of a command; 0 if unknown
	// Evaluations is how many decisions the solver had valued in all; 0 if it counts none.
	Evaluations int `json:"evaluations,omitempty"`
	// Stderr is the end of a failed command's standard error.
	Stderr string `json:"stderr,omitempty"`
}

// TracePoint is a decision that a solver held from some time on.
type TracePoint struct {
	Seconds  float64 `json:"seconds"`
	Value    float64 `json:"value"`
	Accuracy float64 `json:"accuracy,omitempty"`
	Error    string  `json:"error,omitempty"` // why the decision has no value
	// Evaluations is the count at which the point was reached; 0 if the solver counts none.
	Evaluations int `json:"evaluations,omitempty"`
}

type recordKey struct{}

// WithRecord returns a context under which one run of a solver fills in the record.
func WithRecord(ctx context.Context, record *Record) context.Context {
	return context.WithValue(ctx, recordKey{}, record)
}

// RecordOf returns the record that a run should fill in, or nil if nobody wants one.
func RecordOf(ctx context.Context) *Record {
	record, _ := ctx.Value(recordKey{}).(*Record)
	return record
}

// traceEvaluations runs a built-in heuristic within its evaluation limit. It records every
// improvement, since any of them may be the first to reach a target.
func traceEvaluations(
	ctx context.Context, record *Record, run model.Func, in model.Instance, settings Settings,
) (*Answer, error) {
	start := time.Now()
	var trace []TracePoint
	evaluations := &work.Evaluations{Limit: settings.EvaluationLimit}
	if settings.Evaluator != model.MonteCarlo { // what it would report are estimates
		evaluations.Improved = func(merit float64) {
			value := model.GoalOf(in).Merit(merit)
			trace = append(trace, TracePoint{
				Seconds: time.Since(start).Seconds(), Value: value, Evaluations: evaluations.Count,
			})
		}
	}
	answer, err := run(work.WithEvaluations(ctx, evaluations), in, settings)
	record.Evaluations = evaluations.Count
	if err != nil || answer.NoDecision {
		return answer, err
	}
	answer.Elapsed = time.Since(start)
	last := TracePoint{
		Seconds: answer.Elapsed.Seconds(), Value: answer.Value, Accuracy: answer.Accuracy,
		Evaluations: evaluations.AnswerAt,
	}
	// The answer's full score replaces the quicker one that the search had for it.
	if n := len(trace) - 1; n >= 0 && trace[n].Evaluations == last.Evaluations {
		trace[n].Value, trace[n].Accuracy = last.Value, last.Accuracy
	}
	record.Trace = append(trace, last)
	return answer, nil
}

// traceProgress runs a built-in solver, and records the values that it reports on its way.
func traceProgress(
	ctx context.Context, record *Record, goal model.Goal,
	run func(context.Context) (*Answer, error),
) (*Answer, error) {
	start := time.Now()
	var values Timeline[float64]
	best := math.Inf(-1)
	answer, err := run(solvers.WithProgress(ctx, func(p solvers.Progress) {
		if p.Value > best && !math.IsInf(p.Value, 0) {
			best = p.Value
			values.Add(Timed[float64]{Found: goal.Merit(p.Value), After: time.Since(start)})
		}
	}))
	if err != nil {
		return nil, err
	}
	answer.Elapsed = time.Since(start)
	if answer.NoDecision {
		return answer, nil
	}
	values.Add(Timed[float64]{Found: answer.Value, After: answer.Elapsed})
	for _, entry := range values.Entries {
		point := TracePoint{Seconds: entry.After.Seconds(), Value: entry.Found}
		record.Trace = append(record.Trace, point)
	}
	record.Trace[len(record.Trace)-1].Accuracy = answer.Accuracy
	return answer, nil
}

// withNegatedProgress tells whoever watches that the solver reports on a model that minimises.
func withNegatedProgress(ctx context.Context) context.Context {
	watch := solvers.Watcher(ctx)
	return solvers.WithProgress(ctx, func(p solvers.Progress) {
		p.Negated = true
		watch(p)
	})
}
