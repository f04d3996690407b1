package sequential

import (
	"context"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// bestPlan solves the static recourse model for the items from an index on, each a single one.
func (p Problem) bestPlan(ctx context.Context, from int, capacity float64, workers int) (static.Solution, error) {
	if from == len(p.Items) {
		return static.Solution{Status: solvers.Optimal}, nil
	}
	plan := static.Problem{
		Model: static.Recourse, Capacity: dist.Constant(capacity),
		OverflowCost: p.OverflowCost, OverflowPenalty: p.OverflowPenalty,
	}
	for _, item := range p.Items[from:] {
		plan.Items = append(plan.Items, static.Item{Value: item.Value, Weight: item.Weight, MaxCount: new(1)})
	}
	return static.BranchAndBound(ctx, plan, static.Limits{Workers: workers})
}

// StaticPlan returns the policy that chooses all items in advance, by the optimum of the static recourse model.
// Its value and error come from package static. The status is Limit if that plan was not proven the best.
func StaticPlan(ctx context.Context, p Problem) (*Policy, error) {
	err := p.Validate()
	if err != nil {
		return nil, err
	}
	plan, err := p.bestPlan(ctx, 0, p.Capacity, 0)
	if err != nil {
		return nil, err
	}
	policy := &Policy{
		Value: plan.Value, Error: plan.Error, Status: solvers.Heuristic,
		Take: make([][]Band, len(p.Items)), problem: p.simplified(),
	}
	if plan.Status != solvers.Optimal {
		policy.Status = solvers.Limit
	}
	for i, count := range plan.Counts {
		if count > 0 {
			policy.Take[i] = []Band{Always()}
		}
	}
	return policy, nil
}
