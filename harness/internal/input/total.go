package input

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

const (
	// totalTolerance is relative. It allows for an export that rounds each cell on its own.
	totalTolerance = 0.002
	// footerRows is how near the end a total may stand, above an average or a count.
	footerRows = 3
	// A sum of few cells is often met by chance, as in 1, 2, 3.
	fewestSummed     = 3
	fewestUnlabelled = 6
)

// Total is a row that is the sum of others. The zero value means that there is none.
type Total struct {
	// Sure means that it also stands where totals do, and is not labelled like the other rows.
	Sure  bool
	place Place
}

// Refusal returns the error for a total that would be read as something else, such as "an item".
func (t Total) Refusal(readAs string) error {
	return t.place.Errorf("the row is the sum of the others, so it is a total and not %s; "+
		"remove it, or move it to the middle of the rows if it is no total", readAs)
}

// Warning returns the warning for a total that is read as something else, or nil if there is none.
func (t Total) Warning(readAs string) error {
	if t.place.Line == 0 {
		return nil
	}
	return t.place.Errorf("the row is the sum of the others, but is read as %s; "+
		"delete it if it is a total", readAs)
}

// FindTotal looks for a row that is the sum of the others in every column, and so needs no label
// in any language. Each column has a number for each row.
func (s *Sheet) FindTotal(rows []Row, columns [][]float64) Total {
	all := make([]float64, len(columns))
	for j, column := range columns {
		for _, x := range column {
			all[j] += x
		}
	}
	above := make([]float64, len(columns))
	others := make([]float64, len(columns))
	for i, row := range rows {
		for j, column := range columns {
			others[j] = all[j] - column[i]
		}
		inFooter := i >= len(rows)-footerRows && i > len(rows)/2
		summed := 0
		if rowEquals(columns, i, others) {
			summed = summedCells(columns, i, len(rows))
		} else if inFooter && rowEquals(columns, i, above) {
			summed = summedCells(columns, i, i)
		}
		if summed >= fewestSummed {
			return Total{
				Sure:  (i == 0 || inFooter) && standsOut(rows, i, summed),
				place: Place{File: s.File.Path, Line: row.Line},
			}
		}
		for j, column := range columns {
			above[j] += column[i]
		}
	}
	return Total{}
}

func rowEquals(columns [][]float64, row int, sums []float64) bool {
	for j, column := range columns {
		if !(math.Abs(column[row]-sums[j]) <= totalTolerance*math.Abs(column[row])) {
			return false
		}
	}
	return true
}

// summedCells counts the cells before the row end that add to a total. A column with only one of
// them is a copy and not a sum.
func summedCells(columns [][]float64, total, end int) int {
	summed := 0
	for _, column := range columns {
		count := 0
		for i, x := range column[:end] {
			if i != total && x != 0 {
				count++
			}
		}
		if count > 1 {
			summed += count
		}
	}
	return summed
}

// standsOut reports whether a row's label differs from all others. Rows without labels stand out
// only by a sum of many cells.
func standsOut(rows []Row, total, summed int) bool {
	label := rows[total].label()
	alike := func(row Row) bool { return row.Line != rows[total].Line && row.label() == label }
	return !slices.ContainsFunc(rows, alike) || label == "" && summed >= fewestUnlabelled
}

// label returns the letters of a row outside its quantities, so that "day 1" and "day 2" are alike.
func (r Row) label() string {
	words := slices.DeleteFunc(r.cells(), isQuantity)
	return strings.Map(func(letter rune) rune {
		if !unicode.IsLetter(letter) {
			return -1
		}
		return unicode.ToLower(letter)
	}, strings.Join(words, ""))
}
