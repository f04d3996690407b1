package problem

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// The keys by which an item chooses its rows of the history, and scales them. A sheet's columns
// that history.by and history.estimate name become byKey and estimateCellKey.
const (
	kindKey         = "kind"
	byKey           = "by"
	estimateKey     = "estimate"
	estimateCellKey = "estimate_cell"
)

// historyLink is what reading a sheet of items needs to know about the problem's history.
type historyLink struct {
	present      bool
	by, estimate string // as column names
}

func historyLinkOf(t *input.Table) historyLink {
	column := func(key string) string { return input.ColumnName(t.Table("history").TextOr(key, "")) }
	return historyLink{present: t.Has("history"), by: column("by"), estimate: column("estimate")}
}

// addColumns adds the columns that the history uses to a map from headers to paths within an item.
func (h historyLink) addColumns(columns map[string]string) {
	if !h.present {
		return
	}
	add := func(name, path string) {
		if name != "" && columns[name] == "" {
			columns[name] = path
		}
	}
	add(kindKey, kindKey)
	add(h.by, byKey)
	if h.estimate != "" {
		add(estimateKey, estimateKey)
		add(h.estimate, estimateCellKey)
	}
}

// historyItemKeys returns the keys that an item may have because the problem has a history.
func historyItemKeys(t *input.Table, item *input.Table) []string {
	if item.Has(estimateKey) && !t.Table("history").Has("estimate") {
		item.Failf(estimateKey, "needs the key estimate in [history], "+
			"to name the log's column of estimates")
	}
	if !t.Has("history") {
		if item.Has(kindKey) {
			item.Failf(kindKey, "chooses rows of the [history], and the problem has none")
		}
		return nil
	}
	keys := []string{kindKey, estimateKey}
	for _, key := range []string{byKey, estimateCellKey} {
		if _, fromSheet := item.Raw(key).(input.Cell); fromSheet {
			keys = append(keys, key)
		}
	}
	return keys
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
	for _, key := range []string{"unit", "decimal", "columns", "calibrate"} {
		if history.Has(key) {
			history.Failf(key, "belongs at the top of the file, above the first [table]")
		}
	}
	history.Allow("file", "column", "start", "end", "by", "where", "estimate", "unseen", "shift",
		"date", "date_order", "missing")
	log := r.openLog(history)
	if log == nil {
		return items
	}
	kinds := newKindIndex(log, items)
	kinds.poolUnseen = history.ChoiceOr("unseen", "refuse", []string{"refuse", "pool"}) == "pool"
	shift := history.NumberOr("shift", 0)
	uses := make([]rowUse, len(items))
	r.inHistory = map[*observations]bool{}
	for i, item := range items {
		if item.Has("weight") {
			continue
		}
		observed := kinds.observationsFor(item)
		if observed == nil || r.take(observed) == nil {
			return items
		}
		r.inHistory[observed] = true
		uses[i] = rowUse{observed, log.itemEstimate(item)}
	}
	if len(r.inHistory) == 0 {
		history.Warnf("", "is not used, since every item gives its own weight")
		return items
	}
	weighed := kinds.weigh(uses, shift, history)
	if weighed == nil {
		return items
	}
	r.log, r.history = weighed.log, log
	r.warnOfUnusedEstimates(log)
	if kinds.unseen != nil {
		r.warnOfUnseenKinds(kinds)
	} else {
		r.warnOfUnusedKinds(kinds)
	}
	weighted := slices.Clone(items)
	for i, item := range items {
		if weight := weighed.weights[uses[i]]; weight != nil {
			place := func(string) input.Place { return item.Place("") }
			weighted[i] = item.Replacing("weight", "weight", weight, place)
		}
	}
	return weighted
}

func (r *reading) warnOfUnseenKinds(index *kindIndex) {
	known := slices.Sorted(maps.Keys(index.kinds))
	var kinds []string
	for i, kind := range index.unseen {
		text, name := input.Excerpt(kind), model.KindName(kind)
		if i < mostListed {
			if nearest, near := input.Nearest(name, known); near && nearest != name {
				text += fmt.Sprintf(" (did you mean %q?)", index.kinds[nearest].kind)
			}
		}
		kinds = append(kinds, text)
	}
	r.Warn(index.log.sheet.File.Place().Errorf("has no observations with the %s %s, "+
		"so such items take the rows of all kinds", index.log.by, listSome(kinds)))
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
