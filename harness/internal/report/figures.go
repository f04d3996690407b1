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

// figuresOf returns the figures for which a run has something to show, those most particular to it first.
func figuresOf(plan *manifest.Plan, rows []results.Row) []*chart.Figure {
	l := newLayout(plan, rows)
	figures := []*chart.Figure{l.thresholdFigure(plan), l.printedFigure(), l.printedTimeFigure(), l.gapFigure()}
	if len(plan.Instances) >= studySize {
		figures = append(figures, l.gapDistribution(), l.profile())
	}
	figures = append(figures, l.evaluationFigure(), l.targetFigure(), l.traceFigure())
	figures = append(figures, l.returnFigure(), l.timeFigure(), l.noiseFigure())
	figures = slices.DeleteFunc(figures, func(f *chart.Figure) bool { return f == nil })
	for _, f := range figures {
		restyle(f, plan.Figures[f.Name])
	}
	return figures
}

// restyle gives a figure what the manifest asks of it.
func restyle(f *chart.Figure, asked manifest.Figure) {
	f.Resize(asked.Width, asked.Height)
	if asked.Title != "" {
		f.Retitle(asked.Title)
	}
	if asked.XScale != "" {
		f.Rescale(chart.Horizontal, asked.XScale == "log")
	}
	if asked.YScale != "" {
		f.Rescale(chart.Vertical, asked.YScale == "log")
	}
}

// unusedStyles returns a warning for each [figure.NAME] whose figure is not drawn.
func unusedStyles(plan *manifest.Plan, figures []*chart.Figure) (warnings []string) {
	for _, name := range manifest.FigureNames {
		if plan.Figures[name].Own && !isDrawn(figures, name) {
			warnings = append(warnings, "figure."+name+" is unused: the run has nothing to show in it")
		}
	}
	return warnings
}

func isDrawn(figures []*chart.Figure, name string) bool {
	return slices.ContainsFunc(figures, func(f *chart.Figure) bool { return f.Name == name })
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

// removeStaleFigures removes what an earlier run drew and this one does not. It knows the
// figures by name, so a user's own files are safe.
func removeStaleFigures(folder store.Folder, figures []*chart.Figure, formats []string) error {
	for _, name := range manifest.FigureNames {
		drawn := isDrawn(figures, name)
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
