package results

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gocarina/gocsv"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
)

// FileName is the name of the results in an experiment's folder.
const FileName = "results.csv"

// sweepWriter adds the plan's own columns to the records that gocsv makes from the rows.
type sweepWriter struct {
	*csv.Writer
	plan    *manifest.Plan
	rows    []Row
	started bool
}

func (w *sweepWriter) Write(record []string) error {
	if !w.started {
		w.started = true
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
		return w.Writer.Write(record)
	}
	job := w.rows[0].Job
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
	return w.Writer.Write(record)
}

// CSV returns the content of results.csv.
func CSV(plan *manifest.Plan, rows []Row) ([]byte, error) {
	var text bytes.Buffer
	err := gocsv.MarshalCSV(rows, &sweepWriter{Writer: csv.NewWriter(&text), plan: plan, rows: rows})
	return marked(text.Bytes()), err
}

// marked puts a byte-order mark before text that is not all ASCII, without which Excel does not read UTF-8.
func marked(text []byte) []byte {
	if utf8.RuneCount(text) < len(text) {
		return append([]byte("\ufeff"), text...)
	}
	return text
}

// ReadBaseline reads the columns that the gate compares, from a results.csv that may have been through a spreadsheet.
func ReadBaseline(path string) ([]Row, error) {
	file := input.File{Path: path}
	text, err := file.TextUpTo(1 << 30)
	if err != nil {
		return nil, err
	}
	names := []string{"instance", "solver", "status", "value", "gap", "optimum"}
	sheet, err := input.ParseSheet(file, text, input.SheetSpec{
		Wanted: "the columns " + strings.Join(names[:5], ", "),
		IsHeader: func(header []string) bool {
			return !slices.ContainsFunc(names[:5], func(n string) bool { return !slices.Contains(header, n) })
		},
		Numeric: func(name string) bool { return slices.Contains(names[3:], name) }, NoGrouping: true,
		MaxRows: manifest.MaxJobs, RowsAre: "jobs",
	})
	if err != nil {
		return nil, err
	}
	columns := make([]int, len(names))
	for i, name := range names {
		if columns[i], err = sheet.Column(name); err != nil {
			return nil, err
		}
	}
	rows, lines := make([]Row, len(sheet.Rows)), map[rowKey]int{}
	for i, line := range sheet.Rows {
		cell := func(n int) input.Cell { return sheet.Cell(line, columns[n]) }
		row := &rows[i]
		row.Instance, row.Solver, row.Status = Text(cell(0).Text), Text(cell(1).Text), strings.ToLower(cell(2).Text)
		for n, number := range []*Number{&row.Value, &row.Gap, &row.Optimum} {
			if *number = Unknown; cell(3+n).Text == "" && (n > 0 || row.Failed()) {
				continue
			}
			x, err := cell(3 + n).Number()
			if *number = Number(x); err != nil {
				return nil, sheet.Place(line.Line, columns[3+n]).Errorf("%v", err)
			}
		}
		if first := lines[row.key()]; first > 0 {
			return nil, input.Place{File: path, Line: line.Line}.Errorf("repeats the row of line %d (%v)", first, row)
		}
		lines[row.key()] = line.Line
	}
	return rows, nil
}

type rowKey struct{ instance, solver string }

func (r *Row) key() rowKey { return rowKey{r.Instance.key(), r.Solver.key()} }
