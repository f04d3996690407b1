package multiple

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

// usualLevel is that of the quantile which is drawn for a knapsack without a limit on its risk.
const usualLevel = 0.95

// Plot draws a bar for each knapsack that is used: the mean weights of its items, and an upper
// quantile of their total against the capacity.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	drawn := d.drawnLoads()
	if len(drawn) == 0 {
		return nil, errors.New("the plan uses no knapsack, so there is nothing to draw")
	}
	var stacks []chart.Stack
	loadNames := d.loadNames()
	quantile := fmt.Sprintf("%s%% quantile of the total", table.Readable(100*d.level(drawn[0]), 10))
	for _, n := range drawn {
		stack, err := d.stack(ctx, n, names)
		if err != nil {
			return nil, err
		}
		stack.Name = loadNames[n]
		stacks = append(stacks, stack)
		if d.level(n) != d.level(drawn[0]) {
			quantile = "quantile of the total at the knapsack's own limit"
		}
	}
	axis := "weight"
	if d.unit != "" {
		axis += " in " + d.unit
	}
	f := chart.New("loads", title, axis, "")
	f.Stacks(stacks, "mean weight of each item", quantile, "capacity")
	f.Note(fmt.Sprintf("At the right is each chance of overflow. The chance that any overflows is %s.",
		percentText(d.solution.OverflowProbability)))
	if d.forecast != nil {
		_, each := d.RiskOfEach()
		f.Note(fmt.Sprintf("These figures are on the rows. On new events, the forecast is %s for a "+
			"knapsack on average, and %s for any.",
			percentText(each), percentText(d.forecast.OverflowProbability)))
	}
	if used := len(d.used()); used > len(drawn) {
		f.Note(fmt.Sprintf("These are the %d riskiest of the %d knapsacks.", len(drawn), used))
	}
	return f, nil
}

// drawnLoads returns the loads that are used, or the riskiest if there are too many.
func (d *details) drawnLoads() []int {
	loads, scores := d.used(), d.solution.Loads
	slices.SortStableFunc(loads, func(a, b int) int {
		return cmp.Compare(scores[b].OverflowProbability, scores[a].OverflowProbability)
	})
	return slices.Sorted(slices.Values(loads[:min(len(loads), chart.MaxStacks)]))
}

// level is that of a load's quantile. Under a limit, the quantile is within the capacity just if
// the load keeps the limit.
func (d *details) level(load int) float64 {
	if d.problem.Model != static.Chance {
		return usualLevel
	}
	return 1 - d.limitOf(load)
}

func (d *details) stack(ctx context.Context, load int, names model.Names) (chart.Stack, error) {
	l := d.solution.Plan[load]
	one, items, counts := d.alone(l)
	total, err := static.Total(ctx, one, counts, d.level(load))
	if err != nil {
		return chart.Stack{}, err
	}
	stack := chart.Stack{
		Whisker: total.Quantiles[0].Weight,
		Limit:   d.problem.Knapsacks[l.Knapsack].Capacity,
		Remark:  percentText(d.solution.Loads[load].OverflowProbability),
	}
	for _, i := range items {
		stack.Parts = append(stack.Parts, chart.Part{
			Name:   model.CopiesText(l.Counts[i], names.Of(i)),
			Length: float64(l.Counts[i]) * d.problem.Items[i].Weight.Moments().Mean,
		})
	}
	return stack, nil
}

// percentText writes a chance to a tenth of a percent, and never rounds it to 0 or to 100%.
func percentText(chance float64) string {
	const tenth = 0.001
	switch {
	case 0 < chance && chance < tenth:
		return "<0.1%"
	case 1-tenth < chance && chance < 1:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", 100*chance)
}
