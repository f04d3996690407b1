package results

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/gocarina/gocsv"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/table"
)

// FileName is the name of the results in an experiment's folder.
const FileName = "results.csv"

// sweepWriter adds the plan's own columns to the records that gocsv makes from the rows.
type sweepWriter struct {
	*csv.Writer
	plan    *manifest.Plan
	rows    []Row
	started bool

	lowerBounds bool // some row's model minimises
}

func (w *sweepWriter) Write(record []string) error {
	if !w.started {
		w.started = true
		w.lowerBounds = slices.ContainsFunc(w.rows, func(r Row) bool { return r.Goal().Minimises() })
		if w.lowerBounds {
			record = append(record, "lower_bound")
		}
		for _, column := range w.plan.Columns {
			if slices.Contains(record, column) {
				column = "sweep." + column
			}
			record = append(record, Text(column).guarded())
		}
		if w.plan.Replications > 1 {
			record = append(record, "replication")
		}
		if w.plan.HasRepeats() {
			record = append(record, "repeat")
		}
		if w.plan.Training != "" {
			record = append(record, "training")
		}
		return w.Writer.Write(record)
	}
	job := w.rows[0].Job
	if w.lowerBounds {
		record = append(record, w.rows[0].LowerBound.String())
	}
	w.rows = w.rows[1:]
	for _, cell := range slices.Concat(job.Cells, job.Entry.Cells) {
		if _, err := strconv.ParseFloat(cell, 64); err != nil {
			cell = Text(cell).guarded()
		}
		record = append(record, cell)
	}
	if w.plan.Replications > 1 {
		record = append(record, strconv.Itoa(job.Replication))
	}
	if w.plan.HasRepeats() {
		record = append(record, strconv.Itoa(job.Repeat))
	}
	if w.plan.Training != "" {
		record = append(record, strconv.FormatBool(job.Training))
	}
	return w.Writer.Write(record)
}

// CSV returns the content of results.csv.
func CSV(plan *manifest.Plan, rows []Row) ([]byte, error) {
	var text bytes.Buffer
	err := gocsv.MarshalCSV(rows, &sweepWriter{Writer: csv.NewWriter(&text), plan: plan, rows: rows})
	return table.Marked(text.Bytes()), err
}
