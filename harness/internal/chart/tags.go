package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxTagLetters           = 30
	tagDistance   vg.Length = 4 // from the point, which clears its marker
)

// Tag is a text beside a point.
type Tag struct {
	At   plotter.XY
	Text string
	Left bool // try above and to the left first, and not below and to the right
}

// Tag writes texts beside their points. Those of one point are joined, and one that finds no free room is left out.
func (f *Figure) Tag(all []Tag) {
	var joined tags
	for _, tag := range all {
		i := slices.IndexFunc(joined, func(other Tag) bool { return other.At == tag.At })
		if i < 0 {
			joined = append(joined, tag)
		} else {
			joined[i].Text += ", " + tag.Text
		}
	}
	f.Plot.Add(joined)
}

type tags []Tag

// Plot implements plot.Plotter. Each text takes the first corner of its point that is inside the plot and covers nothing.
func (t tags) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	style := textStyle(smallText)
	style.XAlign = draw.XLeft
	style.YAlign = draw.YBottom
	var taken []vg.Rectangle
	for _, tag := range t {
		at := vg.Point{X: toX(tag.At.X), Y: toY(tag.At.Y)}
		reach := vg.Point{X: tagDistance / 2, Y: tagDistance / 2}
		taken = append(taken, vg.Rectangle{Min: at.Sub(reach), Max: at.Add(reach)})
	}
	for _, tag := range t {
		text := Clip(tag.Text, maxTagLetters)
		size := vg.Point{X: style.Width(text), Y: style.Height(text)}
		right := toX(tag.At.X) + tagDistance
		left := toX(tag.At.X) - tagDistance - size.X
		above := toY(tag.At.Y) + tagDistance/2
		below := toY(tag.At.Y) - tagDistance/2 - size.Y
		corners := []vg.Point{
			{X: right, Y: below}, {X: left, Y: above}, {X: right, Y: above}, {X: left, Y: below},
		}
		if tag.Left {
			corners[0], corners[1] = corners[1], corners[0]
		}
		for _, corner := range corners {
			box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			covers := func(other vg.Rectangle) bool {
				return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
			}
			if c.Contains(box.Min) && c.Contains(box.Max) && !slices.ContainsFunc(taken, covers) {
				c.FillText(style, corner, text)
				taken = append(taken, box)
				break
			}
		}
	}
}
