// Package report writes everything that a finished run leaves behind: results, tables, plots, provenance and the HTML page.
package report

import (
	"context"
	"encoding/json"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

// Options says how to write.
type Options struct {
	PDF     bool // plots as PDF too
	Workers int
	Warn    func(text string) // may be nil
}

// Write replaces the folder's files, and returns the tables. The caller holds the folder's lock.
// If ctx ends among the plots, it stops with results.csv written.
func Write(ctx context.Context, folder store.Folder, plan *manifest.Plan, rows []results.Row, opts Options) ([]table.Table, error) {
	provenance, err := provenanceOf(plan, rows)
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

	// The files of raw data and the list of failures keep every row.
	shownPlan, shown := results.Reported(plan, rows)
	figures := figuresOf(shownPlan, shown)
	if opts.Warn != nil {
		for _, warning := range unusedStyles(plan, figures) {
			opts.Warn(warning)
		}
	}
	formats := []string{"png", "svg"}
	if opts.PDF {
		formats = append(formats, "pdf")
	}
	group.Go(func() error { return removeStaleFigures(folder, figures, formats) })
	drawings := make([]drawing, len(figures))
	for i, figure := range figures {
		group.Go(func() (err error) {
			drawings[i], err = writeFigure(ctx, folder, figure, formats)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	page, err := htmlPage(shownPlan, rows, withShortLabels(plan, runTables(shownPlan, shown)), drawings, provenance)
	if err != nil {
		return nil, err
	}
	tables, err := writeTables(folder, shownPlan, shown)
	if err != nil {
		return nil, err
	}
	record, err := json.MarshalIndent(provenance, "", "  ")
	return tables, errors.Join(err,
		store.WriteFile(folder.Results("provenance.json"), append(record, '\n')),
		writeTimings(folder, rows),
		store.WriteFile(folder.Results("report.html"), page))
}
