package input

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxWorkbookCells counts each row up to its last filled cell, since the empty ones before that take memory too.
const maxWorkbookCells = 20_000_000

// worksheetReader takes the cells' values and formats from excelize, a row at a time. That way of reading does not
// tell a cell's type or style, nor an empty result of a formula from an absent one, so those come from the sheet's XML.
type worksheetReader struct {
	source  *excelize.File
	archive *zip.Reader
	formats map[int]cellKind // by style
	cells   int
}

// rowMarkup and cellMarkup are the elements row and c of a sheet's XML.
type rowMarkup struct {
	Number int
	Cells  []cellMarkup
}

type cellMarkup struct {
	Name    string  `xml:"r,attr"`
	Type    string  `xml:"t,attr"`
	Style   int     `xml:"s,attr"`
	Formula *string `xml:"f"`
	Value   *string `xml:"v"`
}

func (r *worksheetReader) read(name string) (worksheet, error) {
	part, err := r.openPart(name)
	if err != nil {
		return worksheet{}, fmt.Errorf("is damaged: %w", err)
	}
	defer part.Close()
	values, err := r.source.Rows(name)
	if err != nil {
		return worksheet{}, fmt.Errorf("is damaged: %w", err)
	}
	defer values.Close()

	sheet := worksheet{name: name}
	decoder := xml.NewDecoder(part)
	for line := 0; ; {
		markup, err := nextRow(decoder)
		if errors.Is(err, io.EOF) {
			sheet.dropLeftMargin()
			return sheet, nil
		}
		if err != nil {
			return worksheet{}, fmt.Errorf("is damaged: %w", err)
		}
		if markup.Number == 0 {
			markup.Number = line + 1
		}
		if markup.Number <= line || markup.Number > excelize.TotalRows {
			return worksheet{}, fmt.Errorf("is damaged: row %d follows row %d", markup.Number, line)
		}
		var texts []string
		for ; line < markup.Number && err == nil; line++ {
			values.Next()
			texts, err = values.Columns(excelize.Options{RawCellValue: true})
		}
		if err != nil {
			return worksheet{}, fmt.Errorf("is damaged: %w", err)
		}
		row, err := r.row(markup, texts)
		if err != nil {
			return worksheet{}, err
		}
		if row.text != "" {
			sheet.rows = append(sheet.rows, row)
		}
	}
}

// openPart opens a sheet's XML, which the workbook's list of relationships names.
func (r *worksheetReader) openPart(sheet string) (fs.File, error) {
	lists, err := fs.Glob(r.archive, "*/_rels/workbook*.rels")
	if err != nil || len(lists) == 0 {
		return nil, errors.New("the list of sheets is missing")
	}
	data, err := fs.ReadFile(r.archive, lists[0])
	if err != nil {
		return nil, err
	}
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	err = xml.Unmarshal(data, &list)
	if err != nil {
		return nil, err
	}
	id := r.source.WorkBook.Sheets.Sheet[slices.Index(r.source.GetSheetList(), sheet)].ID
	for _, link := range list.Relationship {
		if link.ID != id {
			continue
		}
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join(path.Dir(lists[0]), "..", target)
		}
		return r.archive.Open(target)
	}
	return nil, errors.New("its cells are missing")
}

// nextRow decodes a row one cell at a time, so that a row of endless cells is refused early.
func nextRow(decoder *xml.Decoder) (rowMarkup, error) {
	var row rowMarkup
	for {
		token, err := decoder.Token()
		if err != nil {
			return row, err
		}
		switch element := token.(type) {
		case xml.EndElement:
			if element.Name.Local == "row" {
				return row, nil
			} else if element.Name.Local == "sheetData" {
				return row, io.EOF
			}
		case xml.StartElement:
			err = row.add(decoder, element)
			if err != nil {
				return row, err
			}
		}
	}
}

func (row *rowMarkup) add(decoder *xml.Decoder, element xml.StartElement) (err error) {
	switch element.Name.Local {
	case "row":
		for _, attribute := range element.Attr {
			if attribute.Name.Local == "r" {
				row.Number, err = strconv.Atoi(attribute.Value)
			}
		}
	case "c":
		if len(row.Cells) == excelize.MaxColumns {
			return excelize.ErrColumnNumber
		}
		var cell cellMarkup
		err = decoder.DecodeElement(&cell, &element)
		row.Cells = append(row.Cells, cell)
	}
	return err
}

// row joins the stored texts of a row with what its markup says about them.
func (r *worksheetReader) row(markup rowMarkup, texts []string) (Row, error) {
	r.cells += len(texts)
	if r.cells > maxWorkbookCells {
		return Row{}, fmt.Errorf("has more cells than the limit of %d for a workbook", maxWorkbookCells)
	}
	kinds := make([]cellKind, len(texts))
	column := 0 // from 1
	for _, cell := range markup.Cells {
		previous := column
		column++
		if cell.Name != "" {
			column, _, _ = excelize.CellNameToCoordinates(cell.Name) // −1 for a bad name
		}
		if column <= previous {
			return Row{}, fmt.Errorf("is damaged: the cell %s is out of place", Excerpt(cell.Name))
		}
		if column <= len(texts) {
			texts[column-1], kinds[column-1] = r.interpret(cell, texts[column-1])
		}
	}
	row := newRow(markup.Number, texts)
	row.kinds = kinds
	return row, nil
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
