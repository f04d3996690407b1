package static

import (
	"context"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

var (
	samplingOptions = []string{"evaluator", "pool", "stratified"}
	countingOptions = []string{"evaluation_limit"}
)

var solverList = []model.Solver{
	{
		Name: "branch-and-bound", Summary: "proves the optimum, or bounds its distance from it",
		Exact: true, Options: []string{"gap", "node_limit"}, Run: branchAndBound,
	},
	{
		Name: "exhaustive", Summary: "tries every vector in a box that holds the optimum",
		Exact: true, Options: samplingOptions, Run: sampled(static.Exhaustive),
	},
	{
		Name: "local-search", Summary: "trades one type for another until nothing gains",
		Options: countingOptions, Run: heuristic(static.LocalSearch),
	},
	{
		Name: "coordinate", Summary: "the thesis's heuristic: one count at a time",
		Options: slices.Concat(samplingOptions, countingOptions), Run: coordinate,
	},
	{
		Name: "single-type", Summary: "the best count of the best type alone",
		Options: countingOptions, Run: heuristic(static.SingleType),
	},
}

func limits(s model.Settings) static.Limits {
	return static.Limits{Gap: s.Gap, Nodes: s.NodeLimit, Workers: s.Workers}
}

// run adapts a method of the library to the harness.
func run(
	ctx context.Context, in model.Instance, solve func(static.Problem) (static.Solution, error),
) (*model.Answer, error) {
	own := in.(*instance)
	posed, err := own.posed()
	if err != nil {
		return nil, err
	}
	solution, err := solve(posed)
	if err != nil {
		return nil, err
	}
	return own.answerWithForecast(ctx, &posed, solution)
}

func branchAndBound(ctx context.Context, in model.Instance, s model.Settings) (*model.Answer, error) {
	series := model.Recall[static.Series](s.Memory)
	return run(ctx, in, func(p static.Problem) (static.Solution, error) {
		return series.BranchAndBound(ctx, p, limits(s))
	})
}

func heuristic(solve func(context.Context, static.Problem) (static.Solution, error)) model.Func {
	return func(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
		return run(ctx, in, func(p static.Problem) (static.Solution, error) { return solve(ctx, p) })
	}
}

func sampled(solve func(context.Context, static.Problem, *static.MonteCarlo) (static.Solution, error)) model.Func {
	return func(ctx context.Context, in model.Instance, s model.Settings) (*model.Answer, error) {
		var mc *static.MonteCarlo
		if s.Evaluator == model.MonteCarlo {
			mc = &static.MonteCarlo{Samples: s.Samples, Seed: s.Seed, Pool: poolOf(s)}
		}
		answer, err := run(ctx, in, func(p static.Problem) (static.Solution, error) {
			return solve(ctx, p, mc)
		})
		if err == nil && mc != nil && mc.Pool != nil && !answer.NoDecision {
			simulateFromPool(answer, *mc.Pool)
		}
		return answer, err
	}
}

func coordinate(ctx context.Context, in model.Instance, s model.Settings) (*model.Answer, error) {
	answer, err := sampled(static.Coordinate)(ctx, in, s)
	if err != nil {
		return nil, err
	}
	if !in.(*instance).problem.Unimodal() {
		answer.Warnings = append(answer.Warnings, "coordinate assumes a unimodal return, which this problem does not guarantee")
	}
	return answer, nil
}
