package kept

import (
	"context"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/kept"
)

// Plot draws the policy's value for each capacity, marked by the item that it inserts first.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	curve, err := d.policy.Curve(ctx)
	if err != nil {
		return nil, err
	}
	f := chart.New("value", title, "remaining capacity, with all copies left", "expected return")
	var all plotter.XYs
	var actions []int // from the greatest room down, so that a full legend keeps the first action
	pointsOf := map[int]plotter.XYs{}
	for k := len(curve) - 1; k >= 0; k-- {
		point, action := plotter.XY{X: curve[k].Room, Y: curve[k].Value}, curve[k].Item
		if pointsOf[action] == nil {
			actions = append(actions, action)
		}
		all, pointsOf[action] = append(all, point), append(pointsOf[action], point)
	}
	line := chart.LineStyle(0)
	line.Color, line.Width = chart.Grey, line.Width/2
	if joined := f.Line(all, line); d.policy.Exact { // the value changes only at the lattice's points
		joined.StepStyle = plotter.PreStep
	}
	for series, action := range actions {
		style := chart.GlyphStyle(series)
		if action == kept.Stop {
			style.Color = chart.Grey
		}
		f.Label(names.InsertOrStop(action), f.Marks(pointsOf[action], style))
	}
	f.ZeroLine()
	chart.Widen(&f.Plot.Y)
	return f, nil
}
