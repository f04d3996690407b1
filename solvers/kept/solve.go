package kept

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
)

// solver finds a policy for a prepared problem, given an upper bound on every policy.
type solver func(in *instance, ctx context.Context, bound float64) (*Policy, error)

func (find solver) run(ctx context.Context, p Problem) (*Policy, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	return find.on(ctx, in)
}

func (find solver) on(ctx context.Context, in *instance) (*Policy, error) {
	bound, err := in.bound(ctx)
	if err != nil {
		return nil, err
	}
	return find(in, ctx, bound)
}

// Solve returns the best policy. If that is out of reach, or ctx ends first, it returns the best
// that it has scored, with the status Limit. If it has scored none, it returns an error.
func Solve(ctx context.Context, p Problem) (*Policy, error) {
	return solver((*instance).solve).run(ctx, p)
}

// GreedyOrder returns the policy that inserts all copies in the falling order of value ÷ mean
// weight, and never skips. It leaves out the items that have no value or can never fit.
func GreedyOrder(ctx context.Context, p Problem) (*Policy, error) {
	return solver((*instance).greedyOrder).run(ctx, p)
}

// BestOrder returns the best order that is fixed in advance and never skips. The status is
// Heuristic if it is the best such order. It is Limit if the sets of copies are too many to
// compare, and the order then comes from a local search.
func BestOrder(ctx context.Context, p Problem) (*Policy, error) {
	return solver((*instance).bestOrder).run(ctx, p)
}

// AdaptiveGreedy returns the policy that, with the room r, inserts the item with the highest
// v·P(W ≤ r) ÷ E[min(W, r)]. It returns solvers.ErrTooLarge if that reaches too many states.
func AdaptiveGreedy(ctx context.Context, p Problem) (*Policy, error) {
	return solver((*instance).adaptiveGreedy).run(ctx, p)
}

// Follow scores an order. [Fixed] makes one that never skips.
func Follow(ctx context.Context, p Problem, order []Step) (*Policy, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	if err := in.checkOrder(order); err != nil {
		return nil, err
	}
	return following(order).on(ctx, in)
}

func following(order []Step) solver {
	return func(in *instance, ctx context.Context, bound float64) (*Policy, error) {
		return in.follow(ctx, order, bound)
	}
}

func (in *instance) follow(ctx context.Context, order []Step, bound float64) (*Policy, error) {
	steps, err := in.writtenOut(order)
	if err != nil {
		return nil, err
	}
	r, err := in.refine(ctx, method{run: func(g *grid) (outcome, error) { return g.follow(steps) }})
	if err != nil {
		return nil, err
	}
	r.order = steps
	return in.newPolicy(r, bound), nil
}

func (in *instance) greedyOrder(ctx context.Context, bound float64) (*Policy, error) {
	order, err := in.byRate(valuePerMeanWeight)
	if err != nil {
		return nil, err
	}
	return in.follow(ctx, reached(order), bound)
}

func (in *instance) adaptiveGreedy(ctx context.Context, bound float64) (*Policy, error) {
	walk := func(g *grid) (outcome, error) { return in.walkGreedy(g, bound) }
	r, err := in.refine(ctx, method{run: walk, rough: true})
	if err != nil {
		return nil, err
	}
	policy := in.newPolicy(r, bound)
	policy.again = (*instance).adaptiveGreedy
	return policy, nil
}

func (in *instance) bestOrder(ctx context.Context, bound float64) (*Policy, error) {
	best, err := in.greedyOrder(ctx, bound)
	if err != nil {
		return nil, err
	}
	if r, err := in.refine(ctx, method{run: bestOrder}); err == nil {
		found, err := in.follow(ctx, r.order, bound)
		if err == nil && r.accurate() {
			return found, nil
		}
		best = better(best, found)
	}
	best = better(best, in.searchOrders(ctx, false, bound))
	best.Status = solvers.Limit
	return best, nil
}

func (in *instance) solve(ctx context.Context, bound float64) (*Policy, error) {
	// A quick policy comes first, so that there is an answer if the context ends.
	quick := *in
	quick.budget = min(in.budget, quickOperations)
	best, _ := quick.takeOrSkip(ctx, bound)

	var table *Policy
	r, err := in.refine(ctx, method{run: solveTable})
	if err == nil {
		if r.proven {
			bound = min(bound, r.value+r.err)
		}
		if table = in.newPolicy(r, bound); r.accurate() {
			table.Status, table.again = solvers.Optimal, (*instance).solve
			return table, nil
		}
	}
	if best == nil || !best.Exact {
		var thorough *Policy
		thorough, err = in.takeOrSkip(ctx, bound)
		best = better(best, thorough)
	}
	if best = better(best, table); best == nil {
		return nil, err
	}
	// Ranges from a grid that is coarser than the weights can do worse than never skipping.
	if best.Value-best.Error < 0.98*bound {
		plain, _ := in.greedyOrder(ctx, bound) // nil after an error
		best = better(best, plain)
	}
	// The search is needless if the policy meets the bound, as when everything fits.
	const meets = 1e-9
	best.Status = solvers.Optimal
	if !best.Proven || best.Value-best.Error < bound*(1-meets) {
		best = better(best, in.searchOrders(ctx, true, bound))
		best.Status = solvers.Limit
	}
	best.UpperBound, best.again = bound, (*instance).solve
	return best, nil
}

// takeOrSkip returns the greedy order with the best ranges.
func (in *instance) takeOrSkip(ctx context.Context, bound float64) (*Policy, error) {
	order, err := in.byRate(valuePerMeanWeight)
	if err != nil {
		return nil, err
	}
	g, err := in.searchGrid(ctx, order)
	if err != nil {
		return nil, err
	}
	if order, err = g.withRanges(order); err != nil {
		return nil, err
	}
	return in.follow(ctx, order, bound)
}

// searchOrders improves on the greedy order. It returns nil if it cannot, or meets a limit.
func (in *instance) searchOrders(ctx context.Context, maySkip bool, bound float64) *Policy {
	byMean, err := in.byRate(valuePerMeanWeight)
	if err != nil {
		return nil
	}
	// A rare heavy weight can spoil the mean, so a second start cuts weights off at the capacity.
	byUse, err := in.byRate(func(k kind) float64 { return k.rate(in.capacity) })
	if err != nil {
		return nil
	}
	g, err := in.searchGrid(ctx, byMean)
	if err != nil {
		return nil
	}
	order := g.improve([][]Step{byMean, byUse}, maySkip)
	if slices.EqualFunc(order, byMean, func(a, b Step) bool { return a.Item == b.Item }) {
		return nil
	}
	if !maySkip {
		order = reached(order)
	} else if order, err = g.withRanges(order); err != nil {
		return nil
	}
	policy, _ := in.follow(ctx, order, bound) // nil after an error
	return policy
}

// better returns the policy that is sure of more. Either may be nil.
func better(a, b *Policy) *Policy {
	if a == nil || b != nil && b.Value-b.Error > a.Value-a.Error {
		return b
	}
	return a
}
