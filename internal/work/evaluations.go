package work

import "context"

// Evaluations counts the decisions that one run of a heuristic rates, and may limit them.
// Only that run's goroutine may use it.
type Evaluations struct {
	Limit int // 0 for none
	Count int
	// Improved, if not nil, gets the value of each feasible decision that beats all before it.
	Improved func(value float64)
	// AnswerAt is the count at which the heuristic had its answer.
	AnswerAt int
}

type evaluationsKey struct{}

// WithEvaluations returns a context under which a heuristic counts in e and obeys its limit.
func WithEvaluations(ctx context.Context, e *Evaluations) context.Context {
	return context.WithValue(ctx, evaluationsKey{}, e)
}

// EvaluationsOf returns the context's count, or nil if it has none.
func EvaluationsOf(ctx context.Context) *Evaluations {
	e, _ := ctx.Value(evaluationsKey{}).(*Evaluations)
	return e
}

// Spent reports whether the limit allows no further evaluation.
func (e *Evaluations) Spent() bool { return e.Limit > 0 && e.Count >= e.Limit }
