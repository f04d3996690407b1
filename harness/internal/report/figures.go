package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
)

// studySize is the number of instances from which their distribution is worth a figure.
const studySize = 20

// figureNames lists every figure that a run can write. A run removes files of these names only, so a user's own are safe.
var figureNames = []string{"thresholds", "printed", "time-printed", "gap", "gap-distribution", "return", "time", "profile", "trace", "noise"}

// figuresOf returns the figures for which a run has something to show, those most particular to it first.
func figuresOf(plan *manifest.Plan, rows []results.Row) []*chart.Figure {
	l := newLayout(plan, rows)
	figures := []*chart.Figure{l.thresholdFigure(plan), l.printedFigure(), l.printedTimeFigure(), l.gapFigure()}
	if len(plan.Instances) >= studySize {
		figures = append(figures, gapDistribution(plan.Title, rows), profile(plan.Title, rows))
	}
	figures = append(figures, traceFigures(plan, rows)...)
	figures = append(figures, l.returnFigure(), l.timeFigure(), l.noiseFigure())
	return slices.DeleteFunc(figures, func(f *chart.Figure) bool { return f == nil })
}

// drawing is a figure as the page shows it.
type drawing struct {
	caption      string
	wide, narrow []byte // SVG
}

// writeFigure writes a figure in each format.
func writeFigure(ctx context.Context, folder store.Folder, figure *chart.Figure, formats []string) (d drawing, err error) {
	defer func() { // gonum/plot panics on data that it cannot scale, and the results must still be written
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("cannot draw %s: %v", figure.Name, cause)
		}
	}()
	d.caption = figure.Caption
	for _, format := range formats {
		if ctx.Err() != nil {
			return d, ctx.Err()
		}
		data, err := figure.Render(format)
		if err != nil {
			return d, err
		}
		if format == "svg" {
			d.wide = data
		}
		err = store.WriteFile(folder.Plots(figure.Name+"."+format), data)
		if err != nil {
			return d, err
		}
	}
	d.narrow, err = figure.RenderNarrow()
	return d, err
}

// removeStaleFigures removes what an earlier run drew and this one does not.
func removeStaleFigures(folder store.Folder, figures []*chart.Figure, formats []string) error {
	for _, name := range figureNames {
		drawn := slices.ContainsFunc(figures, func(f *chart.Figure) bool { return f.Name == name })
		for _, format := range chart.Formats {
			if drawn && slices.Contains(formats, format) {
				continue
			}
			err := os.Remove(folder.Plots(name + "." + format))
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
