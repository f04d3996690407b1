package report

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/table"
)

// withShortLabels puts the manifest's labels for swept settings into the tables' cells.
func withShortLabels(plan *manifest.Plan, tables []table.Table) []table.Table {
	tables = slices.Clone(tables)
	for i, t := range tables {
		tables[i].Rows = nil
		for _, row := range t.Rows {
			cells := make([]string, len(row))
			for c, cell := range row {
				cells[c] = plan.Short(cell)
			}
			tables[i].Rows = append(tables[i].Rows, cells)
		}
	}
	return tables
}
