package burglar

import (
	"context"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
)

// Plot draws the value function, in the colour of the item to insert.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	held, value, err := d.policy.Curve(ctx)
	if err != nil {
		return nil, err
	}
	f := chart.NewValueFigure(title, "stop", d.policy.StopAt())
	curve := chart.ValueCurve{Held: held, Value: value}
	var ends plotter.XYs
	from := 0.0
	labelled := map[int]bool{}
	for _, s := range d.policy.Stretches {
		style := chart.LineStyle(s.Item)
		style.Width = 2
		points := curve.Between(from, s.Below)
		line := f.Line(points, style)
		if !labelled[s.Item] {
			f.Label(names.InsertOrStop(s.Item), line)
		}
		labelled[s.Item] = true
		ends = append(ends, points[len(points)-1])
		from = s.Below
	}
	f.Thresholds(ends, "switch or stop", chart.Dot)
	return f, nil
}

// Thresholds implements model.Thresholded.
func (d *details) Thresholds(names model.Names) []model.Threshold {
	var thresholds []model.Threshold
	for _, s := range d.policy.Stretches {
		action := names.InsertOrStop(s.Item)
		thresholds = append(thresholds, model.Threshold{Action: action, Below: s.Below})
	}
	return thresholds
}
