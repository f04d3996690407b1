package search

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/knapsack"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/objective"
	"github.com/stochknap/skp/solvers/static/internal/risk"
)

// statesPerNode is how many states of an ordinary knapsack take about as long as a node of the tree.
const statesPerNode = 1000

// quickProofStates is some hundredths of a second of work. A proof that takes no more is not given up for a gap.
const quickProofStates = 1 << 22

// ordinary is a knapsack problem without randomness that has the same optimum as an instance.
type ordinary struct {
	knapsack.Problem
	in    *instance.Instance
	types []int // the instance's type of each item
}

// onlyGreatestMatters reports whether a load is feasible exactly if the sum of its greatest weights fits.
func onlyGreatestMatters(in *instance.Instance) bool {
	return objective.MustFit(in.Objective) && in.Risk.GreatestAdds()
}

// asOrdinary returns the ordinary knapsack of an instance whose weights are constant, or which must
// fit for certain, so that only the greatest weights matter. Otherwise, or if it has rules, it returns nil.
func asOrdinary(in *instance.Instance) *ordinary {
	worstCase := onlyGreatestMatters(in)
	capacity := in.Risk.Capacity()
	if capacity.Least != capacity.Greatest && !worstCase || !in.Rules.Free() {
		return nil
	}
	o := &ordinary{in: in}
	o.Capacity = capacity.Least
	o.Price, o.Penalty = in.Objective.CertainExcess()
	for i, w := range in.Risk.Weights() {
		most := in.Rules.Most(i)
		if w.Least != w.Greatest && most > 0 && !worstCase {
			return nil
		}
		if most > 0 && in.Values[i] > 0 {
			o.Items = append(o.Items, knapsack.Item{Value: in.Values[i], Weight: w.Greatest, Max: most})
			o.types = append(o.types, i)
		}
	}
	return o
}

// solve returns the best load found, with its counts by the instance's types.
func (o *ordinary) solve(ctx context.Context, limits Limits) knapsack.Result {
	states := min(limits.Nodes, math.MaxInt/statesPerNode) * statesPerNode
	var result knapsack.Result
	if limits.Gap > 0 {
		result = knapsack.Solve(ctx, o.Problem, knapsack.Limits{States: min(quickProofStates, cmp.Or(states, math.MaxInt))})
	}
	if result.Counts == nil || !result.Proven && result.Bound > result.Value*(1+limits.Gap) && ctx.Err() == nil {
		again := knapsack.Solve(ctx, o.Problem, knapsack.Limits{Gap: limits.Gap, States: states})
		if again.Value >= result.Value {
			result = again
		} else {
			result.Bound = min(result.Bound, again.Bound)
		}
	}
	counts := make([]int, o.in.Types())
	for j, count := range result.Counts {
		counts[o.types[j]] = count
	}
	result.Counts = counts
	return result
}

// solveWhole solves a problem in whole numbers. No tolerance applies, so a gap of one unit is not optimal.
func (o *ordinary) solveWhole(ctx context.Context, limits Limits) Result {
	found := o.solve(ctx, limits)
	r := Result{Counts: found.Counts, Report: o.in.Evaluate(ctx, found.Counts), Status: solvers.Limit, UpperBound: found.Bound}
	// The evaluator's sums are rounded once they pass 2⁵³, even where the net value does not.
	r.Value = load.Exactly(found.Value)
	if found.Error > 0 {
		r.Value.Lo = math.Nextafter(found.Value, math.Inf(-1))
		r.Value.Hi = math.Nextafter(found.Value, math.Inf(1))
	}
	if found.Proven {
		r.Status = solvers.Optimal
	}
	solvers.Watcher(ctx)(solvers.Progress{Value: found.Value, UpperBound: found.Bound})
	return r
}

// isWholeAndCertain reports whether the capacity is fixed, and every weight and value is a fixed whole number.
func isWholeAndCertain(in *instance.Instance) bool {
	for i, w := range in.Risk.Weights() {
		if w.Variance > 0 || !numeric.IsWhole(w.Mean) || !numeric.IsWhole(in.Values[i]) {
			return false
		}
	}
	return in.Risk.Capacity().Variance == 0
}

// inWorstCase solves an instance that must fit for certain as one whose weights are their greatest, since the tree cannot bound a risk of 0.
func inWorstCase(ctx context.Context, in *instance.Instance, limits Limits) (Result, error) {
	const anyLimit = 0.25 // a certain total overflows always or never
	capacity := in.Risk.Capacity().Least
	var greatest []dist.Dist
	for _, w := range in.Risk.Weights() {
		greatest = append(greatest, dist.Constant(min(w.Greatest, math.Floor(2*capacity)+1)))
	}
	worst := *in
	worst.Risk = risk.NewIndependent(greatest, dist.Constant(capacity))
	worst.Objective = objective.NewChance(anyLimit)
	r, err := BranchAndBound(ctx, &worst, limits)
	if err == nil && r.Counts != nil {
		r.Report = in.Evaluate(ctx, r.Counts)
	}
	return r, err
}
