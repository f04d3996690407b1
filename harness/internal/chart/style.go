package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Retitle replaces the title.
func (f *Figure) Retitle(title string) { f.title = Clip(title, maxTitle) }

// Resize sets the size of the figure's files, in centimetres. A 0 leaves that side as it is.
func (f *Figure) Resize(width, height float64) {
	f.width, f.height = vg.Length(width)*vg.Centimeter, vg.Length(height)*vg.Centimeter
}

// Direction names an axis.
type Direction int

// The two axes.
const (
	Horizontal Direction = iota
	Vertical
)

// Rescale makes an axis of a finished figure logarithmic or linear, in every panel.
func (f *Figure) Rescale(direction Direction, log bool) {
	panels := f.panels
	if len(panels) == 0 {
		panels = []*Figure{f}
	}
	values := f.drawn[direction]
	positive := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x <= 0 })
	for _, panel := range panels {
		axis := []*plot.Axis{&panel.Plot.X, &panel.Plot.Y}[direction]
		_, isLog := axis.Scale.(footedLog)
		switch {
		case log == isLog:
		case !log:
			axis.Scale, axis.Tick.Marker = plot.LinearScale{}, roundTicks{}
			axis.Min = 0 // a power of ten at the foot would be taken for 0
		case len(positive) == 0 || direction == Horizontal && f.Named:
			f.Note("An axis without positive numbers cannot be logarithmic.")
		default:
			axis.Min, axis.Max = slices.Min(positive), slices.Max(positive)
			if len(positive) < len(values) {
				axis.Min /= 10 // keeps the least positive value clear of the zeros
				f.Note("Values of 0 or less stand at the foot of the logarithmic axis.")
			}
			LogScale(axis)
		}
	}
}

// record keeps the coordinates of points for Rescale.
func (f *Figure) record(points ...plotter.XY) {
	for _, point := range points {
		f.drawn[Horizontal] = append(f.drawn[Horizontal], point.X)
		f.drawn[Vertical] = append(f.drawn[Vertical], point.Y)
	}
}

// footedLog is a logarithmic scale that puts whatever lies below the axis at its foot.
type footedLog struct{}

func (footedLog) Normalize(lo, hi, x float64) float64 {
	return math.Log(max(x, lo)/lo) / math.Log(hi/lo)
}

// Band shades the room between two lines, in the colour of a series.
func (f *Figure) Band(low, high plotter.XYs, series int) {
	const opacity = 45
	fill := Palette[series%len(Palette)]
	outline := slices.Concat(low, high)
	slices.Reverse(outline[len(low):])
	f.Plot.Add(band{outline, color.NRGBA{fill.R, fill.G, fill.B, opacity}})
}

// band leaves the range of the axes to the lines, and is cut off at their ends.
type band struct {
	outline plotter.XYs
	fill    color.Color
}

func (b band) Plot(area draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&area)
	var corners []vg.Point
	for _, point := range b.outline {
		corners = append(corners, vg.Point{X: toX(point.X), Y: toY(point.Y)})
	}
	area.FillPolygon(b.fill, area.ClipPolygonXY(slices.Compact(corners)))
}
