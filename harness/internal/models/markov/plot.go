package markov

import (
	"context"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
)

// maxCurves leaves room in the legend for retiring and for the two kinds of threshold.
const maxCurves = chart.MaxLegend - 3

// Plot draws the value function on seeing each item, with its thresholds.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	held, values, err := d.policy.Curves(ctx)
	if err != nil {
		return nil, err
	}
	f := chart.NewValueFigure(title, "retire", held[len(held)-1])
	var onArrival, toContinue plotter.XYs
	for i, stretches := range d.policy.OnArrival[:min(len(values), maxCurves)] {
		curve := chart.ValueCurve{Held: held, Value: values[i]}
		end := 0.0
		for _, s := range stretches {
			end = s.Below
			onArrival = append(onArrival, curve.At(end))
		}
		style := chart.LineStyle(i)
		style.Width = 1.6
		f.Label("on seeing "+names.Of(i), f.Line(curve.Between(0, end), style))
		below := d.policy.ContinueBelow[i]
		if d.problem.ObserveCost > 0 && below > 0 {
			toContinue = append(toContinue, plotter.XY{X: below, Y: below})
		}
	}
	f.Thresholds(onArrival, "threshold on arrival", chart.Dot)
	f.Thresholds(toContinue, "threshold to continue", chart.Triangle)
	return f, nil
}

// Thresholds implements model.Thresholded.
func (d *details) Thresholds(names model.Names) []model.Threshold {
	var thresholds []model.Threshold
	add := func(when, action string, levels []float64) {
		for i, level := range levels {
			t := model.Threshold{Situation: when + " " + names.Of(i), Action: action, Below: level}
			thresholds = append(thresholds, t)
		}
	}
	add("on seeing", "accept", d.policy.AcceptBelow())
	add("after", "continue", d.policy.ContinueBelow)
	return thresholds
}
