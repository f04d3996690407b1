package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// ruleColumns are the rules that a sheet can hold. A sheet may use the same words for notes, such as the equipment
// that an item requires, so each is a rule only where the sheet shows that it is one.
var ruleColumns = []string{"min_count", "requires", "excludes"}

// rulesLink is what reading a sheet of items needs to know about the problem's rules.
type rulesLink struct {
	allowed bool   // the model takes rules and supplies
	summed  string // the columns that constraints name, one a line
}

func rulesLinkOf(t *input.Table) rulesLink {
	link := rulesLink{allowed: true} // a sweep may supply the model later
	written, _ := t.Raw("model").(string)
	name, err := input.Choose(written, modelNames)
	if err == nil {
		link.allowed = slices.Contains(listedModels[slices.Index(modelNames, name)].Keys, "constraint")
	}
	for _, constraint := range t.Tables("constraint") {
		link.summed += input.ColumnName(constraint.TextOr("column", "")) + "\n"
	}
	return link
}

// sums reports whether a constraint takes its coefficients from a column.
func (r rulesLink) sums(column string) bool {
	return column != "" && slices.Contains(strings.Split(r.summed, "\n"), column)
}

// holdsRule reports whether any cell of one of the ruleColumns is meant as a rule. If so, all of them must be
// readable, since a plan that follows only some of the rules would be wrong without showing it.
func holdsRule(sheet *input.Sheet, column int) bool {
	cells := cellsOf(sheet, column)
	if len(cells) == 0 { // nothing is lost by reading it
		return true
	}
	if sheet.Header[column] == "min_count" {
		return slices.ContainsFunc(sheet.Rows, func(row input.Row) bool {
			count, err := sheet.Cell(row, column).Number()
			return err == nil && count >= 0 && count == math.Floor(count)
		})
	}
	return namesItems(sheet, column)
}

// namesItems reports whether any cell of a column refers to the item of another row, rightly spelt or not.
func namesItems(sheet *input.Sheet, column int) bool {
	nameColumn := slices.Index(sheet.Header, "name")
	var names []string
	known := map[string]bool{}
	for _, name := range cellsOf(sheet, nameColumn) {
		names = append(names, model.FoldName(name))
		known[model.FoldName(name)] = true
	}
	isName := func(word string) bool { return known[word] }

	var words []string
	for _, row := range sheet.Rows {
		own := model.FoldName(sheet.Cell(row, nameColumn).Text)
		for _, listed := range model.NamesInCell(sheet.Cell(row, column).Text, isName) {
			parts := strings.FieldsFunc(listed, func(r rune) bool { return r == ',' || r == ';' }) // the wrong separators
			for _, word := range slices.Compact(append(parts, listed)) {
				if model.FoldName(word) != own {
					words = append(words, model.FoldName(word))
				}
			}
		}
	}
	if slices.ContainsFunc(words, isName) || slices.ContainsFunc(words, isPosition) {
		return true
	}
	const wordsTried = 20 // each is compared with every name, which is slow
	return slices.ContainsFunc(words[:min(len(words), wordsTried)], func(word string) bool { return isMisspelling(word, names) })
}

// isMisspelling reports whether a word is near one of the names. A short code, such as that of a room, is near
// every short name, so it must also begin with the name.
func isMisspelling(word string, names []string) bool {
	const longestCode = 3
	nearest, near := input.Nearest(word, names)
	return near && (len(word) > longestCode || strings.HasPrefix(word, nearest))
}

// isPosition reports whether a word refers to an item by its number, as "#3" does.
func isPosition(word string) bool {
	digits, marked := strings.CutPrefix(word, "#")
	return marked && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// cellsOf returns the cells of a column that are not empty.
func cellsOf(sheet *input.Sheet, column int) []string {
	var cells []string
	for _, row := range sheet.Rows {
		text := sheet.Cell(row, column).Text
		if text != "" {
			cells = append(cells, text)
		}
	}
	return cells
}

// fillConstraints returns the problem with a model.Column in place of each column's name in a constraint.
func (s *itemSheet) fillConstraints(t *input.Table) *input.Table {
	filled := t
	for i, constraint := range t.Tables("constraint") {
		if !constraint.Has("column") {
			continue
		}
		column := s.readColumn(constraint)
		if t.Err() != nil {
			return t
		}
		path := fmt.Sprintf("constraint.%d.column", i+1)
		if t.IsTable("constraint") {
			path = "constraint.column"
		}
		filled = filled.With(path, column, func() input.Place { return constraint.Place("column") })
	}
	return filled
}

func (s *itemSheet) readColumn(constraint *input.Table) model.Column {
	name := constraint.Text("column")
	column, err := s.Column(input.ColumnName(name))
	if err != nil {
		constraint.Fail(err)
		return model.Column{}
	}
	if column < 0 || s.Header[column] == "" {
		constraint.Failf("column", "%s has no column %s; %s", s.File.Path, input.Excerpt(name), input.Hint(input.ColumnName(name), s.Header))
		return model.Column{}
	}
	numbers := make([]float64, len(s.Rows))
	for i, row := range s.Rows {
		cell := s.Cell(row, column)
		if cell.Text == "" {
			continue
		}
		numbers[i], err = cell.Number()
		if err != nil {
			constraint.Fail(s.Place(row.Line, column).Errorf("%v", err))
			return model.Column{}
		}
	}
	return model.Column{Name: name, Numbers: numbers}
}
