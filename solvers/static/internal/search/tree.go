package search

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// Limits lets branch and bound stop early. The zero value asks for a proof.
type Limits struct {
	Gap     float64
	Nodes   int
	Workers int // at least 1
}

// BranchAndBound finds the optimum, or a valid bound on it if it stops early.
func BranchAndBound(ctx context.Context, in *instance.Instance, limits Limits) (Result, error) {
	if onlyGreatestMatters(in) && !in.Rules.Free() {
		return inWorstCase(ctx, in, limits)
	}
	certain := asOrdinary(in)
	if certain != nil && certain.Whole() {
		return certain.solveWhole(ctx, limits), nil
	}
	best := newIncumbent(ctx, in)
	unseen := math.Inf(1)
	if certain != nil {
		result := certain.solve(ctx, limits)
		best.offer(in.Gather(result.Counts, nil))
		unseen = result.Bound
		closeEnough := unseen <= best.value.Lo*(1+max(limits.Gap, instance.Tolerance))
		if closeEnough || onlyGreatestMatters(in) || ctx.Err() != nil { // the tree cannot bound a risk of 0
			return best.result(unseen), nil
		}
	} else if bound, over := best.start(); over {
		return best.result(bound), nil
	}
	b, err := boxAbove(ctx, in, best.floor())
	if err != nil {
		return Result{}, err
	}
	if b.empty() {
		return best.result(best.floor()), nil
	}
	byChords, settled := searchChords(best, b, limits)
	unseen = min(unseen, byChords)
	if settled {
		return best.result(unseen), nil
	}
	return best.result(min(unseen, searchBox(best, b, limits))), nil
}
