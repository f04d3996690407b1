package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Point is a value at a position.
type Point struct {
	X, Y   float64
	Half   float64 // of the interval around Y; 0 draws none
	Failed bool    // there is no value: the line breaks, and a cross stands above the plot
	AtMost bool    // Y is an upper bound on the value, and an arrow points down from it
}

// Curve is a series of points with their markers.
type Curve struct {
	Points []Point
	Joined bool
	Log    bool // the vertical axis is logarithmic, so it cannot cover an interval that reaches 0
	Line   draw.LineStyle
	Glyph  draw.GlyphStyle
	Shift  vg.Length // to the right, to stand clear of other series at the same position
	layer  int
}

const (
	crossRadius vg.Length = 3
	arrowLength vg.Length = 11
	shiftStep   vg.Length = 6
	maxShifts   vg.Length = 36 // the width of all series at one position
)

var hollowGlyphs = []draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}

// NewCurve returns an empty curve in the colour of a series, as one of several layers that are drawn in order.
// Markers are hollow, and each layer is finer than the one below, so that all show where they coincide.
func NewCurve(series, layer, layers int) *Curve {
	above := vg.Length(layers-1-layer) / vg.Length(max(layers-1, 2))
	c := &Curve{Line: LineStyle(series), Glyph: GlyphStyle(series), layer: layer}
	c.Line.Width = 1 + 1.4*above
	c.Glyph.Radius = 2.8 + 2.7*above
	c.Glyph.Shape = hollowGlyphs[series%len(hollowGlyphs)]
	return c
}

// SetApart shifts the curve sideways from the other layers, and gives it solid markers of one size.
func (c *Curve) SetApart(series, layers int) {
	step := min(shiftStep, maxShifts/vg.Length(layers))
	c.Shift = (vg.Length(c.layer) - vg.Length(layers-1)/2) * step
	c.Glyph = GlyphStyle(series)
}

// Plot draws the curve.
func (c *Curve) Plot(area draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&area)
	var line []vg.Point
	for _, point := range c.Points {
		x := toX(point.X) + c.Shift
		if point.Failed {
			area.StrokeLines(c.Line, line)
			line = nil
			drawCross(area, c.Line, vg.Point{X: x, Y: area.Max.Y + c.crossHeight()})
			continue
		}
		at := vg.Point{X: x, Y: toY(point.Y)}
		if c.Joined {
			line = append(line, at)
		}
		if point.Half > 0 {
			area.StrokeLine2(draw.LineStyle{Color: c.Line.Color, Width: 0.8}, x, toY(point.Y-point.Half), x, toY(point.Y+point.Half))
		}
		if point.AtMost {
			drawArrow(area, c.Line, at)
		}
		area.DrawGlyphNoClip(c.Glyph, at)
	}
	area.StrokeLines(c.Line, line)
}

// crossHeight gives each of the first layers a row of its own for failures.
func (c *Curve) crossHeight() vg.Length {
	const rows = 6
	return vg.Length(1+c.layer%rows) * 2.5 * crossRadius
}

func drawCross(area draw.Canvas, line draw.LineStyle, at vg.Point) {
	style := draw.LineStyle{Color: line.Color, Width: 1.6}
	area.StrokeLine2(style, at.X-crossRadius, at.Y-crossRadius, at.X+crossRadius, at.Y+crossRadius)
	area.StrokeLine2(style, at.X-crossRadius, at.Y+crossRadius, at.X+crossRadius, at.Y-crossRadius)
}

func drawArrow(area draw.Canvas, line draw.LineStyle, from vg.Point) {
	const barb = 2.5
	style := draw.LineStyle{Color: line.Color, Width: 1}
	tip := vg.Point{X: from.X, Y: from.Y - arrowLength}
	head := []vg.Point{tip.Add(vg.Point{X: -barb, Y: barb}), tip, tip.Add(vg.Point{X: barb, Y: barb})}
	area.StrokeLines(style, []vg.Point{from, tip}, head)
}

// AtMostMark is the arrow of an upper bound in a legend.
type AtMostMark struct{}

// Thumbnail draws the arrow.
func (AtMostMark) Thumbnail(area *draw.Canvas) {
	drawArrow(*area, draw.LineStyle{Color: Grey}, area.Center().Add(vg.Point{Y: arrowLength / 2}))
}

// Curve adds a curve whose points are set.
func (f *Figure) Curve(c *Curve) {
	for _, point := range c.Points {
		if !point.Failed {
			f.record(plotter.XY{X: point.X, Y: point.Y}, plotter.XY{X: point.X, Y: point.Y + point.Half})
			if low := point.Y - point.Half; low > 0 {
				f.record(plotter.XY{X: point.X, Y: low})
			}
		}
	}
	f.Plot.Add(c)
}

// DataRange covers the intervals, and the positions of failures.
func (c *Curve) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin, yMin = math.Inf(1), math.Inf(1)
	xMax, yMax = math.Inf(-1), math.Inf(-1)
	for _, point := range c.Points {
		xMin = min(xMin, point.X)
		xMax = max(xMax, point.X)
		if !point.Failed {
			yMin = min(yMin, point.Y)
			if low := point.Y - point.Half; low > 0 || !c.Log {
				yMin = min(yMin, low)
			}
			yMax = max(yMax, point.Y+point.Half)
		}
	}
	return xMin, xMax, yMin, yMax
}

// GlyphBoxes makes the plot leave room for the markers and the crosses.
func (c *Curve) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	var boxes []plot.GlyphBox
	for _, point := range c.Points {
		box := plot.GlyphBox{X: p.X.Norm(point.X), Y: 1, Rectangle: c.Glyph.Rectangle().Add(vg.Point{X: c.Shift})}
		if point.Failed {
			box.Max.Y = c.crossHeight() + crossRadius
		} else {
			box.Y = p.Y.Norm(point.Y)
		}
		boxes = append(boxes, box)
	}
	return boxes
}

// Thumbnail draws the curve in a legend.
func (c *Curve) Thumbnail(area *draw.Canvas) {
	centre := area.Center()
	if c.Joined {
		area.StrokeLine2(c.Line, area.Min.X, centre.Y, area.Max.X, centre.Y)
	}
	area.DrawGlyphNoClip(c.Glyph, centre)
}

// FailureMark is the cross of a failure in a legend.
type FailureMark struct{}

// Thumbnail draws the cross.
func (FailureMark) Thumbnail(area *draw.Canvas) {
	drawCross(*area, draw.LineStyle{Color: Grey}, area.Center())
}

// ZeroLine draws the level 0 across the plot, and keeps it in view.
func (f *Figure) ZeroLine() { f.Plot.Add(zeroLine{}) }

type zeroLine struct{}

func (zeroLine) Plot(area draw.Canvas, p *plot.Plot) {
	y := area.Y(p.Y.Norm(0))
	area.StrokeLine2(draw.LineStyle{Color: Grey, Width: 0.7}, area.Min.X, y, area.Max.X, y)
}

func (zeroLine) DataRange() (xMin, xMax, yMin, yMax float64) { return math.Inf(1), math.Inf(-1), 0, 0 }
