package input

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// cellKind is what a workbook knows about a cell beyond its text.
type cellKind uint8

const (
	textCell       cellKind = iota // as is every cell of a CSV file
	numberCell                     // whose text has a decimal point and no grouping, whatever the file's locale
	durationCell                   // whose text is h:mm:ss
	dateCell                       // a point in time, which is no quantity
	errorCell                      // such as #DIV/0!
	uncomputedCell                 // a formula that was saved without its result
)

// interpret returns the text and the kind of a cell, given the value that the workbook stores for it.
func (r *worksheetReader) interpret(cell cellMarkup, stored string) (string, cellKind) {
	emptyTextResult := cell.Type == "str" && cell.Value != nil
	switch {
	case cell.Formula != nil && stored == "" && !emptyTextResult:
		return "=" + *cell.Formula, uncomputedCell
	case cell.Type == "e":
		return stored, errorCell
	case cell.Type == "b":
		return strings.ToUpper(strconv.FormatBool(stored == "1")), textCell
	case cell.Type != "" && cell.Type != "n":
		return stored, textCell
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return stored, textCell
	}
	switch r.formatOf(cell.Style) {
	case durationCell:
		return formatDays(x), durationCell
	case dateCell:
		return r.formatDate(x), dateCell
	}
	return strconv.FormatFloat(x, 'f', -1, 64), numberCell
}

func (r *worksheetReader) formatDate(serial float64) string {
	settings := r.source.WorkBook.WorkbookPr
	date, err := excelize.ExcelDateToTime(serial, settings != nil && settings.Date1904)
	if err != nil {
		return fmt.Sprintf("day %g", serial)
	}
	return strings.TrimSuffix(date.Format("2006-01-02 15:04:05"), " 00:00:00")
}

// formatOf returns what a style's number format makes of a number: a duration, a date or just that number.
func (r *worksheetReader) formatOf(styleID int) cellKind {
	kind, known := r.formats[styleID]
	if known {
		return kind
	}
	style, err := r.source.GetStyle(styleID)
	switch {
	case err != nil: // a workbook need not have styles
		kind = numberCell
	case style.CustomNumFmt != nil:
		kind = customFormatKind(*style.CustomNumFmt)
	default:
		kind = builtInFormatKind(style.NumFmt)
	}
	r.formats[styleID] = kind
	return kind
}

// builtInFormatKind goes by the numbers that the file format gives its standard formats.
func builtInFormatKind(id int) cellKind {
	within := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case within(18, 21) || within(32, 33) || within(45, 47):
		return durationCell
	case within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81):
		return dateCell
	}
	return numberCell
}

var (
	elapsedTime = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// formatLiterals are the parts of a number format whose letters stand for no part of a date: 0 "days", [Red].
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm`)
)

func customFormatKind(code string) cellKind {
	code = elapsedTime.ReplaceAllString(strings.ToLower(code), "h")
	code = formatLiterals.ReplaceAllString(code, "")
	switch {
	case strings.ContainsAny(code, "yd"):
		return dateCell
	case strings.ContainsAny(code, "hs"):
		return durationCell
	case strings.Contains(code, "m"): // months, without hours or seconds beside it
		return dateCell
	}
	return numberCell
}

// Fault says why a workbook's cell has no value, or returns nil.
func (c Cell) Fault() error {
	switch c.kind {
	case uncomputedCell:
		return fmt.Errorf("the formula %v has no stored result; open the workbook in a spreadsheet program and save it", c)
	case errorCell:
		return fmt.Errorf("the cell holds the error %s", c.Text)
	}
	return nil
}
