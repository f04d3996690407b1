package static

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/method/improvement"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// MonteCarlo makes a solver score vectors on one fixed set of scenarios (common random numbers).
// The scenarios never coincide with the runs of Simulate, even at the same seed, so an interval
// from Simulate is free of the optimism of the search.
type MonteCarlo struct {
	Samples int // scenarios; at least 2
	Seed    uint64
	Pool    *Pool // if not nil, the scenarios take their weights from it
}

func (mc *MonteCarlo) scorer(ctx context.Context, in *problem.Instance) (improvement.Scorer, error) {
	if mc.Pool != nil {
		var err error
		if in, err = mc.Pool.appliedTo(ctx, in); err != nil {
			return nil, err
		}
	}
	return improvement.SampledScorer(in, mc.Samples, mc.Seed)
}

// Coordinate is the heuristic of §2.4. From the best count of each type alone, it sets one count
// at a time to its best value by bisection until a whole cycle changes nothing, and returns the best
// end point. It scores by sampling if mc is not nil. It assumes Problem.Unimodal, and cannot trade one type for another.
func Coordinate(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	return runHeuristic(ctx, p, mc, func(s improvement.Search) ([]int, error) { return s.Coordinate(p.Unimodal() && mc == nil), nil })
}

// SingleType is the rule of thumb that takes one type only, at the count where its return peaks, beside what the rules demand.
func SingleType(ctx context.Context, p Problem) (Solution, error) {
	return runHeuristic(ctx, p, nil, func(s improvement.Search) ([]int, error) { return s.SingleType(), nil })
}

// LocalSearch improves on Coordinate with moves that trade one type for another. It climbs from
// Coordinate's answer, so it is never worse, and from greedy fills that shun or seek variance.
func LocalSearch(ctx context.Context, p Problem) (Solution, error) {
	return runHeuristic(ctx, p, nil, func(s improvement.Search) ([]int, error) { return s.LocalSearch(p.Unimodal()), nil })
}

// runHeuristic starts a method from a light load that meets the rules, and reports counts about which nothing is proven but their own value.
func runHeuristic(ctx context.Context, p Problem, mc *MonteCarlo, method func(improvement.Search) ([]int, error)) (Solution, error) {
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	if mc != nil && p.Guarantee != NoGuarantee {
		const reason = "is checked by a formula, so it needs the exact evaluator"
		return Solution{}, check.Refuse(solvers.ErrUnsupported, "guarantee", reason)
	}
	score := improvement.ExactScorer(ctx, in)
	if mc != nil {
		score, err = mc.scorer(ctx, in)
	}
	if err != nil {
		return Solution{}, err
	}
	base, settled := in.LightLoad(ctx)
	if base == nil && settled {
		return infeasible(ctx, p), nil
	}
	s := Solution{Status: solvers.Limit, UpperBound: math.Inf(1)}
	if base == nil {
		return s, nil
	}
	search := improvement.Search{Context: ctx, Instance: in, Score: score, Base: base}
	evaluations := cmp.Or(work.EvaluationsOf(ctx), &work.Evaluations{})
	counts, err := search.Counted(evaluations, method)
	if err != nil {
		return Solution{}, err
	}
	if mc == nil && !evaluations.Spent() {
		counts = in.WithoutNeedless(ctx, counts)
	}
	if ctx.Err() == nil {
		s.Status = solvers.Heuristic
	}
	// Sampling can choose a load that is not feasible, which is then reported as such.
	if e := evaluation(in.Evaluate(ctx, counts)); e.Feasible || mc != nil || in.Rules.Free() {
		s.Counts = counts
		s.Evaluation = e
	}
	return p.restated(ctx, s)
}
