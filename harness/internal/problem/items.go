package problem

import (
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// itemColumns maps the headers of an items file to paths within an item.
var itemColumns = func() map[string]string {
	columns := map[string]string{"maxcount": "max_count", "unitvalue": "unit_value", "distribution": "weight.dist"}
	columns["name"] = "name"
	for _, key := range union(func(m listedModel) []string { return m.ItemKeys }) {
		columns[key] = key
	}
	for _, key := range distKeys {
		columns[key], columns["weight_"+key], columns["value_"+key] = "weight."+key, "weight."+key, "value."+key
	}
	return columns
}()

func isTextColumn(path string) bool {
	return slices.Contains([]string{"name", "dist", "file", "column", "requires", "excludes", "missing", kindKey, byKey}, path[strings.LastIndex(path, ".")+1:])
}

// sheetKey is all that decides how a sheet of items is read.
type sheetKey struct {
	path     string
	notation notation
	history  historyLink
	rules    rulesLink
}

// itemSheet is an items file as a list of tables.
type itemSheet struct {
	*input.Sheet
	columns  map[string]int // by path
	items    []any
	warnings []error
}

func (l *Loader) expandSheet(t *input.Table) *input.Table {
	key := sheetKey{sheetPath(t, "items"), notationOf(t), historyLinkOf(t), rulesLinkOf(t)}
	if l.sheets[key] == nil {
		file := openSheet(t, "items")
		if file == nil {
			return t
		}
		sheet, err := parseItems(file, key)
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
	sheet.warn(t, key.rules)
	return sheet.fillConstraints(t).Replacing("items", "item", sheet.items, sheet.locate)
}

func parseItems(file *input.SheetFile, key sheetKey) (*itemSheet, error) {
	sheet, known, err := parseWithEverydayColumns(file, key, key.notation.applyTo(input.SheetSpec{
		Wanted:  "at least two of the columns name, value, max_count, dist and its parameters (rename yours to match)",
		MaxRows: maxTypes, RowsAre: "types",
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
	if _, limited := s.columns["max_count"]; !limited { // the one column whose loss nothing else would reveal
		for i, name := range sheet.Header {
			if itemColumns[name] != "" || key.rules.sums(name) {
				continue
			}
			if _, near := input.Nearest(name, []string{"max_count"}); near || strings.HasPrefix(name, "max_count") {
				return nil, sheet.Place(sheet.HeaderLine, i).Errorf(`unknown column; did you mean "max_count"?`)
			}
		}
	}
	for _, row := range sheet.Rows {
		item, err := s.item(row)
		if err != nil {
			return nil, err
		}
		s.items = append(s.items, item)
	}
	s.warnings = s.doubts(known, key.rules)
	return s, nil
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
