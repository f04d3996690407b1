package multiple

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

var solverList = []model.Solver{
	{
		Name: "branch-and-price", Summary: "proves the optimum, or bounds its distance from it",
		Exact: true, Options: []string{"gap", "node_limit"}, Run: branchAndPrice,
	},
	{Name: "local-search", Summary: "moves and swaps items by simulated annealing", Run: localSearch},
	{Name: "first-fit", Summary: "puts each item into the first knapsack that takes it", Run: firstFit},
}

func limits(s model.Settings) static.Limits {
	return static.Limits{Gap: s.Gap, Nodes: s.NodeLimit, Workers: s.Workers}
}

// run adapts a method of the library to the harness.
func (in *instance) run(
	ctx context.Context, solve func(context.Context, multiple.Problem) (multiple.Solution, error),
) (*model.Answer, error) {
	posed, err := in.posed()
	if err != nil {
		return nil, err
	}
	solution, err := solve(ctx, posed.problem)
	if err != nil {
		return nil, err
	}
	return in.withForecast(ctx, posed.answer(solution))
}

func branchAndPrice(ctx context.Context, in model.Instance, s model.Settings) (*model.Answer, error) {
	own := in.(*instance)
	if own.packing != nil {
		return own.pack(ctx, func(ctx context.Context, p multiple.Packing) (multiple.Packed, error) {
			return multiple.Pack(ctx, p, limits(s))
		})
	}
	return own.run(ctx, func(ctx context.Context, p multiple.Problem) (multiple.Solution, error) {
		return multiple.BranchAndPrice(ctx, p, limits(s))
	})
}

func localSearch(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
	return in.(*instance).run(ctx, multiple.LocalSearch)
}

func firstFit(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
	own := in.(*instance)
	if own.packing != nil {
		return own.pack(ctx, multiple.PackFirstFit)
	}
	return own.run(ctx, multiple.FirstFit)
}
