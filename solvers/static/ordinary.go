package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/knapsack"
)

// certainWeights returns the weights of an ordinary knapsack with the same optimum, if there is one.
func (in *instance) certainWeights() ([]float64, bool) {
	worstCase := in.model == Chance && in.level == 0
	weights := make([]float64, len(in.weights))
	for i, d := range in.weights {
		lo, hi := d.Support()
		if weights[i] = hi; !worstCase && (in.exponential || lo != hi && in.supply[i] > 0) {
			return nil, false
		}
	}
	return weights, true
}

// solveOrdinary solves a problem without randomness: once within the capacity and, if overflow is
// allowed, once beyond it. It returns a bound on the optimum.
func (b *incumbent) solveOrdinary(weights []float64, limits Limits) (float64, error) {
	most := slices.Clone(b.supply)
	if b.model == Recourse || b.level < 1 {
		root, err := b.boxAbove(math.SmallestNonzeroFloat64)
		if most = root.most; err != nil {
			return 0, err
		}
	}
	p := knapsack.Problem{Capacity: b.capacity}
	if b.exponential {
		p.Capacity = 0
	}
	var taken []int
	for i, weight := range weights {
		if most[i] > 0 && b.values[i] > 0 {
			p.Items, taken = append(p.Items, knapsack.Item{Value: b.values[i], Weight: weight, Max: most[i]}), append(taken, i)
		}
	}
	steps := math.MaxInt
	if limits.Nodes > 0 { // a node takes about as long as a thousand states
		steps = min(limits.Nodes, math.MaxInt/1000) * 1000
	}
	solve := func(price float64) float64 {
		p.Price = price
		result, counts := knapsack.Solve(b.ctx, p, steps), make([]int, len(weights))
		for j, count := range result.Counts {
			counts[taken[j]] = count
		}
		b.offer(b.gather(counts))
		return result.Bound
	}
	switch {
	case b.model == Recourse:
		return max(solve(math.Inf(1)), solve(b.cost)-b.penalty), nil
	case b.level >= 1:
		return solve(0), nil
	}
	return solve(math.Inf(1)), nil
}
