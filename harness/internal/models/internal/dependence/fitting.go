package dependence

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/table"
)

const (
	// enoughRowsPerItem is a rule of thumb, as in regression: each item is one more way to fit the
	// noise of the rows.
	enoughRowsPerItem = 10
	// enoughOverflowingRows is how many rows the limit on the risk should let overflow. A share
	// that rests on k rows has a relative standard error of about 1/√k, which is a third at 10.
	enoughOverflowingRows = 10
)

// FittingWarnings says so if a plan was chosen on so few scenarios that it is likely to do worse on
// others. The limit is that on the risk, or nil if the model has none.
func FittingWarnings(rows, items int, limit *float64) []string {
	if rows == 0 {
		return nil
	}
	var needs []string
	if rows < enoughRowsPerItem*items {
		needs = append(needs, table.Counted(items, "item"))
	}
	if limit != nil && float64(rows)*(*limit) < enoughOverflowingRows {
		needs = append(needs, fmt.Sprintf("a limit of %g on the risk", *limit))
	}
	if needs == nil {
		return nil
	}
	return []string{fmt.Sprintf("the scenarios have %s, which is few for %s; "+
		"a plan fitted to few rows flatters itself, "+
		"so score it on other rows with skp evaluate --set scenarios=FILE",
		table.Counted(rows, "row"), strings.Join(needs, " and for "))}
}
