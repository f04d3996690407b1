package multiple

import (
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/multiple"
)

// KnapsackLabels implements model.Placer. If the user's names could be confused in a cell, all
// knapsacks go by their positions.
func (in *instance) KnapsackLabels() []string {
	var labels []string
	for k, knapsack := range in.problem.Knapsacks {
		for number := range knapsack.Copies() {
			labels = append(labels, in.loadName(k, number+1))
		}
	}
	if !model.AreLabels(labels) {
		return unnamed(in.problem).KnapsackLabels()
	}
	return labels
}

// PlanColumns implements model.PlanDetails.
func (d *details) PlanColumns() []model.PlanColumn {
	next := make([]int, len(d.problem.Knapsacks)) // the label of each one's next load
	for k := 1; k < len(next); k++ {
		next[k] = next[k-1] + d.problem.Knapsacks[k-1].Copies()
	}
	places := make([][]model.Place, d.Size())
	for _, n := range d.used() {
		l := d.solution.Plan[n]
		for i, count := range l.Counts {
			if count > 0 {
				places[i] = append(places[i], model.Place{Knapsack: next[l.Knapsack], Copies: count})
			}
		}
		next[l.Knapsack]++
	}
	column, labels := model.PlanColumn{Header: model.PlanKnapsackColumn}, d.KnapsackLabels()
	for _, own := range places {
		column.Cells = append(column.Cells, table.Cell{Text: model.PlacesText(own, labels)})
	}
	return []model.PlanColumn{column}
}

// DecisionFromPlaces implements model.Placer. Empty knapsacks before the last one in use stay in
// the plan, so that the others keep their numbers.
func (in *instance) DecisionFromPlaces(places [][]model.Place) any {
	plan := multiple.Plan{}
	for k, knapsack := range in.problem.Knapsacks {
		for range knapsack.Copies() {
			plan = append(plan, multiple.Load{Knapsack: k, Counts: make([]int, in.Size())})
		}
	}
	end := 0
	for i, own := range places {
		for _, place := range own {
			plan[place.Knapsack].Counts[i] += place.Copies
			end = max(end, place.Knapsack+1)
		}
	}
	return plan[:end]
}
