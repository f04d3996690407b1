package plansheet

import (
	"errors"
	"fmt"
	"regexp"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/stochknap/skp/harness/internal/table"
)

// The widths of a column, in letters.
const (
	leastWidth = 10
	mostWidth  = 50
)

// workbookWriter fills the only sheet of a new workbook.
type workbookWriter struct {
	book   *excelize.File
	sheet  string
	styles map[string]int // by number format
}

// encodeWorkbook writes values and never a formula. The first row is the header.
func encodeWorkbook(sheet string, rows [][]table.Cell) ([]byte, error) {
	w := workbookWriter{book: excelize.NewFile(), sheet: sheet, styles: map[string]int{}}
	defer w.book.Close()
	if first := w.book.GetSheetName(0); w.book.SetSheetName(first, sheet) != nil {
		w.sheet = first // another program allowed a name that Excel does not
	}
	for column := range rows[0] {
		letters, err := excelize.ColumnNumberToName(column + 1)
		if err != nil {
			return nil, err
		}
		width := leastWidth
		for i, row := range rows {
			address := fmt.Sprint(letters, i+1)
			if err := w.set(address, row[column]); err != nil {
				return nil, fmt.Errorf("cell %s: %w", address, err)
			}
			width = max(width, utf8.RuneCountInString(row[column].Text)+2)
		}
		err = w.book.SetColWidth(w.sheet, letters, letters, float64(min(width, mostWidth)))
		if err != nil {
			return nil, err
		}
	}
	if err := w.markHeader(); err != nil {
		return nil, err
	}
	data, err := w.book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

// markHeader makes the first row bold, and keeps it in view.
func (w workbookWriter) markHeader() error {
	bold, err := w.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	frozen := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	return errors.Join(err, w.book.SetRowStyle(w.sheet, 1, 1, bold), w.book.SetPanes(w.sheet, frozen))
}

func (w workbookWriter) set(address string, cell table.Cell) error {
	switch cell.Kind {
	case table.NumberCell:
		return w.setNumber(address, cell.Number, cell.Format)
	case table.DurationCell:
		return w.setNumber(address, cell.Number, "[h]:mm:ss")
	case table.DateCell:
		if days, format, ok := serialDate(cell.Text); ok {
			return w.setNumber(address, days, format)
		}
	}
	return w.setText(address, cell.Text)
}

// serialDate returns a date as a workbook counts it. That count is irregular before March 1900.
func serialDate(text string) (days float64, format string, ok bool) {
	const daysBefore1970, firstRegularDay, millisecondsInDay = 25569, 61, 86_400_000
	layout, format := time.DateTime, "yyyy-mm-dd hh:mm:ss"
	if len(text) == len(time.DateOnly) {
		layout, format = time.DateOnly, "yyyy-mm-dd"
	}
	moment, err := time.Parse(layout, text)
	days = daysBefore1970 + float64(moment.UnixMilli())/millisecondsInDay
	return days, format, err == nil && days >= firstRegularDay
}

// escapeLike matches what a workbook would read as the escape of a character.
var escapeLike = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

func (w workbookWriter) setText(address, text string) error {
	if text == "" {
		return nil
	}
	if table.Unguarded(text) != text { // reading a plan would drop the user's own apostrophe
		text = table.Guarded(text)
	}
	text = escapeLike.ReplaceAllString(text, "_x005F_$1")
	if len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
		return fmt.Errorf("the text is longer than the %d letters that a workbook allows; "+
			"write a .csv file",
			excelize.TotalCellChars)
	}
	// With the text format, 007 stays text even after its cell is edited.
	return errors.Join(w.book.SetCellStr(w.sheet, address, text), w.setFormat(address, "@"))
}

func (w workbookWriter) setNumber(address string, x float64, format string) error {
	return errors.Join(w.book.SetCellFloat(w.sheet, address, x, -1, 64), w.setFormat(address, format))
}

func (w workbookWriter) setFormat(address, format string) (err error) {
	if format == "" {
		return nil
	}
	if w.styles[format] == 0 {
		w.styles[format], err = w.book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	}
	return errors.Join(err, w.book.SetCellStyle(w.sheet, address, address, w.styles[format]))
}
