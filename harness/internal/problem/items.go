package problem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// itemColumns maps the headers of an items file to paths within an item.
var itemColumns = func() map[string]string {
	columns := map[string]string{"unitvalue": "unit_value", "distribution": "weight.dist"}
	columns["name"] = "name"
	for _, key := range union(func(m listedModel) []string { return m.ItemKeys }) {
		columns[key] = key
	}
	for _, form := range sheetForms {
		for _, column := range form.Columns {
			for _, alias := range column.Aliases {
				columns[alias] = column.Key
			}
		}
	}
	for _, key := range distKeys {
		columns[key], columns["weight_"+key], columns["value_"+key] = "weight."+key, "weight."+key, "value."+key
	}
	return columns
}()

func isTextColumn(path string) bool {
	textKeys := []string{"name", "dist", "file", "column", "missing", kindKey, byKey}
	key := path[strings.LastIndex(path, ".")+1:]
	return slices.Contains(textKeys, key) || declaredColumn(sheetForms, path).Text
}

// sheetKey is all that decides how a sheet of items is read.
type sheetKey struct {
	path     string
	notation notation
	history  historyLink
	model    modelLink
	own      string // the problem's own headers, as text
}

// itemSheet is an items file as a list of tables.
type itemSheet struct {
	*input.Sheet
	columns  map[string]int // by path
	items    []any
	warnings []error
}

func (l *Loader) expandSheet(t *input.Table) *input.Table {
	own := ownHeadersOf(t)
	key := sheetKey{
		sheetPath(t, "items"), notationOf(t), historyLinkOf(t), modelLinkOf(t), fmt.Sprintf("%q", own),
	}
	if l.sheets[key] == nil {
		file := openSheet(t, "items")
		if file == nil {
			return t
		}
		sheet, err := parseItems(file, key, own, t.Table("columns"))
		if err != nil {
			t.Fail(err)
			return t
		}
		if l.sheets == nil {
			l.sheets = map[sheetKey]*itemSheet{}
		}
		l.sheets[key] = sheet
	}
	sheet := l.sheets[key]
	sheet.warn(t, key.model)
	return sheet.fillReferences(t).Replacing("items", "item", sheet.items, sheet.locate)
}

func parseItems(
	file *input.SheetFile, key sheetKey, own ownHeaders, columns *input.Table,
) (*itemSheet, error) {
	sheet, known, err := parseWithAmbiguousColumns(file, key, own, key.notation.applyTo(input.SheetSpec{
		Wanted:  wantedColumns(own),
		MaxRows: model.MaxItems, RowsAre: "types",
	}))
	if err != nil {
		return nil, err
	}
	s := &itemSheet{Sheet: sheet, columns: map[string]int{}}
	for i, name := range sheet.Header {
		if path := known[name]; path != "" {
			if _, twice := s.columns[path]; twice {
				return nil, sheet.Place(sheet.HeaderLine, i).Errorf("two columns give %s", path)
			}
			s.columns[path] = i
		}
	}
	// A column may serve twice, as story points do for the value and the estimate.
	for _, header := range own {
		s.columns[header.path] = namedColumn(sheet, header.name, columns, header.key)
	}
	if columns.Err() != nil {
		return nil, columns.Err()
	}
	for path, name := range map[string]string{byKey: key.history.by, estimateCellKey: key.history.estimate} {
		column := slices.Index(sheet.Header, name)
		if name != "" && column >= 0 && (path == estimateCellKey || own.has(name)) {
			s.columns[path] = column
		}
	}
	err = s.checkSpelling(known, key.model)
	if err != nil {
		return nil, err
	}
	for _, row := range sheet.Rows {
		item, err := s.item(row)
		if err != nil {
			return nil, err
		}
		s.items = append(s.items, item)
	}
	s.warnings = s.findWarnings(known, key.model)
	return s, nil
}

// wantedColumns describes a header, for the error of a sheet that has none.
func wantedColumns(own ownHeaders) string {
	var names []string
	for _, header := range own {
		names = append(names, header.name)
	}
	names = slices.Concat(names, []string{"name", "value"}, spellCheckedKeys())
	return "at least two of the columns " + strings.Join(names, ", ") +
		`, dist and its parameters (rename yours to match, or name them in the problem file, ` +
		`as columns = { name = "Summary", value = "Points" })`
}

// spellCheckedKeys returns those whose headers must not be misspelt.
func spellCheckedKeys() []string {
	var keys []string
	for _, form := range sheetForms {
		for _, column := range form.Columns {
			if column.RefuseMisspelt && !slices.Contains(keys, column.Key) {
				keys = append(keys, column.Key)
			}
		}
	}
	return keys
}

// checkSpelling refuses an unknown header that is near one of those keys, if the sheet lacks it.
func (s *itemSheet) checkSpelling(known map[string]string, link modelLink) error {
	for _, key := range spellCheckedKeys() {
		if s.hasColumn(key) {
			continue
		}
		for i, name := range s.Header {
			if itemColumns[name] != "" || known[name] != "" || link.refersTo(name) {
				continue
			}
			if model.IsPlanColumn(s.Sheet, name) {
				continue
			}
			_, near := input.Nearest(name, []string{key})
			if near || strings.HasPrefix(name, key) {
				return s.Place(s.HeaderLine, i).Errorf("unknown column; did you mean %q?", key)
			}
		}
	}
	return nil
}

func (s *itemSheet) hasColumn(path string) bool {
	_, has := s.columns[path]
	return has
}

// item turns a row into a table like an [[item]], leaving out empty cells.
func (s *itemSheet) item(row input.Row) (map[string]any, error) {
	item, nested := map[string]any{}, map[string]map[string]any{"weight": {}, "value": {}}
	for path, column := range s.columns {
		cell := s.Cell(row, column)
		if parent, key, isNested := strings.Cut(path, "."); cell.Text == "" {
			continue
		} else if isNested {
			nested[parent][key] = cell
		} else {
			item[path] = cell
		}
	}
	for _, key := range []string{"weight", "value"} {
		table, plain := nested[key], item[key]
		dropForeignMode(table)
		if plain != nil && isOnlyShift(table) {
			item[key] = map[string]any{"dist": "constant", "mean": plain, "shift": table["shift"]}
			continue
		}
		if name, ok := table["dist"].(input.Cell); ok && plain != nil && len(table) == 1 && strings.EqualFold(name.Text, "constant") {
			continue
		}
		if len(table) > 0 && plain != nil {
			return nil, s.Place(row.Line, s.columns[key]).Errorf("the row gives both a fixed %s and a distribution for it", key)
		}
		if len(table) > 0 {
			item[key] = table
		}
	}
	return item, nil
}

// locate places a path such as "2.weight.mean".
func (s *itemSheet) locate(path string) input.Place {
	number, path, _ := strings.Cut(path, ".")
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 || n > len(s.Rows) {
		return s.File.Place()
	}
	for _, candidate := range []string{path, path + ".dist"} {
		if column, ok := s.columns[candidate]; ok {
			return s.Place(s.Rows[n-1].Line, column)
		}
	}
	place := input.Place{File: s.File.Path, Line: s.Rows[n-1].Line}
	if path != "" {
		place.Key = "column " + strings.ReplaceAll(strings.TrimPrefix(path, "weight."), ".", "_")
	}
	return place
}
