package solve

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/stochknap/skp/solvers"
)

const (
	// maxTracePoints bounds the scoring and the saved work of a solver that finds thousands of decisions.
	maxTracePoints = 100
	// maxTraceBytes bounds the printed size of the decisions that wait to be scored.
	maxTraceBytes = 4 * maxOutputBytes
)

// Record is what a solver's run leaves besides its answer. It differs from one run to the next.
type Record struct {
	Trace      []TracePoint `json:"trace,omitempty"`       // in order of time; it ends with the answer, and a failure has none
	CPUSeconds float64      `json:"cpu_seconds,omitempty"` // of a command; 0 if unknown
	PeakBytes  int64        `json:"peak_bytes,omitempty"`  // of a command; 0 if unknown
	Stderr     string       `json:"stderr,omitempty"`      // the end of a failed command's standard error
}

// TracePoint is a decision that a solver held from some time on.
type TracePoint struct {
	Seconds  float64 `json:"seconds"`
	Value    float64 `json:"value"`
	Accuracy float64 `json:"accuracy,omitempty"`
	Error    string  `json:"error,omitempty"` // why the decision has no value
}

type recordKey struct{}

// WithRecord returns a context under which one run of a solver fills in the record.
func WithRecord(ctx context.Context, record *Record) context.Context {
	return context.WithValue(ctx, recordKey{}, record)
}

// recordOf returns nil if nobody wants a record.
func recordOf(ctx context.Context) *Record {
	record, _ := ctx.Value(recordKey{}).(*Record)
	return record
}

// timed is something that a solver found, and when.
type timed[T any] struct {
	found T
	after time.Duration
	bytes int
}

// timeline keeps the first and the last of what is added, and a bounded selection of the rest.
type timeline[T any] struct {
	entries []timed[T]
	bytes   int
}

func (t *timeline[T]) add(entry timed[T]) {
	t.entries = append(t.entries, entry)
	t.bytes += entry.bytes
	for len(t.entries) > maxTracePoints || t.bytes > maxTraceBytes && len(t.entries) > 2 {
		i := t.mostCrowded()
		t.bytes -= t.entries[i].bytes
		t.entries = slices.Delete(t.entries, i, i+1)
	}
}

// mostCrowded returns the inner entry whose neighbours are closest on a logarithmic axis of time, as the figure has.
func (t *timeline[T]) mostCrowded() int {
	crowded := 1
	least := math.Inf(1)
	for i := 1; i < len(t.entries)-1; i++ {
		span := float64(t.entries[i+1].after+1) / float64(t.entries[i-1].after+1) // a coarse clock may read 0
		if span < least {
			crowded = i
			least = span
		}
	}
	return crowded
}

// traceProgress runs a built-in solver, and records the values that it reports on its way.
func traceProgress(ctx context.Context, record *Record, run func(context.Context) (*Answer, error)) (*Answer, error) {
	start := time.Now()
	var values timeline[float64]
	best := math.Inf(-1)
	answer, err := run(solvers.WithProgress(ctx, func(p solvers.Progress) {
		if p.Value > best && !math.IsInf(p.Value, 0) {
			best = p.Value
			values.add(timed[float64]{found: p.Value, after: time.Since(start)})
		}
	}))
	if err != nil {
		return nil, err
	}
	answer.Elapsed = time.Since(start)
	if answer.NoDecision {
		return answer, nil
	}
	values.add(timed[float64]{found: answer.Value, after: answer.Elapsed})
	for _, entry := range values.entries {
		record.Trace = append(record.Trace, TracePoint{Seconds: entry.after.Seconds(), Value: entry.found})
	}
	record.Trace[len(record.Trace)-1].Accuracy = answer.Accuracy
	return answer, nil
}
