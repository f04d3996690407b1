package plansheet

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/table"
)

// IsSheet reports whether a path names a CSV file, a workbook or one of its sheets.
func IsSheet(path string) bool {
	file := input.File{Path: path}
	return slices.Contains(Extensions, file.Extension()) || file.Extension() == ".tsv" ||
		strings.Contains(strings.ToLower(path), ".xlsx#")
}

// IsPlan reports whether a file is a plan that Encode wrote, perhaps edited since.
func IsPlan(path string) bool {
	_, err := parse(path, input.SheetSpec{
		IsHeader: func(names []string) bool { return slices.Contains(names, input.PlanCountColumn) },
		Numeric:  func(string) bool { return false },
	})
	return err == nil
}

func parse(path string, spec input.SheetSpec) (*input.Sheet, error) {
	file, err := input.File{}.OpenSheet(path)
	if err != nil {
		return nil, err
	}
	spec.MaxRows, spec.RowsAre = 2*model.MaxItems, "the rows of a plan" // with room for notes
	return file.Parse(spec)
}

// reader matches the rows of a plan with the items of a problem.
type reader struct {
	*input.Sheet
	items  problem.ItemColumns
	counts *model.NamedCounts

	// These tell apart the rows that their names do not. They are nil until one such row is met.
	contents  []string         // of each row of the plan
	byContent map[string][]int // the items
}

// newReader opens a sheet. Wanted says in words what isHeader looks for.
func newReader(
	path string, p *problem.Problem, wanted string, isHeader func(names []string) bool,
) (r *reader, err error) {
	r = &reader{items: p.ItemColumns(), counts: p.NewNamedCounts()}
	r.Sheet, err = parse(path, input.SheetSpec{
		IsHeader: isHeader, Wanted: wanted, Unit: p.Unit,
		Numeric: func(name string) bool { return r.items.Uses[name] == input.UsedAsNumbers },
	})
	return r, err
}

// ReadCounts returns the count that a sheet gives each of a problem's items, and the doubts about
// the sheet. The rows may be in any order. An item without a row or a count is not taken.
func ReadCounts(path string, p *problem.Problem) (counts []int, doubts []error, err error) {
	r, err := newReader(path, p, `the column "`+input.PlanCountColumn+`", or "name" and "count"`,
		func(names []string) bool {
			return slices.Contains(names, input.PlanCountColumn) ||
				len(names) > 1 && slices.Contains(names, "count")
		})
	if err != nil {
		return nil, nil, err
	}
	header := "count"
	if r.IsPlan() {
		header = input.PlanCountColumn
	}
	column, err := r.Column(header)
	if err != nil {
		return nil, nil, err
	}
	for i, row := range r.Rows {
		if err := r.take(i, r.Cell(row, column)); err != nil {
			return nil, nil, r.Place(row.Line, column).Errorf("%v", err)
		}
	}
	return r.counts.Counts, r.Doubts, nil
}

// take gives the count of a row to its item.
func (r *reader) take(row int, cell input.Cell) error {
	if cell.Text == "" {
		return nil
	}
	count, err := cell.NumberOrTruth()
	if err != nil {
		return err
	}
	return r.takeCount(row, count)
}

func (r *reader) takeCount(row int, count float64) error {
	name := r.name(r.Rows[row])
	items := r.counts.Named(name)
	if len(items) > 1 || name == "" {
		items = r.equalItems(row)
	}
	switch {
	case items != nil:
		return r.counts.SetAny(items, count)
	case count == 0 || r.counts.Named(name) == nil && r.Rows[row].StartsAsSummary():
		return nil
	case name == "":
		return errors.New("the row has no name, and no item has the same cells; " +
			`give the items a column "name"`)
	}
	return r.counts.Set(name, count) // which says what is wrong with the name
}

// name returns what a row calls its item, or "".
func (r *reader) name(row input.Row) string {
	text := func(header string) string {
		if header == "" {
			return ""
		}
		return r.Cell(row, slices.Index(r.Header, header)).Text
	}
	name := text(r.items.NameHeader)
	if r.IsPlan() && (r.items.NameHeader == "" || slices.Contains(r.Header, r.items.NameHeader)) {
		return name
	}
	// The user's own list, or the table of --format csv, which guards names and numbers the items.
	for _, written := range []string{name, text("name"), text("item")} {
		for _, meant := range []string{written, table.Unguarded(written)} {
			if r.counts.Named(meant) != nil {
				return meant
			}
		}
		if name == "" {
			name = written
		}
	}
	if numbered := "item " + text("item"); text("name") == "" && r.counts.Named(numbered) != nil {
		return numbered
	}
	return name
}

// equalItems returns the items whose rows have the same cells as one of the plan.
func (r *reader) equalItems(row int) []int {
	if r.contents == nil {
		r.contents = make([]string, len(r.Rows))
		ofItems := make([]string, len(r.counts.Counts))
		for _, column := range r.items.Columns {
			name := input.ColumnName(column.Header)
			if position := slices.Index(r.Header, name); position >= 0 && name != "" {
				appendContents(ofItems, column.Cells)
				appendContents(r.contents, r.CopyColumn(position, r.items.Uses[name]))
			} else if r.items.Uses[name] != input.Unused {
				return nil // the plan lacks a column in which the items may differ
			}
		}
		r.byContent = map[string][]int{}
		for i, content := range ofItems {
			r.byContent[content] = append(r.byContent[content], i)
		}
	}
	return r.byContent[r.contents[row]]
}

// appendContents adds a cell to each row's text, in a form that CSV files and workbooks share.
func appendContents(contents []string, cells []table.Cell) {
	for i, cell := range cells {
		if cell.Kind == table.NumberCell {
			cell.Text = strconv.FormatFloat(cell.Number, 'g', 15, 64) // all that a spreadsheet keeps
		}
		contents[i] += cell.Text + "\x00"
	}
}
