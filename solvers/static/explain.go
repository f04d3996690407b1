package static

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
)

// tieRounding is the relative difference that adding the same values in another order can make.
const tieRounding = 1e-12

// Alternative is the best load that overrules a plan on one item. It takes at least one copy of an item that
// the plan leaves out, and none of an item that the plan takes. All other counts are chosen anew.
type Alternative struct {
	ForcedIn bool
	// Status is Optimal if the cost is proven, Limit if only its range is, and Infeasible if no such load is allowed.
	Status   solvers.Status
	Conflict []Rule // if Infeasible: rules that cannot hold together with the forcing

	// Cost is the plan's value less that of the best such load, to within Tolerance of the latter.
	// It is NaN unless Status is Optimal, and negative if the plan can be improved.
	Cost float64
	// The true cost lies in this range, whose ends may be infinite. Both are +Inf if Status is Infeasible.
	CostAtLeast, CostAtMost float64

	// Changes lead from the plan to the best such load that was found. They are nil if none was, and Evaluation is then empty.
	Changes []Change
	Evaluation
}

// Change is a difference between two loads in the count of an item.
type Change struct{ Item, From, To int }

// Explain returns an Alternative for each item, given a solver's feasible answer to the same problem.
// It searches with the limits once for each item, as a Series. If ctx has a deadline, the items share the time until then,
// and those that ran out of theirs share what the others left. When ctx ends, the costs that are still open stay ranges.
func Explain(ctx context.Context, p Problem, plan Solution, limits Limits) ([]Alternative, error) {
	_, err := instanceFor(p, plan.Counts)
	err = cmp.Or(err, limits.Validate())
	if err != nil {
		return nil, err
	}
	if !plan.Feasible {
		return nil, check.Invalid("counts", "are not feasible, so they cannot be explained")
	}
	alternatives := make([]Alternative, len(p.Items))
	var open []int
	for i, count := range plan.Counts {
		alternatives[i] = Alternative{
			ForcedIn:    count == 0,
			Status:      solvers.Limit,
			Cost:        math.NaN(),
			CostAtLeast: plan.Value - plan.Error - plan.UpperBound,
			CostAtMost:  math.Inf(1),
		}
		open = append(open, i)
	}
	ctx = solvers.WithProgress(ctx, nil) // the values of the forced problems are not those of the caller's
	var series Series
	var leastShare time.Duration // twice the longest share that found no load, since all items would waste such a share
	for len(open) > 0 {
		var outOfTime []int
		for n, item := range open {
			if ctx.Err() != nil {
				return alternatives, nil
			}
			start := time.Now()
			share, cancel := shareOfTime(ctx, len(open)-n, leastShare)
			series.remember(nearby(plan.Counts, item))
			best, err := series.BranchAndBound(share, p.forced(item, alternatives[item].ForcedIn), limits)
			expired := share.Err() != nil
			cancel()
			if err != nil && !expired {
				return nil, err
			}
			if err == nil {
				alternatives[item].learn(item, plan, best)
			}
			if expired && alternatives[item].Status == solvers.Limit {
				outOfTime = append(outOfTime, item)
				if alternatives[item].Changes == nil {
					leastShare = 2 * time.Since(start)
				}
			}
		}
		open = outOfTime
	}
	return alternatives, nil
}

// shareOfTime returns a context with one of so many equal shares of the time until the deadline, if there is one,
// but no less than least.
func shareOfTime(ctx context.Context, shares int, least time.Duration) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, max(time.Until(deadline)/time.Duration(shares), least))
}

// nearby returns the plan, changed only in the item on which it is overruled.
func nearby(plan []int, item int) []int {
	counts := slices.Clone(plan)
	counts[item] = 1 - min(plan[item], 1)
	return counts
}

// forced returns a copy of the problem in which an item must be taken, or must not be.
func (p Problem) forced(item int, in bool) Problem {
	if !in {
		p.Items = slices.Clone(p.Items)
		p.Items[item].MaxCount = new(0)
		return p
	}
	least := make([]int, len(p.Items))
	copy(least, p.Rules.MinCounts)
	least[item] = 1
	p.Rules.MinCounts = least
	return p
}

// learn narrows the alternative by a solution of its forced problem.
func (a *Alternative) learn(item int, plan, best Solution) {
	if best.Status == solvers.Infeasible {
		forcing := Rule{Kind: MaxCountRule, Index: item}
		if a.ForcedIn {
			forcing.Kind = MinCountRule
		}
		a.Status = solvers.Infeasible
		a.Conflict = slices.DeleteFunc(best.Conflict, func(rule Rule) bool { return rule == forcing })
		a.CostAtLeast = math.Inf(1)
		return
	}
	a.CostAtLeast = max(a.CostAtLeast, plan.Value-plan.Error-best.UpperBound)
	if best.Counts == nil {
		return
	}
	cost := plan.Value - best.Value
	uncertainty := plan.Error + best.Error
	if best.Status == solvers.Optimal || cost+uncertainty < a.CostAtMost {
		a.Changes = changes(plan.Counts, best.Counts)
		a.Evaluation = best.Evaluation
		a.CostAtMost = cost + uncertainty
	}
	a.CostAtLeast = min(a.CostAtLeast, a.CostAtMost) // rounding may have crossed them
	if best.Status != solvers.Optimal {
		return
	}
	a.Status = solvers.Optimal
	a.Cost = cost
	if cost != math.Trunc(cost) && math.Abs(cost) <= tieRounding*math.Abs(plan.Value) {
		a.Cost = 0
		a.CostAtLeast = min(a.CostAtLeast, 0)
		a.CostAtMost = max(a.CostAtMost, 0)
	}
}

func changes(from, to []int) []Change {
	var list []Change
	for i := range from {
		if from[i] != to[i] {
			list = append(list, Change{Item: i, From: from[i], To: to[i]})
		}
	}
	return list
}
