package static

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"time"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// plotBudget is the time after which no further point is evaluated. Most plots need far less, and are whole.
	plotBudget = 2 * time.Second
	// pointsPerCurve is enough for a curve to look smooth.
	pointsPerCurve = 60
	// minExtraCopies is how far, at least, a curve goes past the chosen count, so that its fall shows.
	minExtraCopies = 6
)

// trial is the chosen counts with one of them changed.
type trial struct {
	item, count int
	coarseness  int // high for the points of a coarse curve, and low for those that refine it
}

// Plot varies one count at a time around the answer.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	items := d.itemsToPlot()
	curves, err := d.curves(ctx, items, plotBudget)
	if err != nil {
		return nil, err
	}
	yLabel := "expected return"
	if d.problem.Model == static.Chance {
		yLabel = "return, while the overflow limit holds"
	}
	f := chart.New("counts", title, "count of one item, the others as chosen", yLabel)
	var chosen plotter.XYs
	for series, item := range items {
		style := chart.GlyphStyle(series)
		style.Radius = 1.8
		f.Label(names.Of(item), f.Line(curves[item], chart.LineStyle(series)), f.Marks(curves[item], style))
		chosen = append(chosen, d.chosenPoint(item))
	}
	f.Label("chosen", f.Marks(chosen, draw.GlyphStyle{Color: chart.Grey, Radius: 5, Shape: draw.RingGlyph{}}))
	chart.Widen(&f.Plot.Y)
	return f, nil
}

func (d *details) chosenPoint(item int) plotter.XY {
	return plotter.XY{X: float64(d.solution.Counts[item]), Y: d.solution.Value}
}

// itemsToPlot returns an item for each colour: those taken most, and then the first others.
func (d *details) itemsToPlot() []int {
	counts := d.solution.Counts
	items := make([]int, len(counts))
	for i := range items {
		items[i] = i
	}
	slices.SortStableFunc(items, func(i, j int) int { return counts[j] - counts[i] })
	items = items[:min(len(items), len(chart.Palette))]
	slices.Sort(items)
	return items
}

// trials returns the points to evaluate, coarse ones first, so that a plot that is cut short still spans every curve.
func (d *details) trials(items []int) []trial {
	var trials []trial
	for _, item := range items {
		chosen := d.solution.Counts[item]
		last := min(chosen+max(chosen/2, minExtraCopies), static.MaxCopies)
		supply := d.problem.Items[item].MaxCount
		if supply != nil {
			last = min(last, *supply)
		}
		stride := 1 + last/pointsPerCurve
		for count := chosen % stride; count <= last; count += stride {
			if count != chosen {
				trials = append(trials, trial{item, count, bits.TrailingZeros(uint((count - chosen) / stride))})
			}
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return b.coarseness - a.coarseness })
	return trials
}

// curves returns, by item, the feasible points that the budget allows.
func (d *details) curves(ctx context.Context, items []int, budget time.Duration) (map[int]plotter.XYs, error) {
	curves := map[int]plotter.XYs{}
	if d.solution.Feasible {
		for _, item := range items {
			curves[item] = plotter.XYs{d.chosenPoint(item)}
		}
	}
	// An ended context keeps Evaluate to its quick methods, which is enough to draw.
	quick, cancel := context.WithCancel(ctx)
	cancel()
	start := time.Now()
	for _, t := range d.trials(items) {
		if ctx.Err() != nil || time.Since(start) >= budget {
			break
		}
		counts := slices.Clone(d.solution.Counts)
		counts[t.item] = t.count
		evaluation, err := static.Evaluate(quick, *d.problem, counts)
		if err != nil {
			return nil, err
		}
		if evaluation.Feasible {
			curves[t.item] = append(curves[t.item], plotter.XY{X: float64(t.count), Y: evaluation.Value})
		}
	}
	for _, points := range curves {
		slices.SortFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	}
	return curves, ctx.Err()
}
