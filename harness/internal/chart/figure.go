// Package chart draws the lines, marks and maps that it is handed, with gonum/plot.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/stochknap/skp/harness/internal/table"
)

// Formats lists the file types that a figure can be written as.
var Formats = []string{"png", "svg", "pdf"}

const (
	width, height = 18 * vg.Centimeter, 10 * vg.Centimeter
	margin        = 3 * vg.Millimeter
)

// MaxLegend is the most entries in a legend.
const MaxLegend = 18

// Palette is Okabe and Ito's, which readers with any common colour blindness can tell apart.
var Palette = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// Grey is for what belongs to no series.
var Grey = color.Gray{Y: 110}

var (
	glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {9, 3}}
)

// LineStyle is the line of a series. Each differs in dash and marker too, so that it survives black and white.
func LineStyle(series int) draw.LineStyle {
	return draw.LineStyle{Color: Palette[series%len(Palette)], Width: 1.2, Dashes: dashes[series%len(dashes)]}
}

// GlyphStyle is the marker of a series.
func GlyphStyle(series int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: Palette[series%len(Palette)], Radius: 2.6, Shape: glyphs[series%len(glyphs)]}
}

func init() { // PDF files are the same bytes each time
	epoch := time.Unix(0, 0).UTC()
	fpdf.SetDefaultCreationDate(epoch)
	fpdf.SetDefaultModificationDate(epoch)
	fpdf.SetDefaultCatalogSort(true)
}

// Figure is a plot with its legend beside it, clear of the data.
type Figure struct {
	Name string // of its file
	Plot *plot.Plot

	legend      plot.Legend
	entries     int
	legendWidth vg.Length
}

// New returns an empty figure.
func New(name, title, xLabel, yLabel string) *Figure {
	f := &Figure{Name: name, Plot: plot.New(), legend: plot.NewLegend()}
	f.Plot.Title.Text, f.Plot.X.Label.Text, f.Plot.Y.Label.Text = Clip(title, 80), Clip(xLabel, 80), yLabel
	f.Plot.Title.Padding = 6
	for _, axis := range []*plot.Axis{&f.Plot.X, &f.Plot.Y} {
		axis.Label.TextStyle.Font.Size, axis.Label.Padding, axis.Tick.Marker = 11, 4, roundTicks{}
	}
	f.legend.Top, f.legend.Left, f.legend.TextStyle.Font.Size, f.legend.Padding = true, true, 10, 2
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	f.Plot.Add(grid)
	return f
}

// Clip shortens a text to one line of at most so many letters.
func Clip(text string, letters int) string {
	if runes := []rune(table.OneLine(text)); len(runes) > letters {
		return string(runes[:letters-1]) + "…"
	}
	return table.OneLine(text)
}

// Label adds an entry to the legend, if there is room.
func (f *Figure) Label(text string, marks ...plot.Thumbnailer) {
	f.entries++
	if f.entries == MaxLegend+1 {
		text, marks = "and more", nil
	} else if f.entries > MaxLegend {
		return
	}
	text = Clip(text, 36)
	f.legend.Add(text, marks...)
	f.legendWidth = max(f.legendWidth, f.legend.TextStyle.Width(text)+f.legend.ThumbnailWidth+4*margin)
}

// Line joins the points.
func (f *Figure) Line(points plotter.XYs, style draw.LineStyle) *plotter.Line {
	line := &plotter.Line{XYs: points, LineStyle: style}
	f.Plot.Add(line)
	return line
}

// Marks puts a marker on each point.
func (f *Figure) Marks(points plotter.XYs, style draw.GlyphStyle) *plotter.Scatter {
	marks := &plotter.Scatter{XYs: points, GlyphStyle: style}
	f.Plot.Add(marks)
	return marks
}

// Render returns the figure in one of Formats. A figure is not safe for concurrent use.
func (f *Figure) Render(format string) ([]byte, error) {
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))}
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = vgpdf.New(width, height)
	default:
		return nil, fmt.Errorf("no format %q", format)
	}
	for _, axis := range []*plot.Axis{&f.Plot.X, &f.Plot.Y} {
		if size := max(math.Abs(axis.Min), math.Abs(axis.Max)); axis.Max-axis.Min <= 1e-9*size && size > 0 && axis.Min <= axis.Max {
			axis.Min, axis.Max = axis.Min-size/10, axis.Max+size/10
		}
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())
	f.drawPlot(draw.Crop(whole, margin, -max(f.legendWidth, 2*margin), margin, -margin))
	f.legend.Draw(draw.Crop(whole, width-f.legendWidth+2*margin, 0, margin, -4*margin))
	var data bytes.Buffer
	_, err := canvas.WriteTo(&data)
	return data.Bytes(), err
}

// drawPlot draws the axes' labels itself, since gonum shrinks a log axis to make room for its label in the wrong place.
func (f *Figure) drawPlot(area draw.Canvas) {
	bare := *f.Plot
	bare.X.Label.Text, bare.Y.Label.Text = " ", " "
	bare.Draw(area)
	data, style := bare.DataCanvas(area), f.Plot.X.Label.TextStyle
	style.YAlign = draw.YBottom
	area.FillText(style, vg.Point{X: data.Center().X, Y: area.Min.Y}, f.Plot.X.Label.Text)
	style.YAlign, style.Rotation = draw.YTop, math.Pi/2
	area.FillText(style, vg.Point{X: area.Min.X, Y: data.Center().Y}, f.Plot.Y.Label.Text)
}
