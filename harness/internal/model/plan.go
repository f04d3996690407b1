package model

import (
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/table"
)

// PlanColumn is a column of a plan, which is the sheet of items with an answer added.
type PlanColumn struct {
	Header string
	Cells  []table.Cell // one for each item
}

// PlanDetails is the Details of a Load that says more about each item than its count.
type PlanDetails interface {
	// PlanColumns returns the columns that follow the count. Their headers are in planHeaders.
	PlanColumns() []PlanColumn
}

// planHeaders are those that answers add to a sheet of items.
var planHeaders = []string{input.PlanCountColumn, PlanKnapsackColumn}

// ExplanationHeader begins the headers that an explanation adds.
const ExplanationHeader = "plan_force"

// IsPlanColumn reports whether skp added a column to a sheet. Such a column is no part of the
// problem, and a new plan replaces it.
func IsPlanColumn(sheet *input.Sheet, name string) bool {
	added := slices.Contains(planHeaders, name) || strings.HasPrefix(name, ExplanationHeader)
	return added && sheet.IsPlan()
}

// PlanColumns returns the count of each item, and whatever the model adds to it.
func (a *Answer) PlanColumns() []PlanColumn {
	columns := []PlanColumn{{Header: input.PlanCountColumn}}
	for _, count := range a.Counts() {
		columns[0].Cells = append(columns[0].Cells, table.Numeric(float64(count)))
	}
	if details, ok := a.Details.(PlanDetails); ok {
		columns = append(columns, details.PlanColumns()...)
	}
	return columns
}
