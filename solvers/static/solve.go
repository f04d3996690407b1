package static

import (
	"cmp"
	"context"
	"runtime"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/static/internal/heuristic"
	"github.com/stochknap/skp/solvers/static/internal/search"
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
	return cmp.Or(check.Between("gap", l.Gap, 0, 1), check.NonNegative("node_limit", float64(l.Nodes)), check.NonNegative("workers", float64(l.Workers)))
}

// Solve is BranchAndBound without limits.
func Solve(ctx context.Context, p Problem) (Solution, error) { return BranchAndBound(ctx, p, Limits{}) }

// BranchAndBound finds the optimum for any distributions and supplies. If it stops early, at a
// limit or when ctx ends, the status is Limit and UpperBound still holds. Its memory is bounded.
// If the values and the weights are constant whole numbers below 2⁵³, Optimal is exact and Tolerance does not apply.
// It reports its progress to solvers.WithProgress.
func BranchAndBound(ctx context.Context, p Problem, limits Limits) (Solution, error) {
	if err := cmp.Or(p.Validate(), limits.Validate()); err != nil {
		return Solution{}, err
	}
	m := mergeIdentical(p.simplified())
	in := m.merged.instance()
	if err := in.CheckScale(); err != nil {
		return Solution{}, m.blame(err)
	}
	limits.Workers = cmp.Or(limits.Workers, runtime.GOMAXPROCS(0))
	result, err := search.BranchAndBound(ctx, in, search.Limits(limits))
	if err != nil {
		return Solution{}, m.blame(err)
	}
	result.Counts = m.share(result.Counts)
	return provenSolution(ctx, p, result), nil
}

// Exhaustive tries every vector in a box that holds the optimum: k ≤ k¹ (Corollary 2) if
// Problem.Unimodal, and otherwise a box from bounds that always hold. With the exact evaluator its answer
// is Optimal. If mc is not nil it scores by sampling, as the thesis does, and proves nothing.
func Exhaustive(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	if mc != nil {
		return runHeuristic(ctx, p, mc, func(s heuristic.Search) ([]int, error) { return search.ExhaustiveBy(s, p.Unimodal()) })
	}
	in, err := searchable(p)
	if err != nil {
		return Solution{}, err
	}
	result, err := search.Exhaustive(ctx, in, p.Unimodal())
	return provenSolution(ctx, p, result), err
}

func provenSolution(ctx context.Context, p Problem, r search.Result) Solution {
	if r.Status == solvers.Infeasible {
		return infeasible(ctx, p)
	}
	return Solution{Counts: r.Counts, Evaluation: evaluation(r.Report), Status: r.Status, UpperBound: r.UpperBound, Nodes: r.Nodes}
}
