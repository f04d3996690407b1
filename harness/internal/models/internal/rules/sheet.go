package rules

import (
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// SheetForm returns how a sheet of items gives supplies and rules. With any of singleKeys in the
// problem there is one copy of each item, whatever the sheet leaves unsaid.
func SheetForm(singleKeys ...string) *model.SheetForm {
	supplyKeys := append([]string{"max_count"}, singleKeys...)
	return &model.SheetForm{
		Columns:     columns,
		Hints:       hints,
		References:  []model.ColumnReference{{List: "constraint", Key: "column"}},
		WarningKeys: supplyKeys,
		Warning: func(problem *input.Table, hasColumn func(string) bool) string {
			// Even an empty column shows that an unlimited supply is meant.
			if hasColumn("max_count") || slices.ContainsFunc(supplyKeys, problem.Has) {
				return ""
			}
			return "has no column max_count, so any number of copies of each item may be taken; " +
				"for one of each, write max_count = 1 in the problem file"
		},
	}
}

// SupplyForm is SheetForm for a model that has supplies but no rules.
func SupplyForm() *model.SheetForm {
	form := SheetForm()
	form.Columns = []model.SheetColumn{supplyColumn}
	form.Hints = []model.ColumnHint{supplyHint}
	form.References = nil
	return form
}

var (
	supplyColumn = model.SheetColumn{
		Key: "max_count", Aliases: []string{"maxcount"}, RefuseMisspelt: true,
	}
	supplyHint = model.ColumnHint{
		Headers: "quantity qty count copies supply stock available units number limit demand " +
			"waiting maxqty maxquantity",
		Advice: `if it is the number of copies available, name it "max_count"`,
	}
)

const (
	onlyWithRules = "only the static-* and multiple-* models take rules"
	onlyIfNames   = "it is a rule only if it names other items of this sheet, separated by |"
	onlyIfCounts  = "it is a rule only if it holds whole numbers, so write 1 to force an item in"
)

// A sheet may use a rule's key for notes, such as the equipment that an item requires, so a column
// is a rule only if some cell shows that it is one. All of its cells must then be readable, since a
// plan that follows only some of the rules would be wrong without showing it.
var columns = []model.SheetColumn{
	supplyColumn,
	{Key: "min_count", IsMeant: holdsCounts, IfNotMeant: onlyIfCounts, IfOtherModel: onlyWithRules},
	linkColumn("requires"),
	linkColumn("excludes"),
}

func linkColumn(key string) model.SheetColumn {
	return model.SheetColumn{
		Key: key, Text: true,
		IsMeant: holdsLinks, IfNotMeant: onlyIfNames, IfOtherModel: onlyWithRules,
	}
}

var hints = []model.ColumnHint{
	supplyHint,
	{
		Headers: "mandatory required must musthave mustdo musttake mustinclude compulsory forced " +
			"obligatory essential minimumcount mincount minqty",
		Advice: `to force an item in, give it a 1 in a column "min_count"`,
	},
	{
		Headers: "require needs depends dependson dependency dependencies prerequisite " +
			"prerequisites",
		Advice: `if it names other items that must be taken too, name it "requires"`,
	},
	{
		Headers: "exclude conflicts conflictswith incompatible incompatiblewith notwith",
		Advice:  `if it names items that may not be taken with this one, name it "excludes"`,
	},
}

// holdsCounts reports whether a column has a count in it, or is empty and so does no harm.
func holdsCounts(sheet *input.Sheet, column, _ int) bool {
	isCount := func(row input.Row) bool {
		count, err := sheet.Cell(row, column).Number()
		return err == nil && count >= 0 && count == math.Floor(count)
	}
	return len(cellsOf(sheet, column)) == 0 || slices.ContainsFunc(sheet.Rows, isCount)
}

// holdsLinks reports whether a column refers to other items, or is empty and so does no harm.
func holdsLinks(sheet *input.Sheet, column, nameColumn int) bool {
	return len(cellsOf(sheet, column)) == 0 || namesItems(sheet, column, nameColumn)
}

// namesItems reports whether any cell of a column refers to the item of another row, rightly spelt
// or not.
func namesItems(sheet *input.Sheet, column, nameColumn int) bool {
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
			// People also separate names with commas and semicolons, which a rule does not take.
			parts := strings.FieldsFunc(listed, func(r rune) bool { return r == ',' || r == ';' })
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
	return slices.ContainsFunc(words[:min(len(words), wordsTried)], func(word string) bool {
		return isMisspelling(word, names)
	})
}

// isMisspelling reports whether a word is near one of the names. A short code, such as that of a
// room, is near every short name, so it must also begin with the name.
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
