// Package grace lets a caller shorten the time that a solver takes to score its answer after its
// context has ended. A sweep does, since it would otherwise pay that time at every value.
package grace

import (
	"context"
	"time"
)

type key struct{}

// AtMost returns a context under which no grace is longer than the limit.
func AtMost(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, key{}, Of(ctx, limit))
}

// Of returns the usual grace, or the context's limit if that is shorter.
func Of(ctx context.Context, usual time.Duration) time.Duration {
	if limit, ok := ctx.Value(key{}).(time.Duration); ok {
		return min(limit, usual)
	}
	return usual
}
