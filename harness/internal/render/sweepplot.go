package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

// ErrNothingToDraw is the error of SweepPlot for a sweep without any plan.
var ErrNothingToDraw = errors.New("no value of the sweep has a plan to draw")

// SweepPlot returns the sweep's figure in one of chart.Formats. It gives up as soon as ctx ends.
func SweepPlot(ctx context.Context, s *whatif.Sweep, title, format string) ([]byte, error) {
	if !slices.ContainsFunc(s.Points, whatif.Point.HasValue) {
		return nil, ErrNothingToDraw
	}
	title = cmp.Or(s.Points[0].Problem.Title, title)
	return stop.Await(ctx, func() ([]byte, error) { return sweepFigure(s, title).Render(format) })
}

// sweepFigure plots the value against the risk, or against the setting for a model that gives no
// risk.
func sweepFigure(s *whatif.Sweep, title string) *chart.Figure {
	byRisk := !slices.ContainsFunc(s.Points, func(p whatif.Point) bool {
		_, _, known := p.Risk()
		return p.HasValue() && !known
	})
	byNumber := !slices.ContainsFunc(s.Points, func(p whatif.Point) bool {
		_, isNumber := numericSetting(p)
		return !isNumber
	})
	xLabel := s.Key
	if byRisk {
		xLabel = "probability of overflow (%)"
	}
	f := chart.New("sweep", fmt.Sprintf("%s, by %s", title, s.Key), xLabel, "expected return")

	var proven, unproven plotter.XYs
	var tags []chart.Tag
	var settings []string
	missing := map[solvers.Status][]string{}
	for i, point := range s.Points {
		settings = append(settings, point.Setting)
		if !point.HasValue() {
			missing[point.Status()] = append(missing[point.Status()], point.Setting)
			continue
		}
		at := plotter.XY{X: float64(i), Y: point.Answer.Value}
		if byRisk {
			probability, _, _ := point.Risk()
			at.X = 100 * probability
			tags = append(tags, chart.Tag{At: at, Text: point.Setting})
		} else if byNumber {
			at.X, _ = numericSetting(point)
		}
		if point.Status() == solvers.Optimal {
			proven = append(proven, at)
		} else {
			unproven = append(unproven, at)
		}
	}

	// Between two plans there need be no other, so risks are not joined.
	if !byRisk && byNumber && len(proven) > 1 {
		slices.SortFunc(proven, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		f.Line(proven, chart.LineStyle(0))
	}
	if proven != nil {
		f.Label("optimal", f.Marks(proven, chart.GlyphStyle(0)))
	}
	if unproven != nil {
		f.Label("not proven optimal", f.Marks(unproven,
			draw.GlyphStyle{Color: chart.Palette[1], Radius: 3, Shape: draw.RingGlyph{}}))
	}
	if tags != nil {
		f.Note("labels give " + s.Key)
	}
	for _, status := range slices.Sorted(maps.Keys(missing)) {
		f.Note(fmt.Sprintf("no plan (%s): %s", status, shortList(missing[status], maxNamedInText)))
	}
	chart.Widen(&f.Plot.X)
	chart.Widen(&f.Plot.Y)
	f.Tag(tags)
	if !byRisk && !byNumber {
		chart.Categories(&f.Plot.X, settings, true)
	}
	return f
}
