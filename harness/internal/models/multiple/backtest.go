package multiple

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// Log implements model.Logged.
func (in *instance) Log() *forecast.Log { return in.log }

// WithLog implements model.Logged.
func (in *instance) WithLog(log *forecast.Log, calibrate bool) (model.Instance, error) {
	p := in.problem
	p.Items = slices.Clone(p.Items)
	err := newevents.SetWeights(log, in.names, func(i int, w dist.Dist) { p.Items[i].Weight = w })
	if err != nil {
		return nil, err
	}
	other := in.withProblem(p)
	other.log, other.calibrate = log, calibrate && other.sampled()
	return other, other.Validate()
}

// RiskOfEach implements model.Divided.
func (d *details) RiskOfEach() (onRows, forecast float64) {
	used := d.used()
	for _, n := range used {
		onRows += d.solution.Loads[n].OverflowProbability / float64(len(used))
		if d.forecast != nil {
			forecast += d.forecast.Loads[n].OverflowProbability / float64(len(used))
		}
	}
	return onRows, forecast
}

// Try implements model.Triable. The knapsacks take each item's weights in their order.
func (d *details) Try(ctx context.Context, weights [][]float64) (model.Trial, error) {
	var trial model.Trial
	left, used := slices.Clone(weights), d.used()
	for _, n := range used {
		l := d.solution.Plan[n]
		happened, items, counts := d.alone(l)
		for position, i := range items {
			item := &happened.Items[position]
			if len(left[i]) > 0 {
				item.Weight = dist.Constant(stat.Mean(left[i][:l.Counts[i]], nil)) // only the total matters
				left[i] = left[i][l.Counts[i]:]
			}
			trial.Weight += float64(l.Counts[i]) * item.Weight.Moments().Mean
		}
		e, err := static.Evaluate(ctx, happened, counts)
		if err != nil {
			return model.Trial{}, err
		}
		knapsack := d.problem.Knapsacks[l.Knapsack]
		trial.Overflow += e.OverflowProbability / float64(len(used))
		trial.Value += e.Value - knapsack.Cost
		trial.Capacity += knapsack.Capacity
	}
	if d.packing != nil {
		trial.Value = float64(len(used))
	}
	return trial, nil
}

// alone returns the static problem of one load, with only the items that it holds, and their
// indexes and counts.
func (in *instance) alone(l multiple.Load) (one static.Problem, items, counts []int) {
	one = in.problem.Static(l.Knapsack)
	all := one.Items
	one.Items = nil
	for i, count := range l.Counts {
		if count > 0 {
			all[i].MaxCount = &count
			one.Items, items, counts = append(one.Items, all[i]), append(items, i), append(counts, count)
		}
	}
	return one, items, counts
}
