package problem

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

type columnKey struct{ path, column, decimal string }

// observations reads the column of past observations that an empirical distribution names.
// A path in an items file starts from that file's folder.
func (r *reading) observations(t *input.Table) []float64 {
	key := columnKey{sheetPath(t, "file"), input.ColumnName(t.TextOr("column", "")), notationOf(r.Table).decimal}
	if samples, known := r.loader.columns[key]; known {
		return samples
	}
	file := openSheet(t, "file")
	if file == nil {
		return nil
	}
	samples, err := parseColumn(file, key.column, key.decimal)
	if t.Fail(err); err == nil {
		if r.loader.columns == nil {
			r.loader.columns = map[columnKey][]float64{}
		}
		r.loader.columns[key] = samples
	}
	return samples
}

// maxObservations is the most rows in a column.
const maxObservations = 1_000_000

// parseColumn reads the named column, or the only one. It may end early, but may have no holes.
func parseColumn(file *input.SheetFile, name, decimal string) ([]float64, error) {
	spec := input.SheetSpec{
		Wanted: fmt.Sprintf("the column %q", name), Decimal: decimal, MaxRows: maxObservations, RowsAre: "observations",
		IsHeader: func(names []string) bool { return slices.Contains(names, name) },
		Numeric:  func(column string) bool { return column == name || name == "" },
	}
	if name == "" {
		spec.IsHeader, spec.Headless = func(names []string) bool { return !slices.ContainsFunc(names, input.LooksNumeric) }, true
	}
	sheet, err := file.Parse(spec)
	if err != nil {
		return nil, err
	}
	column := 0
	if name != "" {
		column, err = sheet.Column(name)
	} else if len(sheet.Header) > 1 {
		err = sheet.File.Place().Errorf("has the columns %s; say which with column", strings.Join(sheet.Header, ", "))
	}
	if err != nil {
		return nil, err
	}
	rows := sheet.Rows
	for len(rows) > 0 && sheet.Cell(rows[len(rows)-1], column).Text == "" {
		rows = rows[:len(rows)-1]
	}
	if len(rows) == 0 {
		return nil, sheet.Place(sheet.HeaderLine, column).Errorf("has no observations")
	}
	samples := make([]float64, len(rows))
	for i, row := range rows {
		if samples[i], err = sheet.Cell(row, column).Number(); samples[i] < 0 {
			err = fmt.Errorf("must not be negative, not %g", samples[i])
		} else if row.IsSummary() {
			err = errors.New("the row is a total or an average, not an observation; remove it")
		}
		if err != nil {
			return nil, sheet.Place(row.Line, column).Errorf("%v", err)
		}
	}
	return samples, nil
}
