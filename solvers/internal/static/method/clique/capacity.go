package clique

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// capacity is a linear stand-in for the risk. The total size of a wanted load is at most hard, and
// its objective is at most its gross value less price for each unit of size beyond soft.
type capacity struct {
	sizes      []float64 // by type; not negative
	hard, soft float64
	price      float64 // +∞ if soft is hard

	// For normal totals: the safety margin in standard deviations, and the most that σ can be.
	z, mostDeviation float64
}

func newCapacity(in *problem.Instance, box *problem.Box) capacity {
	const roundUp = 1 + 1e-9
	c := capacity{hard: box.Mean * roundUp, price: math.Inf(1)}
	for _, w := range in.Risk.Weights() {
		c.sizes = append(c.sizes, w.Mean)
	}
	mean := in.Risk.Capacity().Mean
	room := (mean + numeric.Slack(mean)) * roundUp
	level, limited := in.Objective.Limit()
	normal, ok := in.Risk.(risk.Gaussian)
	if ok && normal.VariancesAdd() && limited && level < 0.5 {
		c.hard = room
		c.addSafetyMargin(in, box, level)
	}
	c.soft = c.hard
	if cost := in.Objective.Price().Cost; cost > 0 { // Jensen: E[(S − w)⁺] ≥ E[S] − E[w]
		c.soft, c.price = room, cost
	}
	return c
}

// addSafetyMargin serves normal totals, which are feasible only if mean + z·σ fits. Where σ is
// at most s, it is at least σ²/s, which is a sum over the items.
func (c *capacity) addSafetyMargin(in *problem.Instance, box *problem.Box, level float64) {
	const leastLevel, quantileError = 1e-9, 1e-5 // Erfcinv loses digits far in the tail
	z := math.Sqrt2*math.Erfcinv(2*max(level, leastLevel)) - quantileError
	weights := in.Risk.Weights()
	// At any rate r ≥ 0, σ² ≤ r·capacity + Σ most·(variance − r·mean)⁺.
	// The best rate is some item's own.
	varianceAt := func(rate float64) float64 {
		sum := rate * c.hard
		for i, w := range weights {
			sum += float64(box.Most[i]) * max(w.Variance-rate*w.Mean, 0)
		}
		return sum
	}
	variance := varianceAt(0)
	for i, w := range weights {
		if w.Mean > 0 && w.Variance > 0 && box.Most[i] > box.Least[i] {
			variance = min(variance, varianceAt(w.Variance/w.Mean))
		}
	}
	if z <= 0 || variance == 0 {
		return
	}
	c.z, c.mostDeviation = z, math.Sqrt(variance)
	for i, w := range weights {
		c.sizes[i] += z * w.Variance / c.mostDeviation
	}
}

// uncounted returns the part of the safety margin at a variance that the sizes leave out.
// It is concave, so on a range of variances it is least at one end.
func (c *capacity) uncounted(variance float64) float64 {
	if c.z == 0 {
		return 0
	}
	return c.z * max(math.Sqrt(variance)-variance/c.mostDeviation, 0)
}
