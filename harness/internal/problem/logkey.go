package problem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// logKey is all that decides how a sheet of observations is read. A column is "" if it is not named.
type logKey struct {
	path        string
	column      string // of the weights; may be left out if it is the only one
	start, end  string // in place of column
	by          string // of the kinds
	estimate    string
	date        string
	dateOrder   input.DateOrder // "" to find out
	where       string          // the conditions as text
	skipMissing bool
	notation    notation
}

var dateOrders = []input.DateOrder{input.DayFirst, input.MonthFirst}

// logKeyOf reads the keys of a [history] or of an empirical distribution.
func (r *reading) logKeyOf(t *input.Table, where []condition) logKey {
	column := func(key string) string {
		name := input.ColumnName(t.TextOr(key, ""))
		if name == "" && t.Has(key) && key != "column" && key != "by" {
			t.Failf(key, "must name a column")
		}
		return name
	}
	orders := []string{string(input.DayFirst), string(input.MonthFirst)}
	key := logKey{
		path:        sheetPath(t, "file"),
		column:      column("column"),
		start:       column("start"),
		end:         column("end"),
		by:          column("by"),
		estimate:    column("estimate"),
		date:        column("date"),
		dateOrder:   input.DateOrder(t.ChoiceOr("date_order", "", orders)),
		skipMissing: t.ChoiceOr("missing", "refuse", missingPolicies) == "skip",
		notation:    notationOf(r.Table),
	}
	if where != nil {
		key.where = fmt.Sprintf("%q", where)
	}
	key.check(t)
	return key
}

func (key logKey) check(t *input.Table) {
	switch {
	case key.start == "" && key.end != "":
		t.Failf("start", "is missing; end needs it")
	case key.start != "" && key.end == "":
		t.Failf("end", "is missing; start needs it")
	case key.start != "" && key.column != "":
		t.Failf("start", "cannot be given together with column; the weights come from one of them")
	case key.start != "" && key.start == key.end:
		t.Failf("end", "must name another column than start")
	case key.start != "" && key.notation.unit == "":
		t.Failf("start", `gives durations; give the unit of the capacity at the top of the `+
			`problem file, as unit = "minutes" (or seconds, hours, days)`)
	case key.by != "" && (key.isOnlyColumn() || key.column == key.by):
		t.Failf("column", "must name the column of observations, which is not the one in by")
	case key.isOnlyColumn() && key.estimate+key.date+key.where != "":
		t.Failf("column", "is missing; name the column of observations, or give start and end")
	case key.estimate != "" && key.estimate == key.column:
		t.Failf("estimate", "must name another column than the observations")
	case key.dateOrder != "" && key.start == "" && key.date == "":
		t.Warnf("date_order", "is not used, since there is no start, end or date")
	}
}

// isOnlyColumn reports whether the weights are the sheet's only column, which needs no name.
func (key logKey) isOnlyColumn() bool { return key.column == "" && key.start == "" }

func (key logKey) spec() input.SheetSpec {
	spec := input.SheetSpec{MaxRows: maxObservations, RowsAre: "observations"}
	if key.isOnlyColumn() {
		spec.Wanted = "a column of numbers"
		spec.Headless = true
		spec.Numeric = func(string) bool { return true }
		spec.IsHeader = func(names []string) bool {
			skipped := key.skipMissing && len(names) == 1 && isMissing(names[0])
			return !skipped && !slices.ContainsFunc(names, input.LooksNumeric)
		}
		return spec
	}
	var needed, quoted []string
	for _, name := range []string{key.column, key.start, key.end, key.by} {
		if name != "" {
			needed = append(needed, name)
			quoted = append(quoted, fmt.Sprintf("%q", name))
		}
	}
	spec.Wanted = "the column " + quoted[0]
	if len(quoted) > 1 {
		spec.Wanted = "the columns " + strings.Join(quoted, " and ")
	}
	spec.Numeric = func(name string) bool {
		return name != "" && (name == key.column || name == key.estimate)
	}
	spec.IsHeader = func(names []string) bool {
		absent := func(name string) bool { return !slices.Contains(names, name) }
		return !slices.ContainsFunc(needed, absent)
	}
	return spec
}

// namedColumn returns the position of the column that a key names, or −1 for the name "" and after
// a fault.
func namedColumn(sheet *input.Sheet, name string, t *input.Table, key string) int {
	if name == "" {
		return -1
	}
	column, err := sheet.Column(name)
	if err != nil {
		t.Fail(err)
	} else if column < 0 {
		t.Failf(key, "%s has no column %s; %s",
			sheet.File.Path, input.Excerpt(name), input.Hint(name, sheet.Header))
	}
	return column
}
