package dependence

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// maxScenarios is the most rows in a sheet of them.
const maxScenarios = 1_000_000

// likelihoodHeaders are those of a column that seems to say how likely each row is.
var likelihoodHeaders = []string{"p", "prob", "probability", "likelihood", "chance", "weight",
	"frequency", "count"}

// readScenarios returns the rows with their weights in the order of the items, from a sheet or a
// matrix.
func readScenarios(r *model.Reading, names model.Names) [][]float64 {
	_, isSheet := r.Raw(ScenariosKey).(string)
	if !isSheet {
		return readMatrix(r, ScenariosKey, "the name of a sheet, "+
			"or a list of rows with a weight for each item")
	}
	labels := newItemLabels(r, ScenariosKey, names)
	if labels == nil {
		return nil
	}
	spec := labels.spec()
	spec.MaxRows = maxScenarios
	spec.RowsAre = "scenarios"
	sheet := r.Sheet(r.Table, ScenariosKey, spec)
	if sheet == nil {
		return nil
	}
	top := columnsFrom(sheet, 0)
	columns, unused, err := labels.match(sheet, top)
	if err != nil {
		r.Fail(err)
		return nil
	}
	warnOfUnused(r, sheet, top, slices.DeleteFunc(slices.Clone(unused), func(column int) bool {
		return isEmptyColumn(sheet, column)
	}))
	warnOfUnequalRows(r, sheet, unused)
	rows, err := scenarioRows(sheet, columns)
	if err != nil {
		r.Fail(err)
		return nil
	}
	checkForTotal(r, sheet, rows)
	return rows
}

// checkForTotal refuses a row that is surely the sum of the others, and warns of one that may be.
func checkForTotal(r *model.Reading, sheet *input.Sheet, rows [][]float64) {
	columns := make([][]float64, len(rows[0]))
	for item := range columns {
		columns[item] = make([]float64, len(rows))
		for i, row := range rows {
			columns[item][i] = row[item]
		}
	}
	total := sheet.FindTotal(sheet.Rows, columns)
	if total.Sure {
		r.Fail(total.Refusal("a scenario"))
	} else if warning := total.Warning("a scenario"); warning != nil {
		r.Warn(warning)
	}
}

func isEmptyColumn(sheet *input.Sheet, column int) bool {
	return !slices.ContainsFunc(sheet.Rows, func(row input.Row) bool {
		return sheet.Cell(row, column).Text != ""
	})
}

// warnOfUnequalRows looks in the unused columns for signs that the rows are not equally likely
// outcomes.
func warnOfUnequalRows(r *model.Reading, sheet *input.Sheet, unused []int) {
	for _, column := range unused {
		if slices.Contains(likelihoodHeaders, sheet.Header[column]) {
			r.Warn(sheet.Place(0, column).Errorf("all rows count as equally likely; " +
				"repeat a row to make it more likely"))
		}
	}
	summary := slices.IndexFunc(sheet.Rows, input.Row.IsSummary)
	if summary >= 0 {
		place := input.Place{File: sheet.File.Path, Line: sheet.Rows[summary].Line}
		r.Warn(place.Errorf("the row counts as a scenario, " +
			"but one of its cells suggests a total or an average"))
	}
}

func scenarioRows(sheet *input.Sheet, columns []int) ([][]float64, error) {
	if len(sheet.Rows) == 0 {
		return nil, sheet.File.Place().Errorf("has no scenarios below its header")
	}
	var rows [][]float64
	for _, row := range sheet.Rows {
		if row.StartsAsSummary() {
			place := input.Place{File: sheet.File.Path, Line: row.Line}
			return nil, place.Errorf("the row is a total or an average, not a scenario; remove it")
		}
		weights := make([]float64, len(columns))
		for item, column := range columns {
			weight, err := sheet.Cell(row, column).Number()
			if err != nil {
				return nil, sheet.Place(row.Line, column).Errorf(
					"%v; a scenario needs a weight for every item", err)
			}
			if weight < 0 {
				return nil, sheet.Place(row.Line, column).Errorf(
					"must not be negative, not %g", weight)
			}
			weights[item] = weight + 0 // no negative zero
		}
		rows = append(rows, weights)
	}
	return rows, nil
}
