package problem

import "github.com/stochknap/skp/harness/internal/input"

// The keys by which an item chooses its rows of the history. A sheet's column that history.by names becomes byKey.
const (
	kindKey = "kind"
	byKey   = "by"
)

// historyLink is what reading a sheet of items needs to know about the problem's history.
type historyLink struct {
	present bool
	by      string // as a column name
}

func historyLinkOf(t *input.Table) historyLink {
	return historyLink{present: t.Has("history"), by: input.ColumnName(t.Table("history").TextOr("by", ""))}
}

// addColumns adds the columns that the history uses to a map from headers to paths within an item.
func (h historyLink) addColumns(columns map[string]string) {
	if !h.present {
		return
	}
	columns[kindKey] = kindKey
	if h.by != "" && columns[h.by] == "" {
		columns[h.by] = byKey
	}
}
