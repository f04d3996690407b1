package solvers

import "context"

// Progress is what a solver knows part of the way through its work.
type Progress struct {
	Value      float64 // of the best decision so far
	UpperBound float64 // no decision is worth more; +Inf while there is no bound
	Nodes      int     // explored so far, if the solver searches a tree

	// Negated says that the model minimises: the best value is −Value, and −UpperBound a lower bound.
	Negated bool
}

type watcherKey struct{}

// WithProgress returns a context under which a searching solver calls watch whenever its best value
// rises, and now and then as its bound falls. The calls come one at a time, and the solver waits for each.
func WithProgress(ctx context.Context, watch func(Progress)) context.Context {
	return context.WithValue(ctx, watcherKey{}, watch)
}

// Watcher returns the function that WithProgress put in the context, or one that does nothing.
// A solver of your own can report its progress through it.
func Watcher(ctx context.Context) func(Progress) {
	if watch, ok := ctx.Value(watcherKey{}).(func(Progress)); ok && watch != nil {
		return watch
	}
	return func(Progress) {}
}
