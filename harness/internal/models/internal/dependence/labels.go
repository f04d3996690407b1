package dependence

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// maxIgnoredNamed is the most ignored columns or rows that a warning lists.
const maxIgnoredNamed = 10

// itemLabels matches the labels along the edge of a sheet with the items, by name.
type itemLabels struct {
	names model.Names
	index map[string]int // by model.KindName
}

// newItemLabels returns the labels for the sheet at a key, or nil after a fault. Each item needs a
// name of its own.
func newItemLabels(r *model.Reading, key string, names model.Names) *itemLabels {
	labels := &itemLabels{names: names, index: map[string]int{}}
	for i, name := range names {
		label := model.KindName(name)
		earlier, repeated := labels.index[label]
		switch {
		case label == "":
			r.Items[i].Failf("", "needs a name, by which to find it in the sheet of %s", key)
			return nil
		case repeated:
			r.Items[i].Failf("name", "%s is also the name of item %d, "+
				"so the sheet of %s cannot tell them apart", input.Excerpt(name), earlier+1, key)
			return nil
		}
		labels.index[label] = i
	}
	return labels
}

// spec looks for a header that names some item, so that a missing one can be named in the error.
func (l *itemLabels) spec() input.SheetSpec {
	looseName := func(name string) string { return input.ColumnName(model.KindName(name)) }
	headers := map[string]bool{}
	for _, name := range l.names {
		headers[looseName(name)] = true
	}
	isItem := func(header string) bool { return headers[looseName(header)] }
	numberedItems := slices.ContainsFunc(l.names, input.LooksNumeric)
	return input.SheetSpec{
		Wanted:  "a column for each item's name, such as " + input.Excerpt(l.names[0]),
		Numeric: isItem,
		IsHeader: func(cells []string) bool {
			// A name beside numbers is a row of data, such as one of a workbook's sheet of items.
			return slices.ContainsFunc(cells, isItem) &&
				(numberedItems || !slices.ContainsFunc(cells, input.LooksNumeric))
		},
	}
}

// edge is the labels of a sheet's columns, or of its rows.
type edge struct {
	part   string // "column" or "row"
	labels []string
	place  func(position int) input.Place
}

// match returns the position of each item along an edge, and the positions that belong to no item.
// If items are missing, the error comes with the positions, in which theirs are -1.
func (l *itemLabels) match(sheet *input.Sheet, e edge) (positions, unused []int, err error) {
	positions = slices.Repeat([]int{-1}, len(l.names))
	spare := map[string]bool{}
	for position, label := range e.labels {
		item, isItem := l.index[model.KindName(label)]
		switch {
		case !isItem:
			unused = append(unused, position)
			spare[model.KindName(label)] = true
		case positions[item] >= 0:
			return nil, nil, e.place(position).Errorf("is the second %s for the item %s", e.part,
				input.Excerpt(l.names[item]))
		default:
			positions[item] = position
		}
	}
	missing := slices.Index(positions, -1)
	if missing < 0 {
		return positions, unused, nil
	}
	cause := fmt.Sprintf("has no %s for the item %s", e.part, input.Excerpt(l.names[missing]))
	nearest, near := input.Nearest(model.KindName(l.names[missing]),
		slices.Sorted(maps.Keys(spare)))
	if near {
		cause += fmt.Sprintf("; is it the %s %q?", e.part, nearest)
	}
	return positions, unused, sheet.File.Place().Errorf("%s", cause)
}

// columnsFrom returns the edge of a sheet's columns, without those before the first.
func columnsFrom(sheet *input.Sheet, first int) edge {
	e := edge{part: "column", place: func(position int) input.Place {
		return sheet.Place(sheet.HeaderLine, first+position)
	}}
	for column := first; column < len(sheet.Header); column++ {
		e.labels = append(e.labels, sheet.Title(column))
	}
	return e
}

// warnOfUnused gives one warning for the columns or rows that belong to no item.
func warnOfUnused(r *model.Reading, sheet *input.Sheet, e edge, unused []int) {
	var labels []string
	for _, position := range unused[:min(len(unused), maxIgnoredNamed)] {
		labels = append(labels, input.Excerpt(e.labels[position]))
	}
	listed := strings.Join(labels, ", ")
	if len(unused) > len(labels) {
		listed += fmt.Sprintf(" and %d more", len(unused)-len(labels))
	}
	if len(unused) == 1 {
		r.Warn(sheet.File.Place().Errorf("the %s %s is ignored, since no item has that name",
			e.part, listed))
	} else if len(unused) > 1 {
		r.Warn(sheet.File.Place().Errorf("the %ss %s are ignored, since no items have those names",
			e.part, listed))
	}
}
