package multiple

import (
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

func knapsackList(objective static.Model) *model.List {
	keys := knapsackKeys(objective)
	return &model.List{
		Key: "knapsack", SheetKey: "knapsacks", Keys: keys,
		ReadSheet: func(r *model.Reading) ([]any, func(string) input.Place) {
			return readKnapsackSheet(r, keys)
		},
	}
}

// readKnapsackSheet returns a table like a [[knapsack]] for each row, without its empty cells.
func readKnapsackSheet(r *model.Reading, keys []string) ([]any, func(string) input.Place) {
	sheet := r.Sheet(r.Table, "knapsacks", input.SheetSpec{
		IsHeader: func(names []string) bool { return slices.Contains(names, "capacity") },
		Wanted:   "the column capacity",
		Numeric:  func(name string) bool { return name != "name" && slices.Contains(keys, name) },
		MaxRows:  multiple.MaxKnapsacks, RowsAre: "knapsacks",
	})
	if sheet == nil {
		return nil, nil
	}
	columns := map[string]int{}
	for _, key := range keys {
		column, err := sheet.Column(key)
		r.Fail(err)
		columns[key] = column
	}
	warnOfUnusedColumns(r, sheet, keys)

	var tables []any
	for _, row := range sheet.Rows {
		if row.StartsAsSummary() {
			r.Fail(sheet.Place(row.Line, 0).Errorf(
				"a row of totals would be read as a knapsack; delete it, or give it another name"))
		}
		tables = append(tables, rowTable(sheet, row, columns))
	}
	if r.Err() == nil {
		checkForTotal(r, sheet, columns["capacity"])
	}
	return tables, func(path string) input.Place {
		number, key, _ := strings.Cut(path, ".")
		n, err := strconv.Atoi(number)
		if err != nil || n < 1 || n > len(sheet.Rows) {
			return sheet.File.Place()
		}
		line := sheet.Rows[n-1].Line
		if column, known := columns[key]; known && column >= 0 {
			return sheet.Place(line, column)
		}
		return input.Place{File: sheet.File.Path, Line: line, Key: key}
	}
}

func rowTable(sheet *input.Sheet, row input.Row, columns map[string]int) map[string]any {
	cells := map[string]any{}
	for key, column := range columns {
		if cell := sheet.Cell(row, column); cell.Text != "" {
			cells[key] = cell
		}
	}
	return cells
}

func warnOfUnusedColumns(r *model.Reading, sheet *input.Sheet, keys []string) {
	for column, name := range sheet.Header {
		if name != "" && !slices.Contains(keys, name) {
			place := sheet.Place(sheet.HeaderLine, column)
			r.Warn(place.Errorf("is ignored; %s", input.Hint(name, keys)))
		}
	}
}

// checkForTotal only warns of a capacity that is the sum of the others, since a whole day may well
// be as long as two half days.
func checkForTotal(r *model.Reading, sheet *input.Sheet, column int) {
	capacities := make([]float64, len(sheet.Rows))
	for n, row := range sheet.Rows {
		capacities[n], _ = sheet.Cell(row, column).Number() // a fault is reported with its row
	}
	total := sheet.FindTotal(sheet.Rows, [][]float64{capacities})
	if warning := total.Warning("a knapsack"); warning != nil {
		r.Warn(warning)
	}
}
