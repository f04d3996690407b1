package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
)

// printedNumber returns a row's cell in a published column, and its number if it is one, as "NA" is not.
func printedNumber(row *results.Row, column func(*manifest.Printed) []string) (cell string, number results.Number) {
	printed := row.Job.Entry.Printed
	if printed == nil || column(printed) == nil {
		return "", results.Unknown
	}
	cell = column(printed)[row.Job.Index]
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(math.Abs(x) < maxNumber) {
		return cell, results.Unknown
	}
	return cell, results.Number(x)
}

// noteUndrawn names the printed cells that a figure cannot show.
func (l *layout) noteUndrawn(f *chart.Figure, column func(*manifest.Printed) []string) {
	var cells []string
	for i := range l.rows {
		job := l.rows[i].Job
		cell, number := printedNumber(&l.rows[i], column)
		if cell != "" && !number.Known() {
			cells = append(cells, job.Entry.Printed.Heading+" at "+l.along.words+" "+l.along.cell(job)+" is printed as "+cell)
		}
	}
	if f != nil && len(cells) > 0 {
		f.Note("Not drawn: " + strings.Join(slices.Compact(cells), "; ") + ".")
	}
}

// printedFigure shows how far the published returns are from exact ones. It is nil if there are none.
func (l *layout) printedFigure() *chart.Figure {
	values := func(p *manifest.Printed) []string { return p.Value }
	var readings []reading
	for i := range l.rows {
		row := &l.rows[i]
		_, printed := printedNumber(row, values)
		if printed.Known() && row.Value != 0 {
			r := l.reading(row, percentAbove(float64(printed), float64(row.Value)))
			r.series = row.Job.Entry.Printed.Heading + ", against " + r.series
			readings = append(readings, r)
		}
	}
	p := sweepPlot{
		name: "printed", yLabel: "printed minus exact return (%)", zero: true,
		caption: "Each published return against the exact return of our run of the same method. Above 0, the publication reports more.",
	}
	f := l.draw(p, readings)
	l.noteUndrawn(f, values)
	return f
}

// printedTimeFigure shows the published run times beside ours, in one colour a method. It is nil if there are none.
func (l *layout) printedTimeFigure() *chart.Figure {
	const printedSuffix, oursSuffix = ", as printed", ", this run"
	times := func(p *manifest.Printed) []string { return p.Time }
	var readings []reading
	var methods []string
	for i := range l.rows {
		row := &l.rows[i]
		cell, printed := printedNumber(row, times)
		if cell == "" {
			continue
		}
		ours := l.reading(row, float64(runTime(row)))
		method := row.Job.Entry.Printed.Heading
		if !slices.Contains(methods, method) {
			methods = append(methods, method)
		}
		if printed.Known() {
			readings = append(readings, reading{row: row, series: method + printedSuffix, panel: ours.panel, value: max(float64(printed), leastSeconds)})
		}
		ours.series = method + oursSuffix
		readings = append(readings, ours)
	}
	p := sweepPlot{
		name: "time-printed", yLabel: "run time (s)", log: true,
		caption: "The published run times beside those of the same methods in this run. The machines differ as well as the programs.",
	}
	p.restyle = func(series string, curve *chart.Curve) {
		method, published := strings.CutSuffix(series, printedSuffix)
		colour := max(slices.Index(methods, strings.TrimSuffix(method, oursSuffix)), 0)
		curve.Line = chart.LineStyle(colour)
		curve.Line.Dashes = nil
		curve.Glyph = chart.GlyphStyle(colour)
		if published {
			curve.Line.Dashes = chart.LineStyle(1).Dashes
			curve.Glyph = draw.GlyphStyle{Color: curve.Line.Color, Radius: 4, Shape: chart.NewCurve(colour, 0, 1).Glyph.Shape}
		}
	}
	f := l.draw(p, readings)
	l.noteUndrawn(f, times)
	return f
}
