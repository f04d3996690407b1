package input

import (
	"regexp"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/table"
)

// This file copies a sheet's cells into a plan, and undoes what writing a plan did to them.

// PlanCountColumn is the header that shows a sheet to be a plan that skp wrote.
const PlanCountColumn = "plan_count"

// IsPlan reports whether the sheet has that column.
func (s *Sheet) IsPlan() bool { return slices.Contains(s.Header, PlanCountColumn) }

// unguard removes the apostrophes that keep a plan's texts from becoming formulas or numbers. In
// any other sheet, an apostrophe is the user's own.
func (s *Sheet) unguard() {
	if !s.IsPlan() {
		return
	}
	unguarded := func(row Row) Row {
		cells := row.cells()
		for i := range cells {
			cells[i] = table.Unguarded(cells[i])
		}
		plain := newRow(row.Line, cells)
		plain.kinds = row.kinds
		return plain
	}
	s.titles = unguarded(s.titles)
	for i := range s.Header {
		s.Header[i] = ColumnName(s.Title(i))
	}
	s.Rows = slices.Clone(s.Rows) // a workbook's rows are shared
	for i, row := range s.Rows {
		s.Rows[i] = unguarded(row)
	}
}

// DiskPath returns the path of the sheet's file, without the name of a workbook's sheet.
func (s *Sheet) DiskPath() string {
	if !s.inWorkbook {
		return s.File.Path
	}
	return strings.TrimSuffix(s.File.Path, "#"+strings.ReplaceAll(s.Tab, "/", "_"))
}

// Width returns the number of columns, with those to the right of the header that are not empty.
func (s *Sheet) Width() int {
	if past := s.FilledPastHeader(); len(past) > 0 {
		return past[len(past)-1] + 1
	}
	return len(s.Header)
}

// Notation returns the delimiter and the decimal mark with which a CSV file reads like the sheet.
func (s *Sheet) Notation() (delimiter rune, decimal string) {
	f := s.format
	impliesComma := f.decimals == "" && f.groups != "," && (f.delimiter == ';' || f.groups == ".")
	decimal = "."
	if f.declared == "," || f.declared == "" && (f.decimals == "," || impliesComma) {
		decimal = ","
	}
	switch {
	case f.delimiter != 0:
		return f.delimiter, decimal
	case decimal == ",":
		return ';', decimal
	}
	return ',', decimal
}

// ColumnUse is what a problem reads from a column.
type ColumnUse int

// The uses of a column.
const (
	Unused ColumnUse = iota
	UsedAsText
	UsedAsNumbers
)

var (
	// code matches what a spreadsheet would spoil as a number, such as 007, +4420, 12E3 or a long id.
	code        = regexp.MustCompile(`^[-+]?0\d|^\+|\d[eE]|\d{16}`)
	writtenDate = regexp.MustCompile(`^(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})([ T][\d:.]+Z?)?$`)
)

// CopyColumn returns a column's cell in each row. A workbook's cells keep their types. Text becomes
// a number if the problem reads it as one, or in an unused CSV column that holds no codes.
func (s *Sheet) CopyColumn(column int, use ColumnUse) []table.Cell {
	isCode := func(row Row) bool {
		return LooksNumeric(row.cell(column)) && code.MatchString(row.cell(column))
	}
	quantities := use == UsedAsNumbers ||
		use == Unused && !s.inWorkbook && !slices.ContainsFunc(s.Rows, isCode)
	cells := make([]table.Cell, len(s.Rows))
	for i, row := range s.Rows {
		cells[i] = s.Cell(row, column).copied(quantities)
	}
	return cells
}

func (c Cell) copied(mayBeQuantity bool) table.Cell {
	switch c.kind {
	case numberCell:
		x, _ := c.Number() // the workbook's reader wrote the text from a number
		return table.Numeric(x)
	case dateCell:
		return table.Cell{Kind: table.DateCell, Text: c.Text}
	case durationCell:
		if written, ok := parseClock(c.Text); ok {
			days := written.seconds / secondsIn["days"]
			return table.Cell{Kind: table.DurationCell, Text: c.Text, Number: days}
		}
	}
	if !mayBeQuantity {
		return table.Cell{Text: c.Text}
	}
	if LooksLikeDuration(c.Text) || writtenDate.MatchString(c.Text) {
		return table.Cell{Kind: table.LiteralCell, Text: c.Text}
	}
	x, err := c.Number()
	if err != nil {
		return table.Cell{Text: c.Text}
	}
	cell := table.Numeric(x)
	if n, _ := parseNumeral(c.Text); !strings.HasPrefix(c.Text, "=") {
		cell.Text, cell.Format = c.Text, n.workbookFormat()
	}
	return cell
}

// workbookFormat shows a number with the currency, the percent sign and the decimals of the text.
func (n numeral) workbookFormat() string {
	_, decimals, _ := strings.Cut(n.digits, ".")
	ordinary := n.currency == "" && !n.percent && n.group == "" && !strings.HasSuffix(decimals, "0")
	if ordinary || n.unsure != "" || strings.ContainsAny(n.digits, "eE") {
		return ""
	}
	format := "0"
	if n.group != "" {
		format = "#,##0"
	}
	if decimals != "" {
		format += "." + strings.Repeat("0", len(decimals))
	}
	if n.percent {
		format += "%"
	}
	if n.currency != "" {
		format = `"` + n.currency + `"` + format
	}
	return format
}
