package static

import (
	"cmp"
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/knapsack"
)

// statesPerNode is how many states of an ordinary knapsack take about as long as a node of the tree.
const statesPerNode = 1000

// quickProofStates is some hundredths of a second of work. A proof that takes no more is not given up for a gap.
const quickProofStates = 1 << 22

// ordinary is a knapsack problem without randomness that has the same optimum as an instance.
type ordinary struct {
	knapsack.Problem
	types []int // the instance's type of each item
}

// asOrdinary returns the ordinary knapsack of an instance whose weights are constant, or which must
// fit for certain, so that only the greatest weights matter. Otherwise it returns nil.
func (in *instance) asOrdinary() *ordinary {
	worstCase := in.model == Chance && in.level == 0
	if in.exponential && !worstCase {
		return nil
	}
	o := &ordinary{Problem: knapsack.Problem{Capacity: in.capacity, Price: math.Inf(1)}}
	switch {
	case in.model == Recourse:
		o.Price = in.cost
		o.Penalty = in.penalty
	case in.level >= 1:
		o.Price = 0
	case in.exponential:
		o.Capacity = 0
	}
	for i, d := range in.weights {
		lo, hi := d.Support()
		if lo != hi && in.supply[i] > 0 && !worstCase {
			return nil
		}
		if in.supply[i] > 0 && in.values[i] > 0 {
			o.Items = append(o.Items, knapsack.Item{Value: in.values[i], Weight: hi, Max: min(in.supply[i], MaxCopies)})
			o.types = append(o.types, i)
		}
	}
	return o
}

// solve returns the best load found, with its counts by the instance's types.
func (o *ordinary) solve(ctx context.Context, in *instance, limits Limits) knapsack.Result {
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
	counts := make([]int, len(in.values))
	for j, count := range result.Counts {
		counts[o.types[j]] = count
	}
	result.Counts = counts
	return result
}

// solveWhole solves a problem in whole numbers. No tolerance applies, so a gap of one unit is not optimal.
func (o *ordinary) solveWhole(ctx context.Context, in *instance, limits Limits) Solution {
	result := o.solve(ctx, in, limits)
	s := Solution{Counts: result.Counts, Evaluation: in.evaluate(ctx, result.Counts), Status: solvers.Limit, UpperBound: result.Bound}
	// The evaluator's sums are rounded once they pass 2⁵³, even where the net value does not.
	s.Value = result.Value
	s.Error = result.Error
	if result.Proven {
		s.Status = solvers.Optimal
	}
	return s
}
