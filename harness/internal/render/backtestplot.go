package render

import (
	"context"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/backtest"
	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/stop"
)

// BacktestPlot draws how often the plans so far ran over, along the log, beside what was claimed.
// The format is one of chart.Formats. It gives up as soon as ctx ends.
func BacktestPlot(ctx context.Context, r *backtest.Result, title, format string) ([]byte, error) {
	return stop.Await(ctx, func() ([]byte, error) { return backtestFigure(r, title).Render(format) })
}

func backtestFigure(r *backtest.Result, title string) *chart.Figure {
	f := chart.New("backtest", title+": backtest", "rows of the log before the plan",
		"overflow, mean of the plans so far (%)")
	for series, m := range r.Methods() {
		if m.Tried == 0 {
			continue
		}
		solid := draw.LineStyle{Color: chart.Palette[series], Width: 1.8}
		ranOver := runningRisk(m, func(p backtest.Plan) *backtest.Figures { return &p.Outcome.Figures })
		f.Label(m.Name+": ran over", f.Line(ranOver, solid), f.Marks(ranOver, chart.GlyphStyle(series)))

		// The intervals stand side by side, just after the last point.
		x := float64(m.Plans[len(m.Plans)-1].After) + 0.015*float64((series+1)*r.Rows)
		f.Line(plotter.XYs{{X: x, Y: 100 * m.Interval[0]}, {X: x, Y: 100 * m.Interval[1]}}, solid)

		claim := func(name string, pattern int, of func(backtest.Plan) *backtest.Figures) {
			style := chart.LineStyle(pattern)
			style.Color = solid.Color
			f.Label(m.Name+": "+name, f.Line(runningRisk(m, of), style))
		}
		if m.Forecast != nil {
			claim("forecast", 1, func(p backtest.Plan) *backtest.Figures { return p.Forecast })
		}
		claim("on the rows", 2, func(p backtest.Plan) *backtest.Figures { return p.OnRows })
	}
	if r.Limit != nil {
		level := plotter.XYs{{X: f.Plot.X.Min, Y: 100 * *r.Limit}, {X: f.Plot.X.Max, Y: 100 * *r.Limit}}
		f.Label("limit", f.Line(level, draw.LineStyle{Color: chart.Grey, Width: 1}))
	}
	f.Note("bars: 95% intervals at the end")
	f.ZeroLine()
	chart.Widen(&f.Plot.X)
	chart.Widen(&f.Plot.Y)
	return f
}

// runningRisk returns, at each plan that was tried, the mean risk up to it, in percent.
func runningRisk(m *backtest.Method, of func(backtest.Plan) *backtest.Figures) plotter.XYs {
	var points plotter.XYs
	var sum float64
	for _, plan := range m.Plans {
		if plan.Outcome != nil {
			sum += of(plan).OverflowProbability
			mean := sum / float64(len(points)+1)
			points = append(points, plotter.XY{X: float64(plan.After), Y: 100 * mean})
		}
	}
	return points
}
