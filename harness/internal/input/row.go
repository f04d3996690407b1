package input

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxRowCells is the most cells in a row. The CSV parser needs some fifty bytes for each, even an empty one.
const maxRowCells = 1_000_000

var errWideRow = fmt.Errorf("the row has more cells than the limit of %d", maxRowCells)

// Row is a line of a sheet, with its cells trimmed. They share one string, so that a file of tiny cells stays small.
type Row struct {
	Line  int
	text  string
	ends  []int32    // of each cell in text
	kinds []cellKind // nil in a CSV file
}

func newRow(line int, cells []string) Row {
	row := Row{Line: line, ends: make([]int32, len(cells))}
	length := 0
	for i := range cells {
		cells[i] = trim(cells[i])
		length += len(cells[i])
		row.ends[i] = int32(length)
	}
	row.text = strings.Join(cells, "")
	return row
}

// cell returns the text in a column, which is empty if the row is short or the column is −1.
func (r Row) cell(column int) string {
	switch {
	case column < 0 || column >= len(r.ends):
		return ""
	case column == 0:
		return r.text[:r.ends[0]]
	}
	return r.text[r.ends[column-1]:r.ends[column]]
}

func (r Row) cells() []string {
	cells := make([]string, len(r.ends))
	for column := range cells {
		cells[column] = r.cell(column)
	}
	return cells
}

func (r Row) kind(column int) cellKind {
	if column < 0 || column >= len(r.kinds) {
		return textCell
	}
	return r.kinds[column]
}

func (r Row) hasCell(matches func(text string) bool) bool {
	for column := range r.ends {
		if text := r.cell(column); text != "" && matches(text) {
			return true
		}
	}
	return false
}

func (r Row) hasQuantity() bool {
	return r.hasCell(LooksNumeric) || r.hasCell(LooksLikeDuration) || slices.Contains(r.kinds, uncomputedCell)
}

var summaryLabels = []string{"total", "totals", "grand total", "subtotal", "sum", "average", "mean"}

// IsSummary reports whether a row is labelled as a total or an average of the others.
func (r Row) IsSummary() bool { return r.hasCell(IsSummaryLabel) }

// StartsAsSummary reports whether that label is the first thing in the row.
func (r Row) StartsAsSummary() bool {
	first := slices.IndexFunc(r.ends, func(end int32) bool { return end > 0 })
	return IsSummaryLabel(r.cell(first))
}

// IsSummaryLabel reports whether a text is a word such as "total".
func IsSummaryLabel(text string) bool {
	return len(text) < 16 && slices.Contains(summaryLabels, strings.ToLower(strings.TrimSuffix(text, ":")))
}

// widthGuard feeds a text to the CSV parser, and fails before that has to hold a row far over the limit.
type widthGuard struct {
	text       string
	delimiter  string
	counted    int // the end of the part of the current row whose delimiters are counted
	delimiters int
	fed        int
}

func (g *widthGuard) startRow(offset int) {
	g.counted = offset
	g.delimiters = 0
}

// Read implements io.Reader. The parser asks for more only if all that it was fed belongs to the current row.
func (g *widthGuard) Read(buffer []byte) (int, error) {
	g.delimiters += strings.Count(g.text[g.counted:g.fed], g.delimiter)
	g.counted = g.fed
	if g.delimiters >= maxRowCells {
		return 0, errWideRow
	}
	if g.fed == len(g.text) {
		return 0, io.EOF
	}
	n := copy(buffer, g.text[g.fed:])
	g.fed += n
	return n, nil
}

// readRows returns the first rows that are not empty, up to a limit, and those before a fault if there is one.
func readRows(file File, text string, delimiter rune, limit int) (rows []Row, err error) {
	guard := &widthGuard{text: text, delimiter: string(delimiter)}
	reader := csv.NewReader(guard)
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = delimiter != '\t'
	reader.ReuseRecord = true
	for len(rows) != limit {
		start := int(reader.InputOffset())
		guard.startRow(start)
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if errors.Is(err, errWideRow) || len(cells) > maxRowCells {
			before := len(text) - len(strings.TrimLeft(text[start:], "\n"))
			return rows, wideRowError{Place{File: file.Path, Line: 1 + strings.Count(text[:before], "\n")}.Errorf("%v", errWideRow)}
		}
		if err != nil {
			return rows, file.Place().Errorf("%v", err)
		}
		line, _ := reader.FieldPos(0)
		// Lazy quoting lets a stray quote swallow the rows below it, or the cells beside it.
		raw := strings.Trim(text[start:reader.InputOffset()], "\n")
		if strings.Contains(raw, `"`) && misquoted(raw, delimiter) {
			return rows, Place{File: file.Path, Line: line}.Errorf("a quoted cell is not closed, or has text after its closing quote")
		}
		if row := newRow(line, cells); row.text != "" {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// wideRowError is the refusal of a row over the limit, which stands whichever delimiter the file has.
type wideRowError struct{ error }

func (e wideRowError) Unwrap() error { return e.error }

// misquoted checks a record that has quotes. It allows one inside an unquoted cell, as in 5" bolt.
func misquoted(raw string, delimiter rune) bool {
	strict := csv.NewReader(strings.NewReader(raw))
	strict.Comma, strict.TrimLeadingSpace = delimiter, delimiter != '\t'
	_, err := strict.Read()
	return errors.Is(err, csv.ErrQuote) || err != nil && strings.Contains(raw, "\n")
}

// trimAfterQuotes removes the spaces between a quoted cell and the separator after it, which the
// CSV parser would take for text. It runs before the separator is known.
func trimAfterQuotes(text string) string {
	const separators = ",;\t|\n"
	var trimmed strings.Builder
	for text != "" {
		if cell := strings.TrimLeft(text, " "); strings.HasPrefix(cell, `"`) {
			end := len(text) - len(cell) + quotedLength(cell)
			trimmed.WriteString(text[:end])
			text = text[end:]
			rest := strings.TrimLeft(text, " ")
			if rest == "" || strings.IndexByte(separators, rest[0]) >= 0 {
				text = rest
			}
		}
		end := strings.IndexAny(text, separators) + 1
		if end == 0 {
			end = len(text)
		}
		trimmed.WriteString(text[:end])
		text = text[end:]
	}
	return trimmed.String()
}

// quotedLength returns the length of the quoted cell that starts a text, where "" is a quote.
func quotedLength(text string) int {
	for i := 1; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return i + 1
		}
	}
	return len(text)
}
