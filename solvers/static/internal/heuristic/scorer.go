// Package heuristic holds the static solvers that prove nothing. They rank vectors by a Scorer.
package heuristic

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// Scorer estimates the objective of a vector. It may return any number up to floor for a vector that is no better,
// and returns −∞ for one that breaks a rule.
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
		if !in.Rules.Allows(counts) {
			return NoFloor
		}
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

// Leader is the best vector that a heuristic has met.
type Leader struct {
	Counts []int
	Value  float64
}

// Search is what every heuristic starts from.
type Search struct {
	Context  context.Context
	Instance *instance.Instance
	Score    Scorer
	Base     []int // meets the rules; the empty load if there are none
}

// NewLeader returns the base as the best vector so far.
func (s Search) NewLeader() *Leader {
	return &Leader{Counts: slices.Clone(s.Base), Value: s.Score(s.Base, NoFloor)}
}

// Consider keeps a copy of the counts if they are better, and reports whether they are.
func (l *Leader) Consider(counts []int, value float64) bool {
	if !(value > l.Value) {
		return false
	}
	l.Value = value
	copy(l.Counts, counts)
	return true
}
