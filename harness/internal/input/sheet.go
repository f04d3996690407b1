package input

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// headerSearch is how many rows may stand above the header.
const headerSearch = 50

// maxHeaderBytes is the length past which a cell is prose and not a name, so that it is not worth splitting into words.
const maxHeaderBytes = 1 << 16

// Sheet is a CSV file or a sheet of a workbook below its header, without empty rows.
type Sheet struct {
	File       File     // ends in #SHEET in a workbook
	Tab        string   // the name of the sheet in a workbook; "" for CSV
	Header     []string // by ColumnName
	HeaderLine int
	TitleRows  int // that stand above the header
	Rows       []Row
	Doubts     []error // warnings that its cells may not mean what they are read as
	format     numberFormat
	titles     Row // the header as it is written

	inWorkbook  bool
	firstColumn int // of the workbook, from 0, that is column 0 here
}

// ColumnName returns the form in which headers are compared: lower case, with _ for spaces and hyphens.
func ColumnName(header string) string {
	if len(header) > maxHeaderBytes {
		return header
	}
	words := strings.FieldsFunc(strings.ToLower(trim(header)), func(r rune) bool { return unicode.IsSpace(r) || r == '-' || r == '_' })
	return strings.Join(words, "_")
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// SheetSpec says what to look for in a file.
type SheetSpec struct {
	IsHeader func(names []string) bool
	Wanted   string // what a header must have, for the message if there is none
	// Numeric picks the columns whose cells are numbers. They show which decimal mark the file uses.
	Numeric    func(name string) bool
	NoGrouping bool   // the numbers came from a program, so a lone mark is a decimal mark
	MaxRows    int    // below the header
	RowsAre    string // what to call them when there are too many
	Headless   bool   // a single column of numbers needs no header
	Decimal    string // "." or ","; "" to find out
	Unit       string // one of Units, in which durations are read; "" to refuse them
}

// ParseSheet finds the delimiter and the header of a CSV file's text.
func ParseSheet(file File, text string, spec SheetSpec) (*Sheet, error) {
	if strings.Contains(text, `" `) {
		text = trimAfterQuotes(text)
	}
	var best *Sheet
	for _, delimiter := range ";\t,|" { // a single column is read with the first, which keeps decimal commas whole
		rows, err := readRows(file, text, delimiter, headerSearch)
		if _, wide := errors.AsType[wideRowError](err); wide { // any other fault may come from the wrong delimiter
			return nil, err
		}
		s := &Sheet{File: file, format: numberFormat{file: file, delimiter: delimiter}}
		s.findHeader(rows, spec)
		if s.Header != nil && (best == nil || len(s.Header) > len(best.Header)) {
			best = s
		}
	}
	if best == nil {
		return nil, file.Place().Errorf("has no header row with %s; it starts with %s", spec.Wanted, Excerpt(strings.TrimSpace(text)))
	}
	rows, err := readRows(file, text, best.format.delimiter, headerSearch+spec.MaxRows+1)
	if err != nil {
		return nil, err
	}
	return best, best.fill(rows, spec)
}

// findHeader sets the header, if one of the rows is one. A title can look like a header, so the last above the numbers counts.
func (s *Sheet) findHeader(rows []Row, spec SheetSpec) {
	for above, row := range rows {
		names := row.cells()
		for i := range names {
			names[i] = ColumnName(names[i])
		}
		// In a problem without a unit, a time is more likely part of a title, unless it stands alone below a header.
		timesAreData := spec.Unit != "" || s.Header != nil && len(names) == 1
		isData := row.hasCell(LooksNumeric) || timesAreData && row.hasCell(LooksLikeDuration) ||
			s.Header != nil && slices.Contains(row.kinds, uncomputedCell)
		if isData && (s.Header != nil || spec.Headless) {
			if s.Header == nil && len(names) == 1 {
				s.Header = []string{""}
			}
			return
		}
		if spec.IsHeader(names) && !slices.Contains(row.kinds, errorCell) {
			s.Header = names
			s.HeaderLine = row.Line
			s.TitleRows = above
			s.titles = row
		}
	}
}

// fill takes the rows below the header.
func (s *Sheet) fill(rows []Row, spec SheetSpec) error {
	s.Rows = rows[slices.IndexFunc(rows, func(r Row) bool { return r.Line == s.HeaderLine })+1:]
	if len(s.Rows) > spec.MaxRows {
		return s.File.Place().Errorf("has too many rows: the limit on %s is %d", spec.RowsAre, spec.MaxRows)
	}
	for s.Header[len(s.Header)-1] == "" && len(s.Header) > 1 {
		s.Header = s.Header[:len(s.Header)-1]
	}
	s.unguard()
	if len(s.Header) == 1 {
		s.format.delimiter = 0
	}
	var numeric []int
	for i, name := range s.Header {
		if spec.Numeric(name) {
			numeric = append(numeric, i)
		}
	}
	s.format.declared, s.format.ungrouped = spec.Decimal, spec.NoGrouping
	s.format.unit = spec.Unit
	if err := s.dropRepeatedHeaders(spec); err != nil {
		return err
	}
	if err := s.checkWidths(numeric); err != nil {
		return err
	}
	for _, row := range s.Rows {
		for _, i := range numeric {
			if row.kind(i) == textCell {
				s.format.observe(row.cell(i))
			}
		}
	}
	for _, i := range numeric {
		if doubt := s.doubtOfHours(i); doubt != nil {
			s.Doubts = append(s.Doubts, doubt)
			break
		}
	}
	for _, i := range numeric {
		if doubt := s.doubtOfDays(i); doubt != nil {
			s.Doubts = append(s.Doubts, doubt)
		}
	}
	return nil
}

// Column returns the position of a column, or −1. It is an error for two to share the name.
func (s *Sheet) Column(name string) (int, error) {
	i := slices.Index(s.Header, name)
	if i >= 0 && slices.Contains(s.Header[i+1:], name) {
		return i, s.Place(s.HeaderLine, i).Errorf("two columns have this name")
	}
	return i, nil
}

// Title returns a column's header as it is written.
func (s *Sheet) Title(column int) string { return s.titles.cell(column) }

// Cell returns a row's cell, which is empty if the row is short or the column is −1.
func (s *Sheet) Cell(row Row, column int) Cell {
	return Cell{Text: row.cell(column), format: &s.format, kind: row.kind(column)}
}

// Position returns a column's letters in a workbook, and its number from 1 in a CSV file.
func (s *Sheet) Position(column int) string {
	if !s.inWorkbook {
		return strconv.Itoa(column + 1)
	}
	letters, _ := excelize.ColumnNumberToName(s.firstColumn + column + 1) // the column exists, so it has a name
	return letters
}

// FilledPastHeader returns the columns to the right of the header that are not empty.
func (s *Sheet) FilledPastHeader() []int {
	filled := map[int]bool{}
	for _, row := range s.Rows {
		for column := len(s.Header); column < len(row.ends); column++ {
			if row.cell(column) != "" {
				filled[column] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(filled))
}

// Place returns the place of a cell, or of the whole column for line 0.
func (s *Sheet) Place(line, column int) Place {
	if !s.inWorkbook {
		return Place{s.File.Path, line, columnLabel(column, s.Header[column])}
	}
	letters := s.Position(column)
	label := "column " + letters
	if line > 0 {
		label = fmt.Sprintf("cell %s%d", letters, line)
	}
	if s.Header[column] != "" {
		label += " (" + s.Header[column] + ")"
	}
	return Place{s.File.Path, line, label}
}

func columnLabel(column int, name string) string {
	if name == "" {
		return fmt.Sprintf("column %d", column+1)
	}
	return fmt.Sprintf("column %d (%s)", column+1, name)
}
