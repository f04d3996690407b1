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
	"github.com/stochknap/skp/harness/internal/table"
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

// sweepFigure plots the value against a numeric setting, with each plan's risk beside it. The limit
// on the risk, and a setting that is no number, are plotted against the risk where there is one.
func sweepFigure(s *whatif.Sweep, title string) *chart.Figure {
	hasRisk := !slices.ContainsFunc(s.Points, func(p whatif.Point) bool {
		_, _, known := p.Risk()
		return p.HasValue() && !known
	})
	byNumber := !slices.ContainsFunc(s.Points, func(p whatif.Point) bool {
		_, isNumber := numericSetting(p)
		return !isNumber
	})
	byRisk := hasRisk && (!byNumber || s.Key == "max_overflow_probability")
	xLabel := s.Key
	if unit := s.Points[0].Problem.Unit; byRisk {
		xLabel = "probability of overflow (%)"
	} else if s.Key == "capacity" && unit != "" {
		xLabel += " in " + unit
	}
	f := chart.New("sweep", fmt.Sprintf("%s, by %s", title, s.Key), xLabel, s.Goal.Label())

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
		probability, _, _ := point.Risk()
		if byRisk {
			at.X = 100 * probability
			tags = append(tags, chart.Tag{At: at, Text: point.Setting})
		} else if byNumber {
			at.X, _ = numericSetting(point)
			if hasRisk {
				tags = append(tags, chart.Tag{At: at, Text: riskLabel(probability)})
			}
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
	if byRisk {
		f.Note("labels give " + s.Key)
	} else if hasRisk {
		f.Note("labels give the probability of overflow")
	}
	for _, status := range slices.Sorted(maps.Keys(missing)) {
		f.Note(fmt.Sprintf("no plan (%s): %s", status, shortList(missing[status], maxNamedInText)))
	}
	chart.Widen(&f.Plot.X)
	chart.Widen(&f.Plot.Y)
	if tags != nil {
		chart.Widen(&f.Plot.Y) // room for a label below the lowest point and above the highest
	}
	f.Tag(tags)
	if !byRisk && !byNumber {
		chart.Categories(&f.Plot.X, settings, true)
	}
	return f
}

// riskLabel is short enough to stand beside a point.
func riskLabel(probability float64) string {
	const least = 1e-4
	if 0 < probability && probability < least {
		return "under " + table.Percent(least)
	}
	return table.Percent(probability)
}
