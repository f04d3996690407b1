package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// MaxListRows is the most rows of a List. A figure grows taller to hold them.
	MaxListRows = 30
	// listShare is the most of a figure's width that a list takes.
	listShare = 0.36

	listLine vg.Length = 11.5
)

// List is a column of names with a number each, which stands to the right of a plot.
type List struct {
	Heading ListRow
	Rows    []ListRow // at most MaxListRows
	Footer  string
}

// ListRow is a name, which is shortened to fit, and its number.
type ListRow struct{ Name, Number string }

// Beside puts a list beside the plot.
func (f *Figure) Beside(list List) { f.list = &list }

func (l *List) height() vg.Length {
	const headingAndFooter = 2.5
	if l == nil {
		return 0
	}
	return (vg.Length(len(l.Rows)) + headingAndFooter) * listLine
}

// draw writes the list at the right of an area, and returns what is left of the area.
func (l *List) draw(area draw.Canvas) draw.Canvas {
	if l == nil {
		return area
	}
	style := textStyle(smallText)
	style.YAlign = draw.YTop
	rows := append([]ListRow{l.Heading}, l.Rows...)
	width := style.Width(l.Footer)
	for _, row := range rows {
		width = max(width, style.Width(Clip(row.Name, maxTitle))+entryGap+style.Width(row.Number))
	}
	width = min(width, listShare*area.Size().X)
	left := area.Max.X - width
	top := area.Max.Y
	for i, row := range rows {
		numberWidth := style.Width(row.Number)
		area.FillText(style, vg.Point{X: left, Y: top}, shortened(row.Name, style, width-numberWidth-entryGap/2))
		area.FillText(style, vg.Point{X: area.Max.X - numberWidth, Y: top}, row.Number)
		top -= listLine
		if i == 0 {
			area.StrokeLine2(draw.LineStyle{Color: Grey, Width: 0.5}, left, top-1, area.Max.X, top-1)
			top -= listLine / 4
		}
	}
	area.FillText(style, vg.Point{X: left, Y: top - listLine/4}, l.Footer)
	return draw.Crop(area, 0, -width-2*margin, 0, 0)
}

// shortened cuts the middle out of a name until it fits, since long names often differ only at their ends.
func shortened(name string, style text.Style, width vg.Length) string {
	const mostLetters = 1000
	short := Clip(name, mostLetters)
	letters := []rune(short)
	for kept := min(len(letters), maxTitle); kept > 0 && style.Width(short) > width; kept-- {
		end := kept / 3
		short = string(letters[:kept-end]) + "…" + string(letters[len(letters)-end:])
	}
	return short
}
