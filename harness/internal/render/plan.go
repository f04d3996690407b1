package render

import (
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
)

// ExplanationColumns returns the columns that an explanation adds to a plan. Those after the cost
// are left out if they are empty.
func ExplanationColumns(explanation []model.Alternative) []model.PlanColumn {
	if explanation == nil {
		return nil
	}
	var columns []model.PlanColumn
	for _, suffix := range []string{"", "_status", "_cost", "_cost_at_least", "_cost_at_most",
		"_overflow_probability", "_enters", "_leaves", "_conflict"} {
		columns = append(columns, model.PlanColumn{Header: model.ExplanationHeader + suffix})
	}
	for _, other := range explanation {
		if other.Cost != nil { // a proven cost needs no range
			other.CostAtLeast, other.CostAtMost = nil, nil
		}
		enters, leaves := entersAndLeaves(other.Changes, math.MaxInt)
		row := []table.Cell{
			{Text: other.Force}, {Text: string(other.Status)}, optionalNumber(other.Cost),
			optionalNumber(other.CostAtLeast), optionalNumber(other.CostAtMost),
			optionalNumber(other.Risk), {Text: enters}, {Text: leaves},
			{Text: strings.Join(other.Conflict, "; ")},
		}
		for i, cell := range row {
			columns[i].Cells = append(columns[i].Cells, cell)
		}
	}
	const alwaysShown = 3
	isEmpty := func(column model.PlanColumn) bool {
		return !slices.ContainsFunc(column.Cells, func(c table.Cell) bool { return c != table.Cell{} })
	}
	return slices.Concat(columns[:alwaysShown], slices.DeleteFunc(columns[alwaysShown:], isEmpty))
}

func optionalNumber(x *float64) table.Cell {
	switch {
	case x == nil:
		return table.Cell{}
	case table.Whole(*x):
		return table.Numeric(*x)
	}
	return table.Numeric(table.Rounded(*x, digitsInCSV))
}
