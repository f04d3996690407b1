// Package heuristic holds the static solvers that prove nothing. They rank vectors by a Scorer.
package heuristic

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// Scorer estimates the objective of a vector. It may return any number up to floor for a vector that is no better.
type Scorer func(counts []int, floor float64) float64

// NoFloor asks a Scorer for the objective itself.
var NoFloor = math.Inf(-1)

// ExactScorer rates vectors by the evaluator's guesses. It takes a return as zero once that is known to be
// negligible beside the best so far, which spares a slow evaluation that would decide nothing.
func ExactScorer(ctx context.Context, in *instance.Instance) Scorer {
	const (
		precision  = 4 * instance.Tolerance // a guess is usually much closer than its range is wide
		negligible = 10 * instance.Tolerance
	)
	var l instance.Load
	best := 0.0
	return func(counts []int, floor float64) float64 {
		l = in.Gather(counts, l.Terms)
		if l.Gross <= floor {
			return l.Gross
		}
		tails := in.Risk.Tails(ctx, l.Terms, load.Quick, func(t *load.Tails) bool {
			score := in.Objective.Score(l.Gross, t)
			return in.Settled(score, precision, floor) || score.Width() <= precision*best
		})
		score := in.Objective.Score(l.Gross, &tails)
		best = max(best, score.Lo)
		if score.Lo >= 0 && score.Hi <= negligible*best && !score.Within(precision) {
			return 0
		}
		return float64(score.Guess)
	}
}

// Leader is the best vector that a heuristic has met. It starts as the empty knapsack.
type Leader struct {
	Counts []int
	Value  float64
}

// NewLeader returns the leader of a search among so many types.
func NewLeader(types int) *Leader { return &Leader{Counts: make([]int, types)} }

// Consider keeps a copy of the counts if they are better, and reports whether they are.
func (l *Leader) Consider(counts []int, value float64) bool {
	if !(value > l.Value) {
		return false
	}
	l.Value = value
	copy(l.Counts, counts)
	return true
}
