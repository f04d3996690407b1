package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// cellKind is what a workbook knows about a cell beyond its text.
type cellKind uint8

const (
	textCell       cellKind = iota // as is every cell of a CSV file
	numberCell                     // whose text has a decimal point and no grouping, whatever the file's locale
	durationCell                   // whose text is h:mm:ss
	dateCell                       // a point in time, whose text is ISO 8601 with a space before any time
	errorCell                      // such as #DIV/0!
	uncomputedCell                 // a formula that was saved without its result
)

// storedCell is a workbook's cell as a row keeps it.
type storedCell struct {
	text string
	kind cellKind
}

// cellMarkup is the element c of a sheet's XML.
type cellMarkup struct {
	Name    string      `xml:"r,attr"`
	Type    string      `xml:"t,attr"`
	Style   int         `xml:"s,attr"`
	Formula *string     `xml:"f"`
	Value   *string     `xml:"v"`
	Inline  *textMarkup `xml:"is"`
}

// textMarkup is a text, perhaps in runs of different fonts. Guides to pronunciation are left out.
type textMarkup struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (m textMarkup) text() string { return unescapeText(m.Plain + strings.Join(m.Runs, "")) }

var escapedCharacters = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)

// unescapeText decodes the UTF-16 units that a workbook writes as _x000D_ and the like.
func unescapeText(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacters.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for digits := range strings.SplitSeq(run[2:len(run)-1], "__x") {
			unit, _ := strconv.ParseUint(digits, 16, 16) // the pattern has checked them
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

// cellContext is what the cells of all sheets refer to.
type cellContext struct {
	texts        []string
	formats      cellFormats
	calendar     calendar
	recalculates bool // the workbook asks for its formulas to be computed when it is opened
}

// interpret returns what a cell holds. An error means that the workbook is damaged.
func (c *cellContext) interpret(cell cellMarkup) (storedCell, error) {
	if cell.Inline != nil && (cell.Value == nil || cell.Type == "inlineStr") {
		return storedCell{text: cell.Inline.text()}, nil
	}
	stored := ""
	if cell.Value != nil {
		stored = strings.TrimSpace(*cell.Value)
	}
	switch {
	case c.lacksResult(cell, stored):
		return storedCell{"=" + unescapeText(*cell.Formula), uncomputedCell}, nil
	case stored == "":
		return storedCell{}, nil
	}
	switch cell.Type {
	case "s":
		index, err := strconv.Atoi(stored)
		if err != nil || index < 0 || index >= len(c.texts) {
			return storedCell{}, errors.New("its text is missing")
		}
		return storedCell{text: c.texts[index]}, nil
	case "e":
		return storedCell{stored, errorCell}, nil
	case "b":
		truth, err := strconv.ParseBool(stored)
		return storedCell{text: strings.ToUpper(strconv.FormatBool(truth))}, err
	case "d":
		format, err := c.formats.of(cell.Style)
		return c.calendar.isoCell(stored, format), err
	case "", "n":
		return c.number(stored, cell.Style)
	}
	return storedCell{text: unescapeText(stored)}, nil
}

// lacksResult reports whether a cell is a formula that was never computed. A writer that computes
// nothing leaves the result out, or stores 0 and asks for the workbook to be recalculated.
func (c *cellContext) lacksResult(cell cellMarkup, stored string) bool {
	if cell.Formula == nil {
		return false
	}
	if stored == "" {
		emptyText := cell.Type == "str" && cell.Value != nil
		return !emptyText
	}
	x, err := strconv.ParseFloat(stored, 64)
	return c.recalculates && cmp.Or(cell.Type, "n") == "n" && err == nil && x == 0
}

func (c *cellContext) number(stored string, style int) (storedCell, error) {
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return storedCell{text: stored}, nil
	}
	format, err := c.formats.of(style)
	if format == plainFormat {
		return storedCell{strconv.FormatFloat(x, 'f', -1, 64), numberCell}, err
	}
	return c.calendar.cell(x, format), nil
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

// NumberOrTruth is Number for a column that may say yes or no: TRUE is 1 and FALSE is 0.
func (c Cell) NumberOrTruth() (float64, error) {
	switch strings.ToUpper(c.Text) {
	case "TRUE":
		return 1, nil
	case "FALSE":
		return 0, nil
	}
	return c.Number()
}
