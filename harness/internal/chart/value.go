package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// curveSteps is enough for a value function to look smooth.
const curveSteps = 200

// The marks for thresholds.
var (
	Dot      = draw.GlyphStyle{Color: color.NRGBA{A: 255}, Radius: 2.6, Shape: draw.CircleGlyph{}}
	Triangle = draw.GlyphStyle{Color: color.NRGBA{A: 255}, Radius: 3, Shape: draw.TriangleGlyph{}}
)

// ValueCurve is a value function at rising held values. Beyond the last, one stops and keeps what is held.
type ValueCurve struct{ Held, Value []float64 }

// At interpolates the curve.
func (c ValueCurve) At(x float64) plotter.XY {
	j, _ := slices.BinarySearch(c.Held, x)
	j = max(j, 1)
	if j >= len(c.Held) {
		return plotter.XY{X: x, Y: x}
	}
	return plotter.XY{X: x, Y: c.Value[j-1] + (c.Value[j]-c.Value[j-1])*(x-c.Held[j-1])/(c.Held[j]-c.Held[j-1])}
}

// Between returns evenly spaced points of the curve.
func (c ValueCurve) Between(from, to float64) plotter.XYs {
	var points plotter.XYs
	for step := range curveSteps + 1 {
		points = append(points, c.At(from+(to-from)*float64(step)/curveSteps))
	}
	return points
}

// NewValueFigure starts a plot of a value function with the line of stopping at once, to a little past top.
func NewValueFigure(title, stopLabel string, top float64) *Figure {
	f := New("value", title, "value held", "expected final return")
	end := 1.2 * top
	if end == 0 {
		end = 1
	}
	f.Label(stopLabel, f.Line(plotter.XYs{{}, {X: end, Y: end}}, draw.LineStyle{Color: Grey, Width: 0.8}))
	return f
}

// Thresholds marks points, with a line down to the axis from each.
func (f *Figure) Thresholds(points plotter.XYs, label string, style draw.GlyphStyle) {
	for _, point := range points {
		f.Line(plotter.XYs{{X: point.X}, point}, draw.LineStyle{Color: Grey, Width: 0.5, Dashes: []vg.Length{1, 2}})
	}
	if len(points) > 0 {
		f.Label(label, f.Marks(points, style))
	}
}
