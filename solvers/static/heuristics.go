package static

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/static/internal/heuristic"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// MonteCarlo makes a solver score vectors on one fixed set of scenarios (common random numbers).
// The scenarios never coincide with the runs of Simulate, even at the same seed, so an interval
// from Simulate is free of the optimism of the search.
type MonteCarlo struct {
	Samples int // scenarios; at least 2
	Seed    uint64
}

// Coordinate is the heuristic of §2.4. From the best count of each type alone, it sets one count
// at a time to its best value by bisection until a whole cycle changes nothing, and returns the best
// end point. It scores by sampling if mc is not nil. It assumes Problem.Unimodal, and cannot trade one type for another.
func Coordinate(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	score := heuristic.ExactScorer(ctx, in)
	if mc != nil {
		score, err = heuristic.SampledScorer(in, mc.Samples, mc.Seed)
	}
	if err != nil {
		return Solution{}, err
	}
	counts := heuristic.Coordinate(ctx, in, score, p.Unimodal() && mc == nil)
	return heuristicSolution(ctx, in, counts), nil
}

// SingleType is the rule of thumb that takes one type only, at the count where its return peaks.
func SingleType(ctx context.Context, p Problem) (Solution, error) {
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	counts := heuristic.SingleType(ctx, in, heuristic.ExactScorer(ctx, in))
	return heuristicSolution(ctx, in, counts), nil
}

// LocalSearch improves on Coordinate with moves that trade one type for another. It climbs from
// Coordinate's answer, so it is never worse, and from greedy fills that shun or seek variance.
func LocalSearch(ctx context.Context, p Problem) (Solution, error) {
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	return heuristicSolution(ctx, in, heuristic.LocalSearch(ctx, in, p.Unimodal())), nil
}

// heuristicSolution reports counts about which nothing is proven but their own value.
func heuristicSolution(ctx context.Context, in *instance.Instance, counts []int) Solution {
	status := solvers.Heuristic
	if ctx.Err() != nil {
		status = solvers.Limit
	}
	return Solution{Counts: counts, Evaluation: evaluation(in.Evaluate(ctx, counts)), Status: status, UpperBound: math.Inf(1)}
}
