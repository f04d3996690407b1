package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// MaxStacks is the most stacks in a figure, which grows taller to hold them.
const MaxStacks = 200

const (
	stackLine      vg.Length = 16
	stackNameWidth vg.Length = 110
	// stackHalf is half the thickness of a bar, as a share of its row.
	stackHalf = 0.36
)

// Stack is a horizontal bar of named parts, with a whisker from its end, and a limit.
type Stack struct {
	Name    string
	Parts   []Part
	Whisker float64 // where it ends; there is none if that is infinite
	Limit   float64
	Remark  string // at the right edge
}

// Part is a piece of a Stack. Its name is shortened to fit, or left out.
type Part struct {
	Name   string
	Length float64
}

var (
	partFills  = []color.Color{plainFill, color.NRGBA{R: 205, G: 227, B: 243, A: 255}}
	limitStyle = draw.LineStyle{Color: shadedFill, Width: 2}
	whiskerEnd = draw.GlyphStyle{Color: color.Black, Radius: 2.2, Shape: draw.CircleGlyph{}}
)

// Stacks draws stacks from the top down, and names their three elements in the legend.
func (f *Figure) Stacks(stacks []Stack, parts, whisker, limit string) {
	const roomForRemark, linesForAxis = 1.14, 3
	var ticks []plot.Tick
	right := 0.0
	for i, s := range stacks {
		name := shortened(s.Name, textStyle(smallText), stackNameWidth)
		ticks = append(ticks, plot.Tick{Value: float64(-i), Label: name})
		right = max(right, s.Limit, s.length())
		if !math.IsInf(s.Whisker, 0) {
			right = max(right, s.Whisker)
		}
	}
	f.Plot.Add(stackPlot(stacks))
	f.Plot.X.Min, f.Plot.X.Max = 0, roomForRemark*right
	f.Plot.Y.Min, f.Plot.Y.Max = 0.5-float64(len(stacks)), 0.5
	f.Plot.Y.Tick.Marker = plot.ConstantTicks(ticks)
	f.leastHeight = vg.Length(len(stacks)+linesForAxis) * stackLine
	f.Label(parts, &region{fill: plainFill})
	f.Label(whisker, f.Marks(nil, whiskerEnd))
	f.Label(limit, f.Line(nil, limitStyle))
}

func (s Stack) length() float64 {
	length := 0.0
	for _, part := range s.Parts {
		length += part.Length
	}
	return length
}

type stackPlot []Stack

func (stacks stackPlot) Plot(area draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&area)
	remark := textStyle(smallText)
	remark.XAlign, remark.YAlign = draw.XRight, draw.YCenter
	for i, s := range stacks {
		y := float64(-i)
		bottom, middle, top := toY(y-stackHalf), toY(y), toY(y+stackHalf)
		end := 0.0
		for k, part := range s.Parts {
			box := vg.Rectangle{
				Min: vg.Point{X: toX(end), Y: bottom}, Max: vg.Point{X: toX(end + part.Length), Y: top},
			}
			drawPart(area, box, part.Name, partFills[k%len(partFills)])
			end += part.Length
		}
		area.StrokeLine2(limitStyle, toX(s.Limit), toY(y-0.5), toX(s.Limit), toY(y+0.5))
		if !math.IsInf(s.Whisker, 0) {
			line := draw.LineStyle{Color: color.Black, Width: 0.8}
			area.StrokeLine2(line, toX(end), middle, toX(s.Whisker), middle)
			area.DrawGlyph(whiskerEnd, vg.Point{X: toX(s.Whisker), Y: middle})
		}
		area.FillText(remark, vg.Point{X: area.Max.X, Y: middle}, s.Remark)
	}
}

func drawPart(area draw.Canvas, box vg.Rectangle, name string, fill color.Color) {
	const typeSize, padding = 8, 2
	area.SetColor(fill)
	area.Fill(box.Path())
	style := textStyle(typeSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	room := box.Size().X - 2*padding
	if style.Width(name) > room && room < style.Width("mm…m") {
		return // too few letters would be left to tell the name
	}
	area.FillText(style, box.Min.Add(box.Max).Scale(0.5), shortened(name, style, room))
}
