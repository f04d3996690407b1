package solve

import (
	"math"
	"slices"
	"time"
)

const (
	// maxTracePoints bounds the scoring and the saved work of a solver that finds thousands of
	// decisions.
	maxTracePoints = 100
	// maxTraceBytes bounds the printed size of the decisions that wait to be scored. It holds four
	// of the largest that a command may print.
	maxTraceBytes = 64 << 20
)

// Timed is something that a solver found, and when.
type Timed[T any] struct {
	Found T
	After time.Duration // since the solver started
	Bytes int           // its printed size; 0 if it was not printed

	Evaluations int // how many the solver had used
}

// Timeline keeps the first and the last of what is added, and a bounded selection of the rest.
// The zero value is empty.
type Timeline[T any] struct {
	Entries []Timed[T] // in order of time
	bytes   int
}

// Add appends an entry, and drops earlier ones if there are then too many or they are too large.
func (t *Timeline[T]) Add(entry Timed[T]) {
	t.Entries = append(t.Entries, entry)
	t.bytes += entry.Bytes
	for len(t.Entries) > maxTracePoints || t.bytes > maxTraceBytes && len(t.Entries) > 2 {
		i := t.mostCrowded()
		t.bytes -= t.Entries[i].Bytes
		t.Entries = slices.Delete(t.Entries, i, i+1)
	}
}

// mostCrowded returns the inner entry whose neighbours are closest on a logarithmic axis of time,
// which is the axis of the figure.
func (t *Timeline[T]) mostCrowded() int {
	crowded := 1
	least := math.Inf(1)
	for i := 1; i < len(t.Entries)-1; i++ {
		// A coarse clock may read 0, so each time gets a nanosecond more.
		span := float64(t.Entries[i+1].After+1) / float64(t.Entries[i-1].After+1)
		if span < least {
			crowded = i
			least = span
		}
	}
	return crowded
}
