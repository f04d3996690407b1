// Package stop makes work end on time, even work that takes no context.
package stop

import (
	"context"
	"time"
)

// Grace is how long the work that completes an answer may go on after a time limit or Ctrl-C.
const Grace = time.Second

// WithGrace returns a context that ends Grace after ctx does, or Grace from now if ctx has ended. It has the same cause.
func WithGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	unwatch := context.AfterFunc(ctx, func() {
		time.AfterFunc(Grace, func() { cancel(context.Cause(ctx)) })
	})
	return later, func() {
		unwatch()
		cancel(nil)
	}
}

// Await returns the result of work, or the cause of the context's end if that comes first.
// The work is then left to finish unheeded, so it must not write anything.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		result T
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		result, err := work()
		done <- outcome{result, err}
	}()
	select {
	case o := <-done:
		return o.result, o.err
	case <-ctx.Done():
		var none T
		return none, context.Cause(ctx)
	}
}
