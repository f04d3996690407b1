package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/table"
)

// digitsInCSV is as in results.csv: the last bits, which vary by processor, do not show.
const digitsInCSV = 12

// numberCell writes a number for a spreadsheet, and nil as an empty cell.
func numberCell(x *float64) string {
	if x == nil {
		return ""
	}
	return table.Number(*x, digitsInCSV)
}

// CheckCounted refuses a problem whose answers cannot be listed as counts.
func CheckCounted(p *problem.Problem) error {
	_, counted := p.Instance.(model.Counted)
	_, placed := p.Instance.(model.Placer)
	if !counted && !placed {
		return fmt.Errorf("the model %s has policies, not counts, "+
			"so its answer is no list of items; use text or JSON", p.Model)
	}
	return nil
}

// ItemTable lists every item with its count, its knapsacks and any explanation, with cells that are
// ready for CSV. It has no rows if no plan was found.
func ItemTable(p *problem.Problem, a *model.Answer) table.Table {
	t := table.Table{Header: []string{"item", "name", "count"}}
	var places []table.Cell
	if _, placed := p.Instance.(model.Placer); placed {
		t.Header = append(t.Header, "knapsack")
		for _, column := range a.PlanColumns() {
			if column.Header == model.PlanKnapsackColumn {
				places = column.Cells
			}
		}
	}
	if a.Explanation != nil {
		t.Header = append(t.Header, "force", "status", "cost", "cost_at_least", "cost_at_most",
			"overflow_probability", "enters", "leaves", "conflict")
	}
	if a.Instance != "" {
		t.Header = append(t.Header, "instance")
	}
	for i, count := range a.Counts() {
		row := []string{strconv.Itoa(i + 1), table.Guarded(p.Names[i]), strconv.Itoa(count)}
		if places != nil {
			row = append(row, table.Guarded(places[i].Text))
		}
		if a.Explanation != nil {
			other := a.Explanation[i]
			enters, leaves := entersAndLeaves(other.Changes, math.MaxInt)
			row = append(row, other.Force, string(other.Status), numberCell(other.Cost),
				numberCell(other.CostAtLeast), numberCell(other.CostAtMost),
				numberCell(other.Risk), table.Guarded(enters), table.Guarded(leaves),
				table.Guarded(strings.Join(other.Conflict, "; ")))
		}
		if a.Instance != "" {
			row = append(row, table.Guarded(a.Instance))
		}
		t.Add(row...)
	}
	return t
}
