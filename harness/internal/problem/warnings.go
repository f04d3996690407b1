package problem

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// This file finds what a sheet of items may not mean as it is read. All of it is allowed, so each
// finding is a warning.

// maxColumnsNamed is the most ignored columns that a warning lists.
const maxColumnsNamed = 20

// columnHints gives advice on headers that look meant for the solver. Headers are compared without
// separators.
var columnHints = []model.ColumnHint{
	{
		Headers: "stddev std stdev standarddeviation deviation dev",
		Advice:  `a weight that varies needs the columns "dist", "mean" and "sd"`,
	},
	{
		Headers: "variance var cv",
		Advice: `a weight that varies needs the columns "dist", "mean" and "sd", ` +
			`the standard deviation`,
	},
	{
		Headers: "likely likeliest mostlikely",
		Advice: `a three-point estimate needs the "dist" triangular or pert, ` +
			`with "min", "mode" and "max"`,
	},
	{
		Headers: "estimate estimated planned originalestimate",
		Advice:  `it scales an item's observations only if [history] has the key "estimate"`,
	},
	{
		Headers: "type kind",
		Advice:  `it chooses an item's observations only if [history] names it in "by"`,
	},
}

// findWarnings returns the warnings that follow from the sheet and from what the problem uses of
// it.
func (s *itemSheet) findWarnings(known map[string]string, link modelLink) []error {
	return slices.Concat(s.Doubts, s.ignoredColumns(known, link), s.ignoredModes(),
		s.repeatedNames(), s.totalRows())
}

// ignoredColumns has a warning for each column with a hint, and one for all the others. An empty
// column loses nothing.
func (s *itemSheet) ignoredColumns(known map[string]string, link modelLink) []error {
	var warnings []error
	var plain []string
	for column, name := range s.Header {
		filled := func(row input.Row) bool { return s.Cell(row, column).Text != "" }
		if known[name] != "" || link.refersTo(name) || !slices.ContainsFunc(s.Rows, filled) {
			continue
		}
		if model.IsPlanColumn(s.Sheet, name) {
			continue
		}
		title := input.Excerpt(s.Title(column))
		if name == "" {
			title = s.withoutHeader(column)
		}
		hint := columnHint(name, link)
		if hint == "" || len(warnings) == maxColumnsNamed {
			plain = append(plain, title)
		} else {
			warnings = append(warnings, s.File.Place().Errorf("the column %s is ignored; %s", title, hint))
		}
	}
	for _, column := range s.FilledPastHeader() {
		plain = append(plain, s.withoutHeader(column))
	}
	switch {
	case len(plain) == 1:
		warnings = append(warnings, s.File.Place().Errorf("the column %s is ignored", plain[0]))
	case len(plain) > maxColumnsNamed:
		listed := strings.Join(plain[:maxColumnsNamed], ", ")
		warnings = append(warnings, s.File.Place().Errorf("the columns %s and %d more are ignored", listed, len(plain)-maxColumnsNamed))
	case len(plain) > 1:
		warnings = append(warnings, s.File.Place().Errorf("the columns %s are ignored", strings.Join(plain, ", ")))
	}
	return warnings
}

func (s *itemSheet) withoutHeader(column int) string { return s.Position(column) + " (no header)" }

