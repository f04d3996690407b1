package report

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
)

const (
	maxPositions = 100 // along an axis; more are pooled
	maxNamed     = 24
	maxSeries    = 50
)

// runFigures returns return, gap and time along the instances.
func runFigures(plan *manifest.Plan, series []results.Series) []*chart.Figure {
	a := newAlong(plan)
	series = series[:min(len(series), maxSeries)]
	value := a.figure("return", plan.Title, "expected return", series, func(r *results.Row) (exact, low, high results.Number) { return r.Value, r.Low, r.High })
	gap := a.figure("gap", plan.Title, "optimality gap (%)", series, func(r *results.Row) (exact, low, high results.Number) {
		if r.Reference() == 0 {
			return 100 * r.Gap, results.Unknown, results.Unknown
		}
		return 100 * r.Gap, 100 * (1 - r.High/r.Reference()), 100 * (1 - r.Low/r.Reference())
	})
	gap.Plot.Y.Min, gap.Plot.Y.Max = min(gap.Plot.Y.Min, 0), max(gap.Plot.Y.Max, 0.01)
	chart.Widen(&value.Plot.Y)
	chart.Widen(&gap.Plot.Y)
	a.bars = false
	seconds := a.figure("time", plan.Title, "run time (s)", series, func(r *results.Row) (exact, low, high results.Number) {
		return results.Number(max(r.Seconds, 1e-7)), results.Unknown, results.Unknown
	})
	chart.LogScale(&seconds.Plot.Y)
	return []*chart.Figure{value, gap, seconds}
}

// along places the instances on a horizontal axis: by a swept number if there is one, and otherwise in order.
type along struct {
	label  string
	at     []float64 // by instance; those that share a position are averaged
	ticks  []plot.Tick
	joined bool
	bars   bool
	log    bool
}

func newAlong(plan *manifest.Plan) along {
	a := along{label: "instance", at: make([]float64, len(plan.Instances)), bars: true}
	for c := 0; c < plan.ProblemColumns && !a.joined; c++ {
		a.joined = true
		for i, in := range plan.Instances {
			x, err := strconv.ParseFloat(in.Cells[c], 64)
			a.at[i], a.joined = x, a.joined && err == nil && math.Abs(x) < 1e100
		}
		if a.joined {
			a.label = plan.Columns[c]
		}
	}
	if !a.joined {
		for i, in := range plan.Instances {
			if a.at[i] = float64(1 + i/plan.Replications); in.Replication == 1 && len(plan.Instances) <= maxNamed*plan.Replications {
				a.ticks = append(a.ticks, plot.Tick{Value: a.at[i], Label: chart.Clip(in.Group, 28)})
			}
		}
	}
	positions := slices.Compact(slices.Sorted(slices.Values(a.at)))
	pool := (len(positions) + maxPositions - 1) / maxPositions
	for i, x := range a.at {
		rank, _ := slices.BinarySearch(positions, x)
		first := rank / pool * pool
		a.at[i] = (positions[first] + positions[min(first+pool, len(positions))-1]) / 2
	}
	a.log = a.joined && positions[0] > 0 && positions[len(positions)-1] > 200*positions[0] && positions[len(positions)/2] < positions[len(positions)-1]/10
	if a.joined && !a.log && len(positions) <= 12 && evenlyApart(positions) {
		for _, x := range positions {
			a.ticks = append(a.ticks, plot.Tick{Value: x, Label: chart.TickLabel(x)})
		}
	}
	return a
}

// evenlyApart reports whether there is room for a label at each position.
func evenlyApart(positions []float64) bool {
	for i := 1; i < len(positions); i++ {
		if positions[i]-positions[i-1] < (positions[len(positions)-1]-positions[0])/14 {
			return false
		}
	}
	return true
}

type errorBars struct {
	plotter.XYs
	plotter.YErrors
}

// figure draws a measure for each solver. Its bars are the simulation's interval where a point is one job,
// and the interval of the mean where it is several.
func (a along) figure(name, title, yLabel string, series []results.Series, measure func(*results.Row) (exact, low, high results.Number)) *chart.Figure {
	f, note := chart.New(name, title, a.label, yLabel), ""
	for n, s := range series {
		groups := map[float64][]*results.Row{}
		for i, row := range s.Rows {
			if row == nil || row.Failed() {
				continue
			}
			if exact, _, _ := measure(row); exact.Known() {
				groups[a.at[i]] = append(groups[a.at[i]], row)
			}
		}
		dodge := 0.0
		if !a.joined { // solvers often agree; along a number they must overlap, or they would seem to differ
			dodge = (float64(n) - float64(len(series)-1)/2) * 0.5 / float64(len(series))
		}
		var points plotter.XYs
		var bars errorBars
		for _, x := range slices.Sorted(maps.Keys(groups)) {
			exact, low, high := measure(groups[x][0])
			if len(groups[x]) > 1 {
				values := make([]float64, len(groups[x]))
				for i, row := range groups[x] {
					value, _, _ := measure(row)
					values[i] = float64(value)
				}
				mean, half := results.MeanInterval(values)
				exact, low, high, note = mean, mean-half, mean+half, "mean, 95% interval"
			} else if high > low && note == "" {
				note = "simulated, 95% interval"
			}
			if points = append(points, plotter.XY{X: x + dodge, Y: float64(exact)}); a.bars && high > low {
				bars.XYs = append(bars.XYs, plotter.XY{X: x + dodge, Y: float64(low)})
				bars.YErrors = append(bars.YErrors, struct{ Low, High float64 }{0, float64(high - low)})
			}
		}
		if len(bars.XYs) > 0 {
			f.Plot.Add(&plotter.YErrorBars{XYs: bars.XYs, YErrors: bars.YErrors, LineStyle: draw.LineStyle{Color: chart.LineStyle(n).Color, Width: 0.6}, CapWidth: 4})
		}
		var marks []plot.Thumbnailer
		if a.joined {
			marks = append(marks, f.Line(points, chart.LineStyle(n)))
		}
		f.Label(s.Entry.Label, append(marks, f.Marks(points, chart.GlyphStyle(n)))...)
	}
	if a.bars && note != "" {
		f.Label(note, intervalMark{})
	}
	x := &f.Plot.X
	if a.log {
		chart.LogScale(x)
	} else if a.ticks != nil {
		x.Tick.Marker = plot.ConstantTicks(a.ticks)
	}
	if !a.joined && a.ticks != nil {
		if x.Min, x.Max = 0.5, float64(len(a.ticks))+0.5; len(a.ticks) > 3 {
			x.Tick.Label.Rotation, x.Tick.Label.XAlign, x.Tick.Label.YAlign = math.Pi/6, draw.XRight, draw.YTop
		}
	}
	return f
}

// intervalMark is an error bar in a legend.
type intervalMark struct{}

func (intervalMark) Thumbnail(c *draw.Canvas) {
	style, x := draw.LineStyle{Color: chart.Grey, Width: 0.6}, c.Center().X
	c.StrokeLine2(style, x, c.Min.Y, x, c.Max.Y)
	c.StrokeLine2(style, x-2, c.Min.Y, x+2, c.Min.Y)
	c.StrokeLine2(style, x-2, c.Max.Y, x+2, c.Max.Y)
}
