// Package work counts what a solver does. Unlike a time, the count is the same on every run and
// at any number of workers, so a study can store it and notice a solver that has become slower.
package work

import (
	"context"
	"sync/atomic"
)

// A solver adds its work in operations, each about a multiplication and an addition.
const (
	// PerNode is the operations in a node of branch and bound, about a tenth of a millisecond.
	PerNode = 200_000
	// PerState is the operations in a state of a dynamic program that keeps lists or tables.
	PerState = 200
)

// Counter adds up operations. Any goroutine may use it.
type Counter struct {
	operations atomic.Int64
	outer      *Counter // that counts the same work too; may be nil
}

type counterKey struct{}

// WithCounter returns a context under which solvers add their work to a new counter. A counter
// that ctx already has goes on counting that work too.
func WithCounter(ctx context.Context) (context.Context, *Counter) {
	counter := &Counter{}
	counter.outer, _ = ctx.Value(counterKey{}).(*Counter)
	return context.WithValue(ctx, counterKey{}, counter), counter
}

// Add counts operations, if the context has a counter.
func Add(ctx context.Context, operations int) {
	counter, _ := ctx.Value(counterKey{}).(*Counter)
	for ; counter != nil; counter = counter.outer {
		counter.operations.Add(int64(operations))
	}
}

// Nodes returns the number of nodes that would take as long as the work so far, rounded up.
func (c *Counter) Nodes() int {
	return int((c.operations.Load() + PerNode - 1) / PerNode)
}
