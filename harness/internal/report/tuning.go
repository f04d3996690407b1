package report

import (
	"fmt"
	"strconv"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/table"
)

// tuningTables says which settings were chosen and on what. A study without training has none.
// It shows no training gap, since the best of several is flattering and might be quoted.
func tuningTables(plan *manifest.Plan) []table.Table {
	if plan.Choices == nil {
		return nil
	}
	t := table.Table{
		Title:  plan.Title + ": settings chosen in training",
		Header: []string{"chosen", "settings tried", "others as good", "training instances", "failed jobs"},
		Note: fmt.Sprintf("Training used %s. The chosen setting has the fewest failed jobs there, "+
			"then the least mean gap, then the first place in the manifest. "+
			"All other results are of these settings on the other instances.", plan.Training),
	}
	for _, c := range plan.Choices {
		t.Add(c.Name, strconv.Itoa(c.Settings), strconv.Itoa(c.Tied),
			strconv.Itoa(c.Instances), strconv.Itoa(c.Failed))
	}
	return []table.Table{t}
}
