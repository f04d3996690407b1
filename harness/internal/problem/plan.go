package problem

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
)

// This file gives a problem's items as columns, to which a plan adds its own.

// ItemColumns is the items of a problem as a sheet.
type ItemColumns struct {
	Columns    []model.PlanColumn
	Uses       map[string]input.ColumnUse // by input.ColumnName of the header
	NameHeader string                     // by input.ColumnName; "" if no column has names
	NamesFiles bool                       // some cell is a path from the folder of Path
	Path       string                     // of the file that has the items
	Sheet      *input.Sheet               // nil if the items are inline
}

// keepSheets gives the problem its sheet of items, and the paths of all the files that it needs.
func (r *reading) keepSheets(p *Problem) {
	p.Files = []string{r.File.Path}
	for _, sheet := range r.sheets {
		p.Files = append(p.Files, sheet.DiskPath())
	}
	for key, sheet := range r.loader.sheets {
		if slices.Contains(r.sheets, sheet.Sheet) {
			p.itemSheet, p.itemLink = sheet, key.model
		}
	}
}

// ItemColumns returns the user's own sheet without the columns of an earlier plan. Inline items
// get a column for each of their keys, so that the table reads back as the same items.
func (p *Problem) ItemColumns() ItemColumns {
	s := p.itemSheet
	if s == nil {
		return p.inlineColumns()
	}
	items := ItemColumns{Uses: map[string]input.ColumnUse{}, Path: s.DiskPath(), Sheet: s.Sheet}
	for path, column := range s.columns {
		items.Uses[s.Header[column]] = useOf(path)
		items.NamesFiles = items.NamesFiles || strings.HasSuffix(path, ".file")
		if path == "name" {
			items.NameHeader = s.Header[column]
		}
	}
	for column := range s.Width() {
		name := ""
		if column < len(s.Header) {
			name = s.Header[column]
		}
		if p.itemLink.refersTo(name) {
			items.Uses[name] = input.UsedAsNumbers
		}
		if !model.IsPlanColumn(s.Sheet, name) {
			cells := s.CopyColumn(column, items.Uses[name])
			items.Columns = append(items.Columns, model.PlanColumn{Header: s.Title(column), Cells: cells})
		}
	}
	return items
}

func useOf(path string) input.ColumnUse {
	if isTextColumn(path) {
		return input.UsedAsText
	}
	return input.UsedAsNumbers
}

func (p *Problem) inlineColumns() ItemColumns {
	items := ItemColumns{Uses: map[string]input.ColumnUse{}, NameHeader: "name"}
	cells := map[string][]table.Cell{} // by path
	set := func(item int, path string, value any) {
		if cells[path] == nil {
			cells[path] = make([]table.Cell, len(p.Names))
		}
		cells[path][item] = inlineCell(value)
	}
	if p.source != nil {
		items.Path = p.source.File.Path
		for i, item := range p.source.Tables("item") {
			for key, value := range item.Values() {
				nested, isTable := value.(map[string]any)
				if !isTable {
					set(i, key, value)
				}
				for parameter, value := range nested {
					set(i, key+"."+parameter, value)
				}
			}
		}
	}
	for i := range p.Names { // an item without a name gets one, so that the rows can be sorted
		set(i, "name", p.Names.Of(i))
	}
	for _, path := range slices.SortedFunc(maps.Keys(cells), inReadingOrder) {
		header := strings.ReplaceAll(strings.TrimPrefix(path, "weight."), ".", "_")
		items.Columns = append(items.Columns, model.PlanColumn{Header: header, Cells: cells[path]})
		items.Uses[header] = useOf(path)
		items.NamesFiles = items.NamesFiles || strings.HasSuffix(path, ".file")
	}
	return items
}

// inReadingOrder puts the name, the value and the weight first, each with its parameters.
func inReadingOrder(a, b string) int {
	rank := func(path string) []int {
		key, parameter, _ := strings.Cut(path, ".")
		fromLast := slices.Index([]string{"weight", "unit_value", "value", "name"}, key)
		return []int{-fromLast, slices.Index(distKeys, parameter)}
	}
	return cmp.Or(slices.Compare(rank(a), rank(b)), cmp.Compare(a, b))
}

// inlineCell writes a value of a problem file as a sheet has it, with | between a list's entries.
func inlineCell(value any) table.Cell {
	if list := reflect.ValueOf(value); list.Kind() == reflect.Slice {
		entries := make([]string, list.Len())
		for i := range entries {
			entries[i] = fmt.Sprint(list.Index(i))
		}
		return table.Cell{Text: strings.Join(entries, "|")}
	}
	text := fmt.Sprint(value)
	_, isText := value.(string)
	if x, err := strconv.ParseFloat(text, 64); err == nil && !isText {
		return table.Numeric(x)
	}
	return table.Cell{Text: text}
}
