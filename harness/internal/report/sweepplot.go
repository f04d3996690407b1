package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/chart"
)

// coincidence is the relative difference below which two series are named together. It is the solvers' own tolerance.
const coincidence = 1e-6

// sweepPlot describes a figure of readings along the layout's axis.
type sweepPlot struct {
	name, yLabel, caption string
	estimate              string // what the bars are intervals of, if not a mean over the instances
	log                   bool   // the vertical axis
	zero                  bool   // 0 is the level to compare with
	apart                 bool   // series stand side by side and are not joined, as intervals need
	ownScales             bool   // panels do not share their vertical axis
	// blur is the share of their range within which two series are named together as nearly equal.
	blur float64
	// restyle may change the look of a series.
	restyle func(series string, curve *chart.Curve)
}

// line is one or more series that coincide in every panel.
type line struct {
	name   string          // of the first
	legend []string        // the names, with = or ≈ between them
	points [][]chart.Point // by panel
}

// draw returns the figure, or nil if there are no readings.
func (l *layout) draw(p sweepPlot, readings []reading) *chart.Figure {
	if len(readings) == 0 {
		return nil
	}
	f := chart.New(p.name, l.title, l.axisLabel(), p.yLabel)
	f.Caption = p.caption
	f.Named = l.along.numbers == nil
	titles := l.panelTitles(readings)
	lines := l.lines(f, readings, titles, p.blur)
	panels := []*chart.Figure{f}
	if titles[0] != "" {
		panels = nil
		for _, title := range titles {
			panels = append(panels, f.Panel(title))
		}
	}
	for i, panel := range panels {
		if p.zero {
			panel.ZeroLine()
		}
		for layer, line := range lines {
			colour := l.colour(line.name)
			if colour < 0 {
				colour = layer
			}
			curve := l.curve(p, colour, layer, len(lines))
			curve.Points = line.points[i]
			if p.restyle != nil {
				p.restyle(line.name, curve)
			}
			panel.Curve(curve)
			if !l.bySolver || l.colour(line.name) < 0 {
				f.LabelTogether(line.legend, curve)
			}
		}
		l.scale(&panel.Plot.X)
	}
	if slices.ContainsFunc(readings, func(r reading) bool { return r.failed }) {
		f.Label("a job failed here: no value", chart.FailureMark{})
	}
	if slices.ContainsFunc(readings, func(r reading) bool { return r.atMost }) {
		f.Label("gap from a bound: the true gap is at most this", chart.AtMostMark{})
	}
	if slices.ContainsFunc(lines, line.hasBars) {
		f.Note("Bars are 95% intervals of the " + cmp.Or(p.estimate, "mean over the instances") + ".")
	}
	p.scale(panels)
	return f
}

// panelTitles orders the panels by the first key that they differ in, so that a row of them tends to share its value.
func (l *layout) panelTitles(readings []reading) []string {
	titles, panels := groupBy(readings, panelKey)
	if len(l.across) > 0 {
		first := l.across[0]
		rank := func(title string) int { return slices.Index(first.values, first.cell(panels[title][0].row.Job)) }
		slices.SortStableFunc(titles, func(a, b string) int { return rank(a) - rank(b) })
	}
	return titles
}

// firstSeries returns as many series as a figure holds, and notes it if there are more.
func firstSeries(f *chart.Figure, names []string) []string {
	if len(names) > maxSeries {
		f.Note(fmt.Sprintf("Only the first %d of %d series are drawn.", maxSeries, len(names)))
	}
	return names[:min(len(names), maxSeries)]
}

func (l *layout) curve(p sweepPlot, colour, layer, layers int) *chart.Curve {
	curve := chart.NewCurve(colour, layer, layers)
	curve.Log = p.log
	switch {
	case l.bySolver:
		curve.Glyph = chart.GlyphStyle(colour)
	case p.apart || l.along.numbers == nil:
		curve.SetApart(colour, layers)
	default:
		curve.Joined = true
	}
	return curve
}

// lines returns the series, and notes on the figure what they average or leave out.
func (l *layout) lines(f *chart.Figure, readings []reading, panels []string, blur float64) []line {
	names, series := groupBy(readings, seriesKey)
	names = firstSeries(f, names)
	var lines []line
	mostInstances := 0
	for _, name := range names {
		_, byPanel := groupBy(series[name], panelKey)
		next := line{name: name, legend: []string{name}}
		for _, panel := range panels {
			points, instances := l.points(byPanel[panel])
			next.points = append(next.points, points)
			mostInstances = max(mostInstances, instances)
		}
		equal := slices.IndexFunc(lines, func(old line) bool { return old.within(next, 0) })
		near := slices.IndexFunc(lines, func(old line) bool { return l.along.numbers != nil && old.within(next, blur) })
		switch {
		case equal >= 0: // before any ≈, so that = joins only equal series
			lines[equal].legend = slices.Insert(lines[equal].legend, lines[equal].equalNames(), "=", name)
		case near >= 0:
			lines[near].legend = append(lines[near].legend, "≈", name)
			f.Note("≈ joins series too close to draw apart; the figure of gaps shows the difference.")
		default:
			lines = append(lines, next)
		}
	}
	if len(l.averaged) > 0 {
		f.Note("Averaged over: " + strings.Join(l.averaged, ", ") + ".")
	} else if mostInstances > 1 {
		f.Note(fmt.Sprintf("Each point is the mean of %d instances.", mostInstances))
	}
	return lines
}

func (a line) hasBars() bool {
	return slices.ContainsFunc(slices.Concat(a.points...), func(p chart.Point) bool { return p.Half > 0 })
}

// equalNames returns the length of the legend before its first ≈.
func (a line) equalNames() int {
	end := slices.Index(a.legend, "≈")
	if end < 0 {
		return len(a.legend)
	}
	return end
}

// within reports whether another line coincides with this one, give or take a share of its range in each panel.
func (a line) within(b line, share float64) bool {
	return slices.EqualFunc(a.points, b.points, func(ours, theirs []chart.Point) bool {
		_, _, least, most := (&chart.Curve{Points: ours}).DataRange()
		slack := share * max(most-least, 0)
		near := func(x, y float64) bool { return math.Abs(x-y) <= slack+coincidence*math.Abs(x) }
		return slices.EqualFunc(ours, theirs, func(p, q chart.Point) bool {
			return p.X == q.X && p.Failed == q.Failed && p.AtMost == q.AtMost && near(p.Y, q.Y) && near(p.Half, q.Half)
		})
	})
}

// scale sets up the panels' vertical axes.
func (p sweepPlot) scale(panels []*chart.Figure) {
	least := math.Inf(1)
	most := math.Inf(-1)
	for _, panel := range panels {
		least = min(least, panel.Plot.Y.Min)
		most = max(most, panel.Plot.Y.Max)
	}
	for _, panel := range panels {
		axis := &panel.Plot.Y
		if !p.ownScales {
			axis.Min = least
			axis.Max = most
		}
		if axis.Min > axis.Max || axis.Min == 0 && axis.Max == 0 { // nothing but failures or zeros
			axis.Min = 0
			axis.Max = 1
		}
		if p.log {
			chart.LogScale(axis)
		} else {
			chart.Widen(axis)
		}
	}
}
