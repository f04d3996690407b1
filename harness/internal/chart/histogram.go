package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Column is one bar of a histogram.
type Column struct {
	Left, Right float64
	Height      float64
	Shaded      float64 // the height of the part, from the bottom, that stands out
}

var (
	plainFill  = color.NRGBA{R: 150, G: 198, B: 230, A: 255}
	shadedFill = Palette[1]
)

// Histogram draws columns from left to right, scaled so that the highest reaches top. It names
// their plain and their shaded parts in the legend.
func (f *Figure) Histogram(columns []Column, top float64, plain, shaded string) {
	highest := 0.0
	for _, c := range columns {
		highest = max(highest, c.Height)
	}
	var scaled histogram
	for _, c := range columns {
		if highest > 0 {
			c.Height *= top / highest
			c.Shaded *= top / highest
		}
		scaled = append(scaled, c)
		f.Plot.X.Min = min(f.Plot.X.Min, c.Left)
		f.Plot.X.Max = max(f.Plot.X.Max, c.Right)
	}
	f.Plot.Add(scaled)
	f.Plot.Y.Min = 0
	f.Plot.Y.Max = max(f.Plot.Y.Max, top)
	f.Label(plain, &region{fill: plainFill})
	f.Label(shaded, &region{fill: shadedFill})
}

// Upright draws a dashed line at x, as high as what has been drawn.
func (f *Figure) Upright(x float64, label string) {
	style := draw.LineStyle{Color: color.Black, Width: 1.2, Dashes: dashes[1]}
	f.Label(label, f.Line(plotter.XYs{{X: x, Y: f.Plot.Y.Min}, {X: x, Y: f.Plot.Y.Max}}, style))
}

type histogram []Column

// Plot fills each colour as one outline, since separate bars show seams where they touch.
func (h histogram) Plot(area draw.Canvas, p *plot.Plot) {
	h.fill(area, p, plainFill, func(c Column) float64 { return c.Height })
	h.fill(area, p, shadedFill, func(c Column) float64 { return c.Shaded })
}

func (h histogram) fill(area draw.Canvas, p *plot.Plot, fill color.Color, height func(Column) float64) {
	toX, toY := p.Transforms(&area)
	var outline []vg.Point
	for _, c := range h {
		left := toX(c.Left)
		right := toX(c.Right)
		top := toY(height(c))
		outline = append(outline, vg.Point{X: left, Y: toY(0)}, vg.Point{X: left, Y: top}, vg.Point{X: right, Y: top}, vg.Point{X: right, Y: toY(0)})
	}
	area.FillPolygon(fill, outline)
}
