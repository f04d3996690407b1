package multiple

import (
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// itemsInKnapsack is about how many items of the mean weight a generated knapsack holds.
const itemsInKnapsack = 5

// generate shares the drawn capacity among identical knapsacks, and gives one copy of each item.
func generate(d model.Draw, objective static.Model) (items []model.Keys, defaults model.Keys) {
	meanWeight := 0.0
	for _, weight := range d.Weights {
		meanWeight += weight.Moments().Mean / float64(len(d.Weights))
	}
	count := math.Round(d.Capacity / (itemsInKnapsack * meanWeight))
	count = min(max(count, 1), multiple.MaxKnapsacks)
	knapsack := model.Keys{"capacity": d.Round(d.Capacity / count), "count": int64(count)}
	defaults = model.Keys{"knapsack": []any{knapsack}, "max_count": int64(1)}
	if objective == static.Recourse {
		// Overflow costs more than any item earns, or the best plan would take everything.
		defaults["overflow_cost"] = d.Round(2*d.SteepestValue()) + d.Unit
	}
	return d.Items("value"), defaults
}
