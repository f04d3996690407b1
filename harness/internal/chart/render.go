package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The sizes of type.
const (
	smallText vg.Length = 10
	labelText vg.Length = 11
	titleText vg.Length = 12
)

const (
	margin   = 3 * vg.Millimeter
	textLine = 1.25 * titleText // the room for a line of a title or of an axis's label
	// leastPlotHeight is kept for each row of plots, whatever height the user asks for.
	leastPlotHeight = 3 * vg.Centimeter
	// flatRange is the relative range of an axis below which its values differ only by rounding.
	flatRange = 1e-9
)

// paper is a width to draw at.
type paper struct {
	width       vg.Length
	height      vg.Length // 0 takes what the figure needs
	plotHeight  vg.Length // of a figure's only plot
	panelHeight vg.Length
	columns     int // of panels, at most
}

var (
	wide = paper{width: 18 * vg.Centimeter, plotHeight: 8 * vg.Centimeter, panelHeight: 4.6 * vg.Centimeter, columns: 3}
	// narrow is 359 CSS pixels wide, so that a phone shows its type at full size.
	narrow = paper{width: 9.5 * vg.Centimeter, plotHeight: 6.5 * vg.Centimeter, panelHeight: 4.2 * vg.Centimeter, columns: 2}
)

// Render returns the figure in one of Formats. A figure is not safe for concurrent use.
func (f *Figure) Render(format string) ([]byte, error) {
	p := wide
	p.width, p.height = cmp.Or(f.width, p.width), f.height
	if p.width <= narrow.width {
		p.columns = narrow.columns
	}
	return f.render(format, p)
}

// RenderNarrow returns the figure as SVG, laid out for a phone.
func (f *Figure) RenderNarrow() ([]byte, error) { return f.render("svg", narrow) }

func (f *Figure) render(format string, p paper) ([]byte, error) {
	inner := p.width - 2*margin
	title := wrap(f.title, textStyle(titleText), inner)
	titleHeight := vg.Length(len(title))*textLine + margin/2
	_, legendHeight := f.legend.arrange(inner)
	around := margin + titleHeight + margin/2 + legendHeight + margin
	height := around + f.bodyHeight(p)
	if p.height > 0 {
		rows, _ := f.grid(p)
		height = max(p.height, around+vg.Length(rows)*leastPlotHeight)
	}
	canvas, err := newCanvas(format, p.width, height)
	if err != nil {
		return nil, err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())
	area := draw.Crop(whole, margin, -margin, margin, -margin)
	drawCentred(area, title, titleText)
	body := draw.Crop(area, 0, 0, legendHeight+margin/2, -titleHeight)
	f.drawBody(f.list.draw(body), p)
	area.Max.Y = area.Min.Y + legendHeight
	f.legend.draw(area)
	var data bytes.Buffer
	_, err = canvas.WriteTo(&data)
	return data.Bytes(), err
}

type canvas interface {
	vg.CanvasSizer
	io.WriterTo
}

func newCanvas(format string, width, height vg.Length) (canvas, error) {
	switch format {
	case "png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))}, nil
	case "svg":
		return vgsvg.New(width, height), nil
	case "pdf":
		return newPDFCanvas(width, height), nil
	}
	return nil, fmt.Errorf("no format %q", format)
}

// grid returns the shape of the panels. Four make a square.
func (f *Figure) grid(p paper) (rows, columns int) {
	count := max(len(f.panels), 1)
	columns = min(count, p.columns)
	if count == 4 {
		columns = 2
	}
	return (count + columns - 1) / columns, columns
}

func (f *Figure) bodyHeight(p paper) vg.Length {
	rows, _ := f.grid(p)
	if rows == 1 {
		return max(p.plotHeight, f.list.height(), f.leastHeight)
	}
	return vg.Length(rows)*p.panelHeight + textLine
}

// drawBody draws the axes' labels itself, once for all panels.
func (f *Figure) drawBody(area draw.Canvas, p paper) {
	style := textStyle(labelText)
	style.XAlign = draw.XCenter
	yLabel := wrap(f.Plot.Y.Label.Text, style, area.Size().Y)
	plots := draw.Crop(area, vg.Length(len(yLabel))*textLine+margin/2, 0, textLine, 0)
	area.FillText(style, vg.Point{X: plots.Center().X, Y: area.Min.Y}, f.Plot.X.Label.Text)
	style.YAlign = draw.YTop
	style.Rotation = math.Pi / 2
	for i, line := range yLabel {
		area.FillText(style, vg.Point{X: area.Min.X + vg.Length(i)*textLine, Y: plots.Center().Y}, line)
	}
	if len(f.panels) == 0 {
		drawPlot(f.Plot, plots)
		return
	}
	rows, columns := f.grid(p)
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: margin, PadY: margin}
	titles := make([][]string, len(f.panels))
	titleLines := 0
	for i, panel := range f.panels {
		titles[i] = wrap(panel.title, textStyle(smallText), tiles.At(plots, 0, 0).Size().X)
		titleLines = max(titleLines, len(titles[i]))
	}
	for i, panel := range f.panels {
		tile := tiles.At(plots, i%columns, i/columns)
		drawCentred(tile, titles[i], smallText)
		drawPlot(panel.Plot, draw.Crop(tile, 0, 0, 0, -vg.Length(titleLines)*textLine))
	}
}

func drawPlot(p *plot.Plot, area draw.Canvas) {
	bare := *p
	for _, axis := range []*plot.Axis{&bare.X, &bare.Y} {
		axis.Label.Text = ""
		size := max(math.Abs(axis.Min), math.Abs(axis.Max))
		if size > 0 && axis.Min <= axis.Max && axis.Max-axis.Min <= flatRange*size {
			axis.Min -= size / 10
			axis.Max += size / 10
		}
	}
	bare.X.Tick.Marker = spacedTicks{bare.X, area.Size().X}
	bare.Draw(area)
}

func drawCentred(area draw.Canvas, lines []string, size vg.Length) {
	style := textStyle(size)
	style.XAlign = draw.XCenter
	style.YAlign = draw.YTop
	for i, line := range lines {
		area.FillText(style, vg.Point{X: area.Center().X, Y: area.Max.Y - vg.Length(i)*textLine}, line)
	}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), Handler: plot.DefaultTextHandler}
}

// wrap breaks a text between words into lines of at most a width. It returns at least one line.
func wrap(words string, style text.Style, width vg.Length) []string {
	lines := []string{""}
	for _, word := range fittingWords(words, style, width) {
		last := len(lines) - 1
		longer := strings.TrimSpace(lines[last] + " " + word)
		if lines[last] == "" || style.Width(longer) <= width {
			lines[last] = longer
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// fittingWords returns the words of a text, with those broken that are wider than a line.
func fittingWords(text string, style text.Style, width vg.Length) (words []string) {
	for _, word := range strings.Fields(text) {
		letters := []rune(word)
		length := len(letters)
		for length > 1 && style.Width(string(letters[:length])) > width {
			length--
		}
		for piece := range slices.Chunk(letters, length) {
			words = append(words, string(piece))
		}
	}
	return words
}
