package multiple

import (
	"context"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
)

// Plot draws the mean weight of each load.
func (d *details) Plot(_ context.Context, title string, _ model.Names) (*chart.Figure, error) {
	var bars []chart.Bar
	loadNames := d.loadNames()
	for _, n := range d.used() {
		mean := chart.Stretch{Label: "mean weight", End: d.meanWeight(d.solution.Plan[n])}
		bars = append(bars, chart.Bar{Name: loadNames[n], Stretches: []chart.Stretch{mean}})
	}
	f := chart.New("loads", title, "weight", "")
	f.Bars(bars)
	return f, nil
}
