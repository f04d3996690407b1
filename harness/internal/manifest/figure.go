package manifest

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
)

// FigureNames lists every figure that a run can write.
var FigureNames = []string{
	"thresholds", "printed", "time-printed", "gap", "gap-distribution", "return", "time",
	"profile", "trace", "evaluations", "targets", "noise",
}

var (
	figureKeys = []string{"title", "width", "height", "x_scale", "y_scale"}
	scales     = []string{"linear", "log"}
)

// The limits on a side of a figure, in centimetres.
const leastSide, mostSide = 6, 60

// Figure is what a manifest asks of a figure. A zero value leaves the choice to the figure.
type Figure struct {
	Title          string
	Width, Height  float64 // in centimetres
	XScale, YScale string  // "linear" or "log"
	Own            bool    // the manifest has a table for this figure alone
}

// readFigures returns each figure's settings: those of [figure.NAME] over those of [figure].
func readFigures(root *input.Table) map[string]Figure {
	all := root.Table("figure")
	all.Allow(slices.Concat(figureKeys, FigureNames)...)
	shared := readFigure(all, Figure{})
	figures := map[string]Figure{}
	for _, name := range FigureNames {
		own := all.Table(name)
		own.Allow(figureKeys...)
		figure := readFigure(own, shared)
		figure.Own = all.Has(name)
		figures[name] = figure
	}
	return figures
}

func readFigure(t *input.Table, fallback Figure) Figure {
	side := func(key string, fallback float64) float64 {
		length := t.NumberOr(key, fallback)
		if t.Has(key) && (length < leastSide || length > mostSide) {
			t.Failf(key, "must be from %d to %d centimetres, not %g", leastSide, mostSide, length)
		}
		return length
	}
	return Figure{
		Title:  t.TextOr("title", fallback.Title),
		Width:  side("width", fallback.Width),
		Height: side("height", fallback.Height),
		XScale: t.ChoiceOr("x_scale", fallback.XScale, scales),
		YScale: t.ChoiceOr("y_scale", fallback.YScale, scales),
	}
}
