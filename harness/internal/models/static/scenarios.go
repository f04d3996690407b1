package static

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// maxScenarios is the most rows in a sheet of them.
	maxScenarios = 1_000_000
	// enoughRowsPerItem is a rule of thumb, as in regression: each item is one more way to fit the noise of the rows.
	enoughRowsPerItem = 10
	// enoughOverflowingRows is how many rows the limit on the risk should let overflow. A share
	// that rests on k rows has a relative standard error of about 1/√k, which is a third at 10.
	enoughOverflowingRows = 10
)

// likelihoodHeaders are those of a column that seems to say how likely each row is.
var likelihoodHeaders = []string{"p", "prob", "probability", "likelihood", "chance", "weight", "frequency", "count"}

// readScenarios returns the rows with their weights in the order of the items, from a sheet or a matrix.
func readScenarios(r *model.Reading, names model.Names) [][]float64 {
	_, isSheet := r.Raw(scenariosKey).(string)
	if !isSheet {
		return readMatrix(r, scenariosKey, "the name of a sheet, or a list of rows with a weight for each item")
	}
	labels := newItemLabels(r, scenariosKey, names)
	if labels == nil {
		return nil
	}
	spec := labels.spec()
	spec.MaxRows = maxScenarios
	spec.RowsAre = "scenarios"
	sheet := r.Sheet(r.Table, scenariosKey, spec)
	if sheet == nil {
		return nil
	}
	top := columnsFrom(sheet, 0)
	columns, unused, err := labels.match(sheet, top)
	if err != nil {
		r.Fail(err)
		return nil
	}
	warnOfUnused(r, sheet, top, slices.DeleteFunc(slices.Clone(unused), func(column int) bool { return isEmptyColumn(sheet, column) }))
	warnOfDoubtfulRows(r, sheet, unused)
	rows, err := scenarioRows(sheet, columns)
	r.Fail(err)
	return rows
}

func isEmptyColumn(sheet *input.Sheet, column int) bool {
	return !slices.ContainsFunc(sheet.Rows, func(row input.Row) bool { return sheet.Cell(row, column).Text != "" })
}

// warnOfDoubtfulRows looks in the unused columns for signs that the rows are not equally likely outcomes.
func warnOfDoubtfulRows(r *model.Reading, sheet *input.Sheet, unused []int) {
	for _, column := range unused {
		if slices.Contains(likelihoodHeaders, sheet.Header[column]) {
			r.Warn(sheet.Place(0, column).Errorf("all rows count as equally likely; repeat a row to make it more likely"))
		}
	}
	summary := slices.IndexFunc(sheet.Rows, input.Row.IsSummary)
	if summary >= 0 {
		place := input.Place{File: sheet.File.Path, Line: sheet.Rows[summary].Line}
		r.Warn(place.Errorf("the row counts as a scenario, but one of its cells suggests a total or an average"))
	}
}

func scenarioRows(sheet *input.Sheet, columns []int) ([][]float64, error) {
	if len(sheet.Rows) == 0 {
		return nil, sheet.File.Place().Errorf("has no scenarios below its header")
	}
	var rows [][]float64
	for _, row := range sheet.Rows {
		if row.StartsAsSummary() {
			return nil, input.Place{File: sheet.File.Path, Line: row.Line}.Errorf("the row is a total or an average, not a scenario; remove it")
		}
		weights := make([]float64, len(columns))
		for item, column := range columns {
			weight, err := sheet.Cell(row, column).Number()
			if err != nil {
				return nil, sheet.Place(row.Line, column).Errorf("%v; a scenario needs a weight for every item", err)
			}
			if weight < 0 {
				return nil, sheet.Place(row.Line, column).Errorf("must not be negative, not %g", weight)
			}
			weights[item] = weight + 0 // no negative zero
		}
		rows = append(rows, weights)
	}
	return rows, nil
}

// fittingWarnings says so if a plan was chosen on so few scenarios that it is likely to do worse on others.
func fittingWarnings(p *static.Problem) []string {
	rows := len(p.Scenarios)
	if rows == 0 {
		return nil
	}
	var needs []string
	if rows < enoughRowsPerItem*len(p.Items) {
		needs = append(needs, counted(len(p.Items), "item"))
	}
	if p.Model == static.Chance && float64(rows)*p.MaxOverflowProbability < enoughOverflowingRows {
		needs = append(needs, fmt.Sprintf("a limit of %g on the risk", p.MaxOverflowProbability))
	}
	if needs == nil {
		return nil
	}
	return []string{fmt.Sprintf("the scenarios have %s, which is few for %s; a plan fitted to few rows flatters itself, "+
		"so score it on other rows with skp evaluate --set scenarios=FILE", counted(rows, "row"), strings.Join(needs, " and for "))}
}

// scenarioLines say what the figures of an answer rest on.
func (d *details) scenarioLines() []model.Line {
	if d.problem.Scenarios == nil {
		return nil
	}
	return []model.Line{model.Linef("scenarios", "%s; the figures are exact for these rows only", counted(len(d.problem.Scenarios), "row"))}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
