package adaptive

import (
	"context"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/adaptive"
)

// curveSteps is twice the cells of the map, so that a curve looks smooth over them.
const curveSteps = 2 * chart.MapCells

// Plot draws the critical curves over the action in each state.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	corner := mapCorner(d.problem, d.policy.Value)
	action, err := d.policy.Map(ctx, corner)
	if err != nil {
		return nil, err
	}
	f := chart.New("actions", title, "remaining capacity", "value held")
	f.ActionMap(corner.Remaining, corner.Held, names.InsertOrStop, func(remaining, held float64) int {
		return action(adaptive.State{Remaining: remaining, Held: held})
	})
	for i, item := range d.problem.Items[:min(len(names), chart.MaxLegend/2)] {
		var points plotter.XYs
		for step := range curveSteps + 1 {
			remaining := corner.Remaining * float64(step) / curveSteps
			points = append(points, plotter.XY{X: remaining, Y: min(item.Critical(remaining), 2*corner.Held)})
		}
		f.Label("critical curve, "+names.Of(i), f.Line(points, chart.LineStyle(i)))
	}
	f.Frame(corner.Remaining, corner.Held)
	return f, nil
}

// The extent of the map.
const (
	heldMargin      = 1.4 // times the policy's value, to show where it stops
	maxItemsHeld    = 100 // of the richest item
	remainingMargin = 1.5 // times the capacity at which the last critical curve leaves the top
	maxItemsOfRoom  = 40  // of the heaviest item
)

// mapCorner returns the part of the plane in which the action changes.
func mapCorner(p *adaptive.Problem, value float64) adaptive.State {
	var heaviest, richest float64
	for _, item := range p.Items {
		meanWeight := item.Weight.Moments().Mean
		gain := item.UnitValue * meanWeight
		if item.Value != nil {
			gain = item.Value.Moments().Mean
		}
		heaviest = max(heaviest, meanWeight)
		richest = max(richest, gain)
	}
	corner := adaptive.State{Remaining: heaviest, Held: min(max(heldMargin*value, richest), maxItemsHeld*richest)}
	if corner.Held == 0 {
		corner.Held = 1
	}
	inView := func(item adaptive.Item) bool { return item.Critical(corner.Remaining/remainingMargin) < corner.Held }
	for corner.Remaining < min(p.Capacity, maxItemsOfRoom*heaviest) && slices.ContainsFunc(p.Items, inView) {
		corner.Remaining += heaviest / 4
	}
	return corner
}
