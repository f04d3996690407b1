// Package improvement holds the heuristics that change a load step by step, among them the
// thesis's coordinate search. They prove nothing, and rank loads by a Scorer.
package improvement

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// Rating is a guess at how good a load is. Any feasible load beats any other.
type Rating struct {
	Feasible bool
	// Value is the objective of a feasible load. For one that is too risky it is the negative of the
	// overflow probability, which gives a heuristic a slope to follow.
	Value float64
}

// Worst is the rating of a load that breaks a rule. As a floor, it asks for the rating itself.
var Worst = Rating{Value: math.Inf(-1)}

// Beats reports whether r is better than the other.
func (r Rating) Beats(other Rating) bool {
	if r.Feasible != other.Feasible {
		return r.Feasible
	}
	return r.Value > other.Value
}

// objective returns the value that a feasible load must exceed to beat the rating.
func (r Rating) objective() float64 {
	if !r.Feasible {
		return math.Inf(-1)
	}
	return r.Value
}

func rate(score objective.Score, tails *load.Tails) Rating {
	if score.Feasibility != objective.Feasible {
		return Rating{Value: -float64(tails.Over.Guess)}
	}
	return Rating{Feasible: true, Value: float64(score.Value.Guess)}
}

// Scorer rates counts. For counts that do not beat the floor, it may return any rating that does not.
type Scorer func(counts []int, floor Rating) Rating

// ExactScorer rates loads by the evaluator's guesses. It takes a return as zero once that is known
// to be negligible beside the best so far, which spares a slow evaluation that would decide nothing.
func ExactScorer(ctx context.Context, in *problem.Instance) Scorer {
	const (
		precision  = 4 * problem.Tolerance // a guess is usually much closer than its range is wide
		negligible = 10 * problem.Tolerance
	)
	var l problem.Load
	best := 0.0
	return func(counts []int, floor Rating) Rating {
		if !in.Rules.Allows(counts) {
			return Worst
		}
		l = in.Gather(counts, l.Terms)
		if l.Gross <= floor.objective() {
			return floor
		}
		tails := in.Risk.Tails(ctx, l.Terms, load.Quick, func(t *load.Tails) bool {
			score := in.Objective.Score(l.Gross, t)
			narrow := score.Feasibility == objective.Feasible && score.Value.Width() <= precision*best
			return narrow || score.Settled(precision, floor.objective())
		})
		score := in.Objective.Score(l.Gross, &tails)
		best = max(best, score.Proven())
		if score.Proven() >= 0 && score.Value.Hi <= negligible*best && !score.Value.Within(precision) {
			return Rating{Feasible: true}
		}
		return rate(score, &tails)
	}
}

// Leader is the best load that a heuristic has met.
type Leader struct {
	Counts []int
	Rating Rating
}

// Search is what every heuristic starts from.
type Search struct {
	Context  context.Context
	Instance *problem.Instance
	Score    Scorer
	Base     []int // meets the rules; the empty load if there are none
}

// NewLeader returns the base as the best load so far.
func (s Search) NewLeader() *Leader {
	return &Leader{Counts: slices.Clone(s.Base), Rating: s.Score(s.Base, Worst)}
}

// Consider keeps a copy of the counts if they are better, and reports whether they are.
func (l *Leader) Consider(counts []int, rating Rating) bool {
	if !rating.Beats(l.Rating) {
		return false
	}
	l.Rating = rating
	copy(l.Counts, counts)
	return true
}
