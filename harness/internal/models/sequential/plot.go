package sequential

import (
	"cmp"
	"context"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/sequential"
)

const (
	// heldMargin times the capacity is the top of the map, so that it shows what happens after overflow.
	heldMargin = 1.25
	maxTicks   = 25
	maxLetters = 20 // of an item's name
)

// Plot maps the choice for each item and weight held. A weight that is seen before the choice is taken at its mean.
func (d *details) Plot(_ context.Context, title string, names model.Names) (*chart.Figure, error) {
	items := d.problem.Items
	means := make([]float64, len(items))
	top := heldMargin * d.problem.Capacity
	for i, item := range items {
		means[i] = item.Weight.Moments().Mean
		top = max(top, means[i])
	}
	if top == 0 {
		top = 1
	}
	right := float64(len(items))

	f := chart.New("actions", title, "item, in the order offered", "weight held")
	label := func(action int) string {
		switch {
		case action < 0:
			return "skip"
		case d.problem.Reveal == sequential.Before:
			return "take at its mean weight"
		}
		return "take"
	}
	f.ActionMap(right, top, label, func(x, held float64) int {
		i := min(int(x), len(items)-1)
		if d.policy.Takes(i, held, means[i]) {
			return 0
		}
		return -1
	})
	capacity := plotter.XYs{{X: 0, Y: d.problem.Capacity}, {X: right, Y: d.problem.Capacity}}
	f.Label("capacity", f.Line(capacity, chart.LineStyle(1)))
	f.Frame(right, top)

	var ticks plot.ConstantTicks
	for i := 0; i < len(items); i += (len(items) + maxTicks - 1) / maxTicks {
		ticks = append(ticks, plot.Tick{Value: float64(i) + 0.5, Label: cmp.Or(chart.Clip(names[i], maxLetters), strconv.Itoa(i+1))})
	}
	f.Plot.X.Tick.Marker = ticks
	if names.IfAny() != nil {
		chart.Slant(&f.Plot.X)
	}
	return f, nil
}