// columnHint returns advice on an ignored column, or "".
func columnHint(name string, link modelLink) string {
	path := link.columns()[name]
	own := declaredColumn(link.forms(), path)
	foreign := declaredColumn(sheetForms, path)
	switch {
	case own.IsMeant != nil:
		return own.IfNotMeant
	case foreign.IsMeant != nil:
		return foreign.IfOtherModel
	case strings.HasSuffix(path, ".mode"):
		return `a mode is used only where "dist" is triangular or pert`
	case strings.HasSuffix(path, ".shift"):
		return "it is added to the draws only if it holds nothing but numbers, and one of them stands beside a distribution"
	}
	bare := strings.NewReplacer("_", "", ".", "", "?", "").Replace(name)
	hints := columnHints
	for _, form := range link.forms() {
		hints = slices.Concat(hints, form.Hints)
	}
	for _, hint := range hints {
		if slices.Contains(strings.Fields(hint.Headers), bare) {
			return hint.Advice
		}
	}
	const shortestMisspelling = 5 // shorter words are near too many headers, as "id" is to "sd"
	nearest, near := input.Nearest(name, slices.Sorted(maps.Keys(link.columns())))
	if near && nearest != name && len(name) >= shortestMisspelling {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return ""
}

// ignoredModes warns of rows that give a mode to a distribution without one, where other rows use
// the column.
func (s *itemSheet) ignoredModes() []error {
	var warnings []error
	for _, parent := range []string{"weight", "value"} {
		column, used := s.columns[parent+".mode"]
		if !used {
			continue
		}
		lines := s.linesWhere(func(row input.Row) bool {
			return s.Cell(row, column).Text != "" && !hasMode(s.Cell(row, s.columns[parent+".dist"]).Text)
		})
		if lines != nil {
			warnings = append(warnings, s.Place(lines[0], column).Errorf(
				`is ignored%s; a mode is used only where "dist" is triangular or pert`, andMore(lines)))
		}
	}
	return warnings
}

func (s *itemSheet) repeatedNames() []error {
	column, named := s.columns["name"]
	if !named {
		return nil
	}
	firstLine := map[string]int{}
	var warning string
	lines := s.linesWhere(func(row input.Row) bool {
		cell := s.Cell(row, column)
		name := model.FoldName(cell.Text)
		if name == "" || firstLine[name] == 0 {
			firstLine[name] = row.Line
			return false
		}
		if warning == "" {
			warning = fmt.Sprintf("repeats the name %v of line %d", cell, firstLine[name])
		}
		return true
	})
	if lines == nil {
		return nil
	}
	return []error{s.Place(lines[0], column).Errorf("%s%s; each row is a separate item", warning, andMore(lines))}
}

// totalLabel matches the label of a row that sums up the others, but not a name such as "total hip
// replacement".
var totalLabel = regexp.MustCompile(`(?i)^((grand |sub-?)?totals?|sum|average|mean|overall):?$`)

// totalRows goes by a row's name if it has one, since its other cells may say "average" of
// something else.
func (s *itemSheet) totalRows() []error {
	column, named := s.columns["name"]
	lines := s.linesWhere(func(row input.Row) bool {
		if named && s.Cell(row, column).Text != "" {
			return totalLabel.MatchString(s.Cell(row, column).Text)
		}
		return row.IsSummary()
	})
	if lines == nil {
		return s.sumOfOthers()
	}
	place := input.Place{File: s.File.Path, Line: lines[0]}
	return []error{place.Errorf("the row looks like a total%s, but is read as an item; delete it if it is none", andMore(lines))}
}

// sumOfOthers finds a total by its numbers, whatever its label. An empty cell adds nothing.
func (s *itemSheet) sumOfOthers() []error {
	var columns [][]float64
	for _, path := range []string{"value", "value.mean", "weight", "weight.mean"} {
		if !s.hasColumn(path) {
			continue
		}
		numbers := make([]float64, len(s.Rows))
		for i, row := range s.Rows {
			numbers[i], _ = s.Cell(row, s.columns[path]).Number() // reading the item reports faults
		}
		columns = append(columns, numbers)
	}
	if warning := s.FindTotal(s.Rows, columns).Warning("an item"); warning != nil {
		return []error{warning}
	}
	return nil
}

func (s *itemSheet) linesWhere(matches func(input.Row) bool) []int {
	var lines []int
	for _, row := range s.Rows {
		if matches(row) {
			lines = append(lines, row.Line)
		}
	}
	return lines
}

// andMore lets a warning about the first of some lines speak for the rest.
func andMore(lines []int) string {
	if len(lines) == 1 {
		return ""
	}
	return fmt.Sprintf(" (the first of %d such rows)", len(lines))
}

// warn gives a problem the sheet's warnings, and those that its model has about the two together.
func (s *itemSheet) warn(t *input.Table, link modelLink) {
	for _, warning := range s.warnings {
		t.Warn(warning)
	}
	for _, form := range link.forms() {
		if form.Warning == nil {
			continue
		}
		if warning := form.Warning(t, s.hasColumn); warning != "" {
			t.Warn(s.File.Place().Errorf("%s", warning))
		}
	}
}
