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

// specialist is a search for problems of one shape, which goes before the tree and leaves it half of a limit on nodes.
// It returns a bound on the vectors of the box that it did not offer, +∞ if it does not apply, and whether that settles the problem.
type specialist func(best *incumbent, b *box, limits Limits) (unseen float64, settled bool)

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
	for _, search := range []specialist{searchChords, searchChain, searchByHindsight} {
		bound, settled := search(best, b, limits)
		unseen = min(unseen, bound)
		if settled {
			return best.result(unseen), nil
		}
	}
	return best.result(min(unseen, searchBox(best, b, limits))), nil
}
