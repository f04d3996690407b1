package static

import (
	"cmp"
	"context"
	"runtime"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// Limits lets branch and bound stop early. The zero value asks for a proof.
type Limits struct {
	Gap   float64 // stop when the optimum is proven to be at most 1 + Gap times the answer
	Nodes int     // stop after this many nodes, which unlike a deadline is repeatable; 0 means never

	// Workers is the number of goroutines; 0 means one for each processor. The answer does not depend on it, unless ctx ends first.
	Workers int
}

// Validate returns a *solvers.Error if a limit is out of range.
func (l Limits) Validate() error {
	return cmp.Or(
		check.Between("gap", l.Gap, 0, 1),
		check.NonNegative("node_limit", float64(l.Nodes)),
		check.NonNegative("workers", float64(l.Workers)),
	)
}

func (l Limits) request() engine.Request {
	return engine.Request{Gap: l.Gap, Nodes: l.Nodes, Workers: cmp.Or(l.Workers, runtime.GOMAXPROCS(0))}
}

// Solve is BranchAndBound without limits.
func Solve(ctx context.Context, p Problem) (Solution, error) { return BranchAndBound(ctx, p, Limits{}) }

// BranchAndBound finds the optimum for any distributions and supplies. If it stops early, at a
// limit or when ctx ends, the status is Limit and UpperBound still holds. Its memory is bounded.
// If the values and the weights are constant whole numbers below 2⁵³, Optimal is exact and Tolerance does not apply.
// The answer has no copy that earns nothing, unless a rule needs it or it lowers the risk.
// It reports its progress to solvers.WithProgress.
func BranchAndBound(ctx context.Context, p Problem, limits Limits) (Solution, error) {
	return new(Series).BranchAndBound(ctx, p, limits)
}

func provenSolution(ctx context.Context, p Problem, r engine.Result) (Solution, error) {
	if r.Status == solvers.Infeasible {
		return infeasible(ctx, p), nil
	}
	return p.restated(ctx, Solution{
		Counts: r.Counts, Evaluation: evaluation(r.Report),
		Status: r.Status, UpperBound: r.UpperBound, Nodes: r.Nodes,
	})
}
