package problem

import (
	"maps"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// "Mode", "shift" and "missing" are parameters, but also ordinary words: a sheet may have a mode of
// transport or a night shift. Such a column is a parameter only where the sheet shows that it is
// one. The same goes for a model's column that has an IsMeant.
var ambiguousParameters = []string{"mode", "shift", "missing"}

// parseWithAmbiguousColumns reads an items file, and returns it with the part of itemColumns that
// applies to it.
func parseWithAmbiguousColumns(
	file *input.SheetFile, key sheetKey, own ownHeaders, spec input.SheetSpec,
) (*input.Sheet, map[string]string, error) {
	paths := own.applyTo(key.model.columns())
	known := key.model.columns()
	maps.DeleteFunc(known, func(_, path string) bool {
		_, parameter, _ := strings.Cut(path, ".")
		return slices.Contains(ambiguousParameters, parameter) ||
			declaredColumn(sheetForms, path).IsMeant != nil
	})
	key.history.addColumns(known)
	known = own.applyTo(known)
	spec.IsHeader = func(names []string) bool {
		return len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return known[name] == "" })) >= 2
	}
	spec.Numeric = func(name string) bool {
		return known[name] != "" && !isTextColumn(known[name]) || key.model.refersTo(name) ||
			own.givesNumbers(name) || name != "" && name == key.history.estimate
	}
	sheet, err := file.Parse(spec)
	if err != nil {
		return nil, nil, err
	}

	parameters := map[string]string{}
	for column, name := range sheet.Header {
		path := paths[name]
		if path == "" || known[name] != "" {
			continue
		}
		if isMeant(sheet, paths, column, path, key.model) {
			parameters[name] = path
		}
	}
	if len(parameters) == 0 {
		return sheet, known, nil
	}

	// The cells of these columns also show which decimal mark the file uses, so it is read again.
	maps.Copy(known, parameters)
	header := sheet.Header
	spec.IsHeader = func(names []string) bool {
		return len(names) >= len(header) && slices.Equal(names[:len(header)], header)
	}
	sheet, err = file.Parse(spec)
	return sheet, known, err
}

// isMeant reports whether a column with an ambiguous header gives the path that the header names.
func isMeant(sheet *input.Sheet, paths map[string]string, column int, path string, link modelLink) bool {
	if declaredColumn(sheetForms, path).Key == "" {
		return isParameter(sheet, paths, column, path)
	}
	own := declaredColumn(link.forms(), path)
	nameColumn := slices.IndexFunc(sheet.Header, func(name string) bool { return paths[name] == "name" })
	return own.Key != "" && (own.IsMeant == nil || own.IsMeant(sheet, column, nameColumn))
}

// isParameter reports whether a column gives a path such as "weight.mode". A mode does if some
// row's distribution has one. A shift does if it holds only numbers, and one of them stands beside
// a distribution.
// "Missing" does if it says skip or refuse beside a file.
func isParameter(sheet *input.Sheet, paths map[string]string, column int, path string) bool {
	parent, key, _ := strings.Cut(path, ".")
	columnOf := func(path string) int {
		return slices.IndexFunc(sheet.Header, func(name string) bool { return paths[name] == path })
	}
	distColumn := columnOf(parent + ".dist")
	fixedColumn := columnOf(parent)
	if key == "mode" {
		return slices.ContainsFunc(sheet.Rows, func(row input.Row) bool { return hasMode(sheet.Cell(row, distColumn).Text) })
	}
	if key == "missing" {
		fileColumn := columnOf(parent + ".file")
		return slices.ContainsFunc(sheet.Rows, func(row input.Row) bool {
			return sheet.Cell(row, fileColumn).Text != "" && slices.Contains(missingPolicies, strings.ToLower(sheet.Cell(row, column).Text))
		})
	}
	used := false
	for _, row := range sheet.Rows {
		cell := sheet.Cell(row, column).Text
		if cell == "" {
			continue
		}
		if !input.LooksNumeric(cell) && sheet.Cell(row, column).Fault() == nil {
			return false
		}
		used = used || sheet.Cell(row, distColumn).Text != "" && sheet.Cell(row, fixedColumn).Text == ""
	}
	return used
}

// hasMode reports whether a name is that of a distribution with the key "mode".
func hasMode(name string) bool {
	name, err := input.Choose(name, distNames)
	return err == nil && slices.Contains(distForms[slices.Index(distNames, name)].keys, "mode")
}

// dropForeignMode removes the mode from a row's distribution if that has none, and likewise
// "missing" if it has no file.
func dropForeignMode(cells map[string]any) {
	name, _ := cells["dist"].(input.Cell)
	if cells["mode"] != nil && !hasMode(name.Text) {
		delete(cells, "mode")
	}
	if cells["file"] == nil {
		delete(cells, "missing")
	}
}

// isOnlyShift reports whether a row's cells give a shift and nothing else, unless it is the name
// "constant".
func isOnlyShift(cells map[string]any) bool {
	name, _ := cells["dist"].(input.Cell)
	return cells["shift"] != nil && (len(cells) == 1 || len(cells) == 2 && strings.EqualFold(name.Text, "constant"))
}
