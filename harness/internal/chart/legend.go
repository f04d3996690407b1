package chart

import (
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxName  = 36  // letters in a name on an axis
	maxEntry = 200 // letters in an entry

	legendLine vg.Length = 13
	markWidth  vg.Length = 22
	markGap    vg.Length = 4
	entryGap   vg.Length = 12
)

// legend runs in rows under the plot, where it hides no data and takes none of the width.
type legend struct{ entries []entry }

type entry struct {
	text  string
	marks []plot.Thumbnailer
}

// Label adds an entry to the legend, unless it is there already or the legend is full.
func (f *Figure) Label(text string, marks ...plot.Thumbnailer) {
	f.LabelTogether([]string{text}, marks...)
}

// LabelTogether adds one entry for several series that coincide. It takes their names, with signs such as = between them.
func (f *Figure) LabelTogether(names []string, marks ...plot.Thumbnailer) {
	f.legend.add(entry{strings.Join(names, " "), marks})
}

// Note adds a remark to the legend, so that it travels with the figure's file.
func (f *Figure) Note(text string) { f.legend.add(entry{text: text}) }

func (l *legend) add(e entry) {
	if !slices.ContainsFunc(l.entries, func(old entry) bool { return old.text == e.text }) {
		l.entries = append(l.entries, e)
	}
}

// shown returns the labels that there is room for, and then every note.
func (l *legend) shown() []entry {
	var labels, notes []entry
	for _, e := range l.entries {
		if e.marks == nil {
			notes = append(notes, e)
		} else {
			labels = append(labels, e)
		}
	}
	if len(labels) > MaxLegend {
		labels = append(labels[:MaxLegend], entry{text: "and more"})
	}
	return append(labels, notes...)
}

// placed is an entry at its place in the legend.
type placed struct {
	entry
	lines []string
	x     vg.Length
	row   int
}

// arrange fills rows of a given width from the left, and returns their height. A note starts a row.
func (l *legend) arrange(width vg.Length) (entries []placed, height vg.Length) {
	style := textStyle(smallText)
	x := width
	rows := 0
	for _, e := range l.shown() {
		lines := wrap(Clip(e.text, maxEntry), style, width-e.indent())
		size := e.indent() + style.Width(lines[0])
		if x+size > width || len(lines) > 1 || e.marks == nil {
			x = 0
			rows++
		}
		entries = append(entries, placed{e, lines, x, rows - 1})
		x += size + entryGap
		if len(lines) > 1 {
			x = width
			rows += len(lines) - 1
		}
	}
	return entries, vg.Length(rows) * legendLine
}

func (e entry) indent() vg.Length {
	if e.marks == nil {
		return 0
	}
	return markWidth + markGap
}

func (l *legend) draw(area draw.Canvas) {
	style := textStyle(smallText)
	style.YAlign = draw.YCenter
	entries, _ := l.arrange(area.Size().X)
	for _, e := range entries {
		left := area.Min.X + e.x
		top := area.Max.Y - vg.Length(e.row)*legendLine
		box := vg.Rectangle{Min: vg.Point{X: left, Y: top - legendLine + 1}, Max: vg.Point{X: left + markWidth, Y: top - 1}}
		for _, mark := range e.marks {
			mark.Thumbnail(&draw.Canvas{Canvas: area.Canvas, Rectangle: box})
		}
		for i, line := range e.lines {
			area.FillText(style, vg.Point{X: left + e.indent(), Y: top - (vg.Length(i)+0.5)*legendLine}, line)
		}
	}
}
