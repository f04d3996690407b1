// Package report writes everything that a finished run leaves behind: results, tables, plots, provenance and the HTML page.
package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

// studySize is the number of instances from which distributions get plot files of their own. The page always has them.
const studySize = 20

// Options says how to write.
type Options struct {
	PDF     bool // plots as PDF too
	Workers int
}

// Write replaces the folder's files, and returns the tables. The caller holds the folder's lock.
// If ctx ends among the plots, it stops with results.csv written.
func Write(ctx context.Context, folder store.Folder, plan *manifest.Plan, rows []results.Row, opts Options) ([]table.Table, error) {
	provenance, err := provenanceOf(plan)
	if err != nil {
		return nil, err
	}
	var group errgroup.Group
	group.SetLimit(opts.Workers)
	group.Go(func() error {
		data, err := results.CSV(plan, rows)
		if err != nil {
			return err
		}
		return store.WriteFile(folder.Results(results.FileName), data)
	})

	series := results.BySolver(plan, rows)
	figures, kept := runFigures(plan, series), math.MaxInt
	if len(plan.Instances) < studySize {
		kept = len(figures)
	}
	figures = append(figures, studyFigures(plan, series)...)
	figures = append(figures, traceFigures(plan, rows)...)
	drawings := make([][]byte, len(figures))
	for i, figure := range figures {
		group.Go(func() (err error) {
			drawings[i], err = writeFigure(ctx, folder, figure, func(format string) bool { return (i < kept || figure.Name == "trace") && (format != "pdf" || opts.PDF) })
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	page, err := htmlPage(plan, rows, runTables(plan, rows), drawings, provenance)
	if err != nil {
		return nil, err
	}
	tables, err := writeTables(folder, plan, rows)
	if err != nil {
		return nil, err
	}
	record, err := json.MarshalIndent(provenance, "", "  ")
	return tables, errors.Join(err,
		store.WriteFile(folder.Results("provenance.json"), append(record, '\n')),
		writeTimings(folder, rows),
		store.WriteFile(folder.Results("report.html"), page))
}

// writeFigure writes a figure in the wanted formats, removes its files of an earlier run in the others, and returns its SVG.
func writeFigure(ctx context.Context, folder store.Folder, figure *chart.Figure, wanted func(format string) bool) (svg []byte, err error) {
	defer func() { // gonum/plot panics on data that it cannot scale, and the results must still be written
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot draw %s: %v", figure.Name, cause)
		}
	}()
	for _, format := range chart.Formats {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var data []byte
		if wanted(format) || format == "svg" {
			if data, err = figure.Render(format); err != nil {
				return nil, err
			}
		}
		if format == "svg" {
			svg = data
		}
		if path := folder.Plots(figure.Name + "." + format); wanted(format) {
			err = store.WriteFile(path, data)
		} else {
			err = os.Remove(path)
		}
		if err != nil && (wanted(format) || !errors.Is(err, fs.ErrNotExist)) {
			return nil, err
		}
	}
	return svg, nil
}
