// Package chart draws the lines, marks and maps that it is handed, with gonum/plot.
package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/table"
)

// Formats lists the file types that a figure can be written as.
var Formats = []string{"png", "svg", "pdf"}

// maxTitle is the most letters in a title.
const maxTitle = 100

// MaxLegend is the most entries in a legend.
const MaxLegend = 18

// Palette is Okabe and Ito's, which readers with any common colour blindness can tell apart.
var Palette = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// Grey is for what belongs to no series.
var Grey = color.Gray{Y: 110}

var (
	glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamondGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {9, 3}}
)

// diamondGlyph takes the place of gonum's cross, since a cross marks a failure.
type diamondGlyph struct{}

func (diamondGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.25 * style.Radius // about the area of the circle
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
}

// LineStyle is the line of a series. Each differs in dash and marker too, so that it survives black and white.
func LineStyle(series int) draw.LineStyle {
	return draw.LineStyle{Color: Palette[series%len(Palette)], Width: 1.2, Dashes: dashes[series%len(dashes)]}
}

// GlyphStyle is the marker of a series.
func GlyphStyle(series int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: Palette[series%len(Palette)], Radius: 2.6, Shape: glyphs[series%len(glyphs)]}
}

// Figure is one plot, or a grid of panels, under a title and above a legend.
type Figure struct {
	Name    string // of its file
	Caption string // says how to read it, on a page that shows it
	Plot    *plot.Plot
	Named   bool // the horizontal axis lists names, not numbers

	title  string
	panels []*Figure // if there are any, they are drawn instead of Plot
	legend *legend
	list   *List         // beside the plot; it may be nil
	drawn  *[2][]float64 // the coordinates of the points of all panels, by Direction

	leastHeight   vg.Length // that the plot needs for its rows
	width, height vg.Length // 0 unless the user chose them
}

// New returns an empty figure.
func New(name, title, xLabel, yLabel string) *Figure {
	f := &Figure{Name: name, Plot: plot.New(), title: Clip(title, maxTitle), legend: &legend{}}
	f.drawn = new([2][]float64)
	f.Plot.X.Label.Text = Clip(xLabel, maxTitle)
	f.Plot.Y.Label.Text = yLabel
	for _, axis := range []*plot.Axis{&f.Plot.X, &f.Plot.Y} {
		axis.Tick.Marker = roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 230}
	grid.Horizontal.Color = color.Gray{Y: 230}
	f.Plot.Add(grid)
	return f
}

// Panel adds a panel to draw in. Panels share the figure's legend and the labels of its axes.
func (f *Figure) Panel(title string) *Figure {
	panel := New(f.Name, title, "", "")
	panel.legend, panel.drawn = f.legend, f.drawn
	f.panels = append(f.panels, panel)
	return panel
}

// Clip shortens a text to one line of at most so many letters.
func Clip(text string, letters int) string {
	if runes := []rune(table.OneLine(text)); len(runes) > letters {
		return string(runes[:letters-1]) + "…"
	}
	return table.OneLine(text)
}

// clipApart clips names for an axis, but never so that two which differ read alike.
func clipApart(names []string) []string {
	clipped := make([]string, len(names))
	for i, name := range names {
		clipped[i] = Clip(name, maxName)
		alike := func(other string) bool { return other != name && Clip(other, maxName) == clipped[i] }
		if slices.ContainsFunc(names, alike) {
			clipped[i] = table.OneLine(name)
		}
	}
	return clipped
}

// Line joins the points.
func (f *Figure) Line(points plotter.XYs, style draw.LineStyle) *plotter.Line {
	line := &plotter.Line{XYs: points, LineStyle: style}
	f.record(points...)
	f.Plot.Add(line)
	return line
}

// Marks puts a marker on each point.
func (f *Figure) Marks(points plotter.XYs, style draw.GlyphStyle) *plotter.Scatter {
	marks := &plotter.Scatter{XYs: points, GlyphStyle: style}
	f.record(points...)
	f.Plot.Add(marks)
	return marks
}
