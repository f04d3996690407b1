package input

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxWorkbookCells counts each row up to its last filled cell, since the empty ones before that
// take memory too. A long text counts once more for each bytesPerCell, as many cells can share it.
const (
	maxWorkbookCells = 20_000_000
	bytesPerCell     = 32
)

var errTooManyCells = fmt.Errorf("has more cells than the limit of %d for a workbook", maxWorkbookCells)

// grid holds a sheet's cells while it is read. Lines and columns count from 1.
type grid struct {
	rows  map[int][]storedCell
	cells *int // of the whole workbook
}

func (g grid) at(line, column int) storedCell {
	if row := g.rows[line]; column <= len(row) {
		return row[column-1]
	}
	return storedCell{}
}

func (g grid) set(line, column int, cell storedCell) error {
	added := max(column-len(g.rows[line]), 0)
	*g.cells += max(added, 1) + len(cell.text)/bytesPerCell
	if *g.cells > maxWorkbookCells {
		return errTooManyCells
	}
	row := append(g.rows[line], make([]storedCell, added)...)
	row[column-1] = cell
	g.rows[line] = row
	return nil
}

func (g grid) row(line int) Row {
	texts := make([]string, len(g.rows[line]))
	kinds := make([]cellKind, len(texts))
	for i, cell := range g.rows[line] {
		texts[i], kinds[i] = cell.text, cell.kind
	}
	row := newRow(line, texts)
	row.kinds = kinds
	return row
}

// takeRows moves the rows that are not empty out of the grid, in order.
func (g grid) takeRows() []Row {
	var rows []Row
	for _, line := range slices.Sorted(maps.Keys(g.rows)) {
		if row := g.row(line); row.text != "" {
			rows = append(rows, row)
		}
		delete(g.rows, line)
	}
	return rows
}

// cellRange is a rectangle of cells, with its edges.
type cellRange struct{ top, left, bottom, right int }

func parseRange(text string) (cellRange, error) {
	first, last, found := strings.Cut(text, ":")
	if !found {
		last = first
	}
	left, top, firstErr := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(last)
	if firstErr != nil || lastErr != nil || min(left, top, right, bottom) < 1 {
		return cellRange{}, fmt.Errorf("%s is no range of cells", Excerpt(text))
	}
	return cellRange{min(top, bottom), min(left, right), max(top, bottom), max(left, right)}, nil
}

// fillMerged gives each merged cell's value to all its cells, but makes no new rows, since a record
// that is two rows tall is one record. A row without numbers is a title, a header or a note, and
// keeps the value in the first column only, so that no header appears twice.
func (g grid) fillMerged(ranges []string) error {
	if len(ranges) == 0 {
		return nil
	}
	hasNumbers := map[int]bool{} // of the rows that are not empty
	for line := range g.rows {
		if row := g.row(line); row.text != "" {
			hasNumbers[line] = row.hasQuantity()
		}
	}
	lines := slices.Sorted(maps.Keys(hasNumbers))
	for _, text := range ranges {
		area, err := parseRange(text)
		if err != nil {
			return err
		}
		cell := g.at(area.top, area.left)
		isNumber := cell.kind == numberCell || cell.kind == durationCell
		first, _ := slices.BinarySearch(lines, area.top)
		end, _ := slices.BinarySearch(lines, area.bottom+1)
		for _, line := range lines[first:end] {
			right := area.left
			if isNumber || hasNumbers[line] {
				right = area.right
			}
			for column := area.left; column <= right; column++ {
				err := g.set(line, column, cell)
				if err != nil {
					return err
				}
			}
		}
	}
	return nil
}
