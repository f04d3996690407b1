package problem

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// The keys by which an item chooses its rows of the history. A sheet's column that history.by names
// becomes byKey.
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

// historyItemKeys returns the keys that an item may have because the problem has a history.
func historyItemKeys(t *input.Table, item *input.Table) []string {
	if !t.Has("history") {
		if item.Has(kindKey) {
			item.Failf(kindKey, "chooses rows of the [history], and the problem has none")
		}
		return nil
	}
	_, fromSheet := item.Raw(byKey).(input.Cell)
	if fromSheet {
		return []string{kindKey, byKey}
	}
	return []string{kindKey}
}

// withHistory returns the items, with observations from the problem's history as the weight of each
// that has none.
func (r *reading) withHistory(items []*input.Table, weightsKey string) []*input.Table {
	if !r.Has("history") {
		return items
	}
	if weightsKey != "" && r.Has(weightsKey) {
		r.Failf("history", "cannot be given together with %s, "+
			"whose columns are the weights; remove one of the two", weightsKey)
		return items
	}
	history := r.Table.Table("history")
	for _, key := range []string{"unit", "decimal"} {
		if history.Has(key) {
			history.Failf(key, "belongs at the top of the file, above the first [table]")
		}
	}
	history.Allow("file", "column", "by", "missing")
	log := r.openLog(history)
	if log == nil {
		return items
	}
	weighted := slices.Clone(items)
	used := false
	kinds := newKindIndex(log, items)
	for i, item := range items {
		if item.Has("weight") {
			continue
		}
		observed := kinds.observationsFor(item)
		if observed == nil || r.take(observed) == nil {
			return items
		}
		weighted[i] = item.Replacing("weight", "weight", observed, func(string) input.Place { return item.Place("") })
		used = true
	}
	if used {
		r.warnOfUnusedKinds(kinds)
	} else {
		history.Warnf("", "is not used, since every item gives its own weight")
	}
	return weighted
}

const (
	// maxKindsCompared keeps the search for misspellings, which compares every pair of kinds,
	// quick.
	maxKindsCompared = 1000
	// shortestAbbreviation is the fewest letters that suggest a kind by beginning it.
	shortestAbbreviation = 3
)

// warnOfUnusedKinds names the rows that no item takes. Those that look meant for an item get a
// warning of their own.
func (r *reading) warnOfUnusedKinds(index *kindIndex) {
	var taken, left []string
	for _, kind := range slices.Sorted(maps.Keys(index.kinds)) {
		if r.isTaken[index.kinds[kind]] {
			taken = append(taken, kind)
		} else {
			left = append(left, kind)
		}
	}
	var misspelt, others []string
	for _, kind := range left {
		rows := index.kinds[kind]
		similar := ""
		if len(index.kinds) <= maxKindsCompared {
			similar = similarKind(kind, taken)
		}
		if similar == "" {
			others = append(others, fmt.Sprintf("%s (%d)", input.Excerpt(rows.kind), len(rows.rows)))
		} else {
			misspelt = append(misspelt, fmt.Sprintf("%q (%d from row %d on, like %q)", rows.kind, len(rows.rows), rows.rows[0].Line, index.kinds[similar].kind))
		}
	}
	place := index.log.sheet.File.Place()
	if misspelt != nil {
		r.Warn(place.Errorf("no item takes the rows of %s; check the spelling", listSome(misspelt)))
	}
	if others != nil {
		r.Warn(place.Errorf("the rows of %s are ignored, since no item is of their kind", listSome(others)))
	}
}

// similarKind returns the one of the taken kinds that a kind misspells, extends or abbreviates, or
// "".
func similarKind(kind string, taken []string) string {
	nearest, near := input.Nearest(kind, taken)
	if near {
		return nearest
	}
	for _, other := range taken {
		if strings.Contains(kind, other) || len(kind) >= shortestAbbreviation && strings.HasPrefix(other, kind) {
			return other
		}
	}
	return ""
}
