package solve

import (
	"context"
	"fmt"
	"math"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

func branchAndBound(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
	solution, err := static.BranchAndBound(ctx, *p.Static, static.Limits{Gap: s.Gap, Nodes: s.NodeLimit})
	return staticAnswer(p, solution), err
}

func heuristic(solve func(context.Context, static.Problem) (static.Solution, error)) Func {
	return func(ctx context.Context, p *problem.Problem, _ Settings) (*Answer, error) {
		solution, err := solve(ctx, *p.Static)
		return staticAnswer(p, solution), err
	}
}

func sampled(solve func(context.Context, static.Problem, *static.MonteCarlo) (static.Solution, error)) Func {
	return func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
		var mc *static.MonteCarlo
		if s.Evaluator == MonteCarlo {
			mc = &static.MonteCarlo{Samples: s.Samples, Seed: s.Seed}
		}
		solution, err := solve(ctx, *p.Static, mc)
		return staticAnswer(p, solution), err
	}
}

func coordinate(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
	answer, err := sampled(static.Coordinate)(ctx, p, s)
	if !p.Static.Unimodal() {
		answer.Warnings = append(answer.Warnings, "coordinate assumes a unimodal return, which this problem does not guarantee")
	}
	return answer, err
}

func staticAnswer(p *problem.Problem, s static.Solution) *Answer {
	a := &Answer{
		Status: s.Status, Value: s.Value, Accuracy: s.Error, Decision: Decision{Counts: s.Counts}, Nodes: s.Nodes,
		OverflowProbability: &s.OverflowProbability, OverflowAccuracy: &s.OverflowError,
		simulate: func(ctx context.Context, opts sim.Options) (sim.Summary, error) {
			return static.Simulate(ctx, *p.Static, s.Counts, opts)
		},
	}
	if !math.IsInf(s.UpperBound, 1) {
		a.UpperBound = &s.UpperBound
	}
	if p.Static.Model == static.Chance {
		a.Feasible = &s.Feasible
	}
	if !s.Feasible {
		a.infeasible = fmt.Errorf("infeasible: the counts overflow with probability %.6g ± %.1g, and the limit is %g",
			s.OverflowProbability, s.OverflowError, p.Static.MaxOverflowProbability)
	}
	if s.Error > static.Tolerance*math.Abs(s.Value) {
		a.Warnings = []string{fmt.Sprintf("the value is accurate to ±%.2g, less than the usual 1e-6 of it", s.Error)}
	}
	return a
}
