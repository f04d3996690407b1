package static

import (
	"cmp"
	"context"
	"fmt"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
)

// Limits lets branch and bound stop early. The zero value asks for a proof.
type Limits struct {
	Gap   float64 // stop when the optimum is proven to be at most 1 + Gap times the answer
	Nodes int     // stop after this many nodes, which unlike a deadline is repeatable; 0 means never
}

// Validate returns a *solvers.Error if a limit is out of range.
func (l Limits) Validate() error {
	return cmp.Or(check.Between("gap", l.Gap, 0, 1), check.NonNegative("node_limit", float64(l.Nodes)))
}

// Solve is BranchAndBound without limits.
func Solve(ctx context.Context, p Problem) (Solution, error) { return BranchAndBound(ctx, p, Limits{}) }

// BranchAndBound finds the optimum for any distributions and supplies. If it stops early, at a
// limit or when ctx ends, the status is Limit and UpperBound still holds. Its memory is bounded.
// If the values and the weights are constant whole numbers below 2⁵³, Optimal is exact and Tolerance does not apply.
func BranchAndBound(ctx context.Context, p Problem, limits Limits) (Solution, error) {
	original, err := newInstance(p)
	if err = cmp.Or(err, limits.Validate()); err != nil {
		return Solution{}, err
	}
	if err := original.checkScale(); err != nil {
		return Solution{}, err
	}
	in, members := original.merged()
	s, err := in.solve(ctx, limits)
	if refusal, ok := err.(*solvers.Error); ok && refusal.Item > 0 {
		refusal.Item = members[refusal.Item-1][0] + 1
	}
	if err != nil {
		return Solution{}, err
	}
	counts := make([]int, len(p.Items))
	for group, left := range s.Counts {
		for _, i := range members[group] {
			counts[i] = min(left, original.supply[i])
			left -= counts[i]
		}
	}
	s.Counts = counts
	return s, nil
}

// solve chooses the method that suits the instance.
func (in *instance) solve(ctx context.Context, limits Limits) (Solution, error) {
	certain := in.asOrdinary()
	if certain != nil && certain.Whole() {
		return certain.solveWhole(ctx, in, limits), nil
	}
	best := newIncumbent(ctx, in)
	unseen, nodes, err := best.search(certain, limits)
	if err != nil {
		return Solution{}, err
	}
	s := best.solution(unseen)
	s.Nodes = nodes
	return s, nil
}

// search improves the incumbent and returns a bound on the vectors that it did not offer.
// It starts with the instance's ordinary knapsack, if there is one.
func (b *incumbent) search(certain *ordinary, limits Limits) (unseen float64, nodes int, err error) {
	unseen = noBound
	if certain != nil {
		result := certain.solve(b.ctx, b.instance, limits)
		b.offer(b.gather(result.Counts))
		unseen = result.Bound
		closeEnough := unseen <= b.value.Lo*(1+max(limits.Gap, Tolerance))
		worstCase := b.model == Chance && b.level == 0 // the tree cannot bound a risk of 0
		if closeEnough || worstCase || b.ctx.Err() != nil {
			return unseen, 0, nil
		}
	} else {
		b.start()
		if b.hopeless() {
			return 0, 0, nil
		}
	}
	root, err := b.boxAbove(b.ctx, b.floor())
	if err != nil {
		return 0, 0, err
	}
	t := newTree(b, limits)
	return min(unseen, t.search(root)), t.nodes, nil
}

// merged returns the instance with identical types as one, since a search would otherwise try
// every way to share a count among them, and the original types of each.
func (in *instance) merged() (*instance, [][]int) {
	type identity struct {
		value  float64
		weight dist.Dist
		table  string
	}
	merged, groups := in.withoutTypes(), make(map[identity]int, len(in.values))
	var members [][]int
	for i, d := range in.weights {
		id := identity{value: in.values[i], weight: d}
		if table, ok := d.(dist.Discrete); ok {
			id.weight, id.table = nil, fmt.Sprint(table)
		}
		group, seen := groups[id]
		if seen && (merged.supply[group]+in.supply[i] <= MaxCopies || max(merged.supply[group], in.supply[i]) == unlimited) {
			merged.supply[group] = min(merged.supply[group]+in.supply[i], unlimited)
			members[group] = append(members[group], i)
			continue
		}
		groups[id], members = len(members), append(members, []int{i})
		merged.add(in.values[i], d, in.supply[i])
	}
	return merged.ready(), members
}
