package input

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// worksheet is a sheet's rows that are not empty, without the empty columns on their left.
type worksheet struct {
	name        string
	rows        []Row
	firstColumn int // from 0
	hidden      bool
	hiddenRows  map[int]bool // by line
}

// worksheetReader puts the elements of a sheet's XML into a grid. Rows and cells may come in any
// order, and one without an address follows the one before it.
type worksheetReader struct {
	book         *workbookReader
	grid         grid
	line, column int // of the latest cell, from 1
	hiddenRows   map[int]bool
	merged       []string // ranges such as A1:B2
	tables       []string // the ids of their links
}

func (r *workbookReader) read(entry sheetEntry) (worksheet, error) {
	part, found := r.parts[entry.Link]
	if !found {
		return worksheet{}, errors.New("its cells are missing")
	}
	reader := worksheetReader{
		book:       r,
		grid:       grid{rows: map[int][]storedCell{}, cells: &r.cells},
		hiddenRows: map[int]bool{},
	}
	err := reader.readElements(part)
	if err != nil {
		return worksheet{}, err
	}
	err = reader.dropTableTotals(part)
	if err != nil {
		return worksheet{}, err
	}
	err = reader.grid.fillMerged(reader.merged)
	if err != nil {
		return worksheet{}, err
	}
	sheet := worksheet{
		name:       entry.Name,
		rows:       reader.grid.takeRows(),
		hidden:     entry.State == "hidden" || entry.State == "veryHidden",
		hiddenRows: reader.hiddenRows,
	}
	sheet.dropLeftMargin()
	return sheet, nil
}

func (r *worksheetReader) readElements(part string) error {
	decoder, err := r.book.archive.decoder(part)
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		element, starts := token.(xml.StartElement)
		if !starts {
			continue
		}
		switch element.Name.Local {
		case "row":
			err = r.startRow(element)
		case "c":
			err = r.readCell(decoder, element)
		case "mergeCell":
			r.merged = append(r.merged, attribute(element, "ref"))
		case "tablePart":
			r.tables = append(r.tables, attribute(element, "id"))
		case "extLst", "AlternateContent", "controls", "oleObjects": // drawings have rows of their own
			err = decoder.Skip()
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func attribute(element xml.StartElement, name string) string {
	for _, candidate := range element.Attr {
		if candidate.Name.Local == name {
			return candidate.Value
		}
	}
	return ""
}

func (r *worksheetReader) startRow(element xml.StartElement) error {
	r.line++
	r.column = 0
	if number := attribute(element, "r"); number != "" && number != "0" {
		var err error
		r.line, err = strconv.Atoi(number)
		if err != nil {
			return fmt.Errorf("a row has the number %s", Excerpt(number))
		}
	}
	hidden, _ := strconv.ParseBool(attribute(element, "hidden")) // false if it is absent
	height, err := strconv.ParseFloat(attribute(element, "ht"), 64)
	if hidden || err == nil && height == 0 {
		r.hiddenRows[r.line] = true
	}
	return nil
}

func (r *worksheetReader) readCell(decoder *xml.Decoder, element xml.StartElement) error {
	var markup cellMarkup
	err := decoder.DecodeElement(&markup, &element)
	if err != nil {
		return err
	}
	r.column++
	if markup.Name != "" {
		r.column, r.line, _ = excelize.CellNameToCoordinates(markup.Name) // −1 for a bad name
	}
	if r.line < 1 || r.line > excelize.TotalRows || r.column < 1 || r.column > excelize.MaxColumns {
		return fmt.Errorf("the cell %s is outside the sheet", Excerpt(markup.Name))
	}
	cell, err := r.book.interpret(markup)
	if err == nil && cell.text == "" {
		return nil
	}
	if earlier := r.grid.at(r.line, r.column); err == nil && earlier.text != "" && earlier != cell {
		err = errors.New("it has two values")
	}
	if err != nil {
		name, _ := excelize.CoordinatesToCellName(r.column, r.line) // both are within the sheet
		return fmt.Errorf("cell %s: %w", name, err)
	}
	return r.grid.set(r.line, r.column, cell)
}

// dropTableTotals empties the rows that the sheet's tables declare to be their totals.
func (r *worksheetReader) dropTableTotals(part string) error {
	links, err := r.book.archive.relationships(part)
	if err != nil {
		return err
	}
	targets := map[string]string{}
	for _, link := range links {
		targets[link.ID] = link.Target
	}
	for _, id := range r.tables {
		var table struct {
			Range  string `xml:"ref,attr"`
			Totals int    `xml:"totalsRowCount,attr"`
		}
		err := r.book.archive.unmarshal(targets[id], &table)
		if err != nil {
			return fmt.Errorf("a table cannot be read: %w", err)
		}
		if table.Totals == 0 {
			continue
		}
		area, err := parseRange(table.Range)
		if err != nil {
			return err
		}
		row := r.grid.rows[area.bottom] // a table has at most one row of totals
		clear(row[min(area.left-1, len(row)):min(area.right, len(row))])
	}
	return nil
}

// dropLeftMargin removes the columns before the first that has anything in it.
func (s *worksheet) dropLeftMargin() {
	s.firstColumn = excelize.MaxColumns
	for _, row := range s.rows {
		s.firstColumn = min(s.firstColumn, slices.IndexFunc(row.ends, func(end int32) bool { return end > 0 }))
	}
	for i := range s.rows {
		s.rows[i].ends = s.rows[i].ends[s.firstColumn:]
		s.rows[i].kinds = s.rows[i].kinds[s.firstColumn:]
	}
}

// hiddenRowWarnings names the rows that are read though the author does not see them.
func (s worksheet) hiddenRowWarnings(sheet *Sheet) []error {
	const mostNamed = 5
	var lines []string
	for _, row := range sheet.Rows {
		if s.hiddenRows[row.Line] {
			lines = append(lines, strconv.Itoa(row.Line))
		}
	}
	if len(lines) == 0 {
		return nil
	}
	named := strings.Join(lines[:min(len(lines), mostNamed)], ", ")
	if len(lines) > mostNamed {
		named += fmt.Sprintf(" and %d more", len(lines)-mostNamed)
	}
	return []error{sheet.File.Place().Errorf(
		"rows that are hidden or filtered out are read like the others (%s); delete them to leave them out", named)}
}
