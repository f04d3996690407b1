package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/table"
)

// Bar is a horizontal bar from 0, in stretches.
type Bar struct {
	Name      string
	Stretches []Stretch
}

// Stretch is the part of a bar from the end of the one before.
type Stretch struct {
	Label string // stretches with one label have one colour
	End   float64
}

// Bars draws bars from the top down, with a number at the end of each stretch.
func (f *Figure) Bars(bars []Bar) {
	const roomForNumber = 1.1
	drawn := barPlot{bars: bars}
	var ticks []plot.Tick
	right := 0.0
	var names []string
	for _, bar := range bars {
		names = append(names, bar.Name)
		for _, stretch := range bar.Stretches {
			right = max(right, stretch.End)
			drawn.labels = append(drawn.labels, stretch.Label)
		}
	}
	for i, name := range clipApart(names) {
		ticks = append(ticks, plot.Tick{Value: float64(-i), Label: name})
	}
	slices.Sort(drawn.labels)
	drawn.labels = slices.Compact(drawn.labels)
	for i, label := range drawn.labels {
		f.Label(label, &region{fill: tint(i)})
	}
	f.Plot.Add(drawn)
	f.Plot.X.Min = 0
	f.Plot.X.Max = roomForNumber * right
	f.Plot.Y.Min = 0.5 - float64(len(bars))
	f.Plot.Y.Max = 0.5
	f.Plot.Y.Tick.Marker = plot.ConstantTicks(ticks)
}

type barPlot struct {
	bars   []Bar
	labels []string
}

func (b barPlot) Plot(area draw.Canvas, p *plot.Plot) {
	const halfHeight, padding = 0.36, 3
	toX, toY := p.Transforms(&area)
	style := textStyle(smallText)
	style.YAlign = draw.YCenter
	for i, bar := range b.bars {
		box := vg.Rectangle{Min: vg.Point{Y: toY(float64(-i) - halfHeight)}, Max: vg.Point{X: toX(0), Y: toY(float64(-i) + halfHeight)}}
		for k, stretch := range bar.Stretches {
			box.Min.X = box.Max.X
			box.Max.X = toX(stretch.End)
			area.SetColor(tint(slices.Index(b.labels, stretch.Label)))
			area.Fill(box.Path())
			area.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 1}, box.Max.X, box.Min.Y, box.Max.X, box.Max.Y)
			number := table.Short(table.Rounded(stretch.End, 4))
			at := vg.Point{X: box.Max.X + padding, Y: toY(float64(-i))}
			if k < len(bar.Stretches)-1 { // the next stretch has the room to the right
				at.X = box.Max.X - padding - style.Width(number)
			}
			if at.X > box.Min.X {
				area.FillText(style, at, number)
			}
		}
	}
}
