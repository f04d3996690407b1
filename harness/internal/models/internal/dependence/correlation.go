package dependence

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

const (
	// maxCorrelated is the most items with a correlation. Their matrix is held whole, even if one
	// number gave it.
	maxCorrelated = 1000
	// plainMistake is far above any rounding. Reading refuses only what is out by more, since it
	// can name the cell; the library's Validate decides about the rest.
	plainMistake = 1e-6
)

// readCorrelation returns the matrix in the order of the items, from one number, a matrix or a
// sheet.
func readCorrelation(r *model.Reading, names model.Names) [][]float64 {
	if len(names) > maxCorrelated {
		r.Failf(CorrelationKey, "is for %d items, and the limit on correlated items is %d",
			len(names), maxCorrelated)
		return nil
	}
	switch r.Raw(CorrelationKey).(type) {
	case int64, float64:
		return commonCorrelation(r, len(names))
	case string:
		return correlationFromSheet(r, names)
	}
	matrix := readMatrix(r, CorrelationKey, "a number, a list with a row for each item, "+
		"or the name of a sheet")
	if r.Err() == nil && len(matrix) == len(names) {
		repair(r, r.Place(CorrelationKey), matrix, func(int, int) string { return "" })
	}
	return matrix
}

// repair is undoRounding with a warning.
func repair(r *model.Reading, place input.Place, matrix [][]float64, text func(i, j int) string) {
	change := undoRounding(matrix, text)
	if change > 0 {
		r.Warn(place.Errorf("the correlations are not valid as written, which rounding explains; "+
			"the nearest valid matrix is used, and no entry moves by more than %.2g", change))
	}
}

// readMatrix reads a list of rows, of which there must be at least one.
func readMatrix(r *model.Reading, key, forms string) [][]float64 {
	rows, _ := input.AsList(r.Raw(key))
	if len(rows) == 0 {
		r.Failf(key, "must be %s", forms)
		return nil
	}
	return r.Matrix(key)
}

// commonCorrelation returns the matrix with one number for every pair.
func commonCorrelation(r *model.Reading, items int) [][]float64 {
	rho := r.Number(CorrelationKey)
	// The sum of the standardised weights has the variance n(1 + (n − 1)ρ), which cannot be
	// negative.
	least := -1 / float64(max(items-1, 1))
	if math.Abs(rho) > 1 {
		r.Failf(CorrelationKey, "must be from -1 to 1, not %g", rho)
	} else if rho < least-plainMistake {
		r.Failf(CorrelationKey, "cannot be %g for every pair of %d items, "+
			"since the matrix would not be positive semidefinite; the least is -1/%d",
			rho, items, items-1)
	}
	matrix := make([][]float64, items)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{rho}, items)
		matrix[i][i] = 1
	}
	return matrix
}

// correlationSheet is a sheet with the items' names in its header, and perhaps in its first column.
type correlationSheet struct {
	*input.Sheet
	names         model.Names
	rows, columns []int // of each item, or -1; the columns count from firstColumn
	firstColumn   int   // of the correlations
}

func correlationFromSheet(r *model.Reading, names model.Names) [][]float64 {
	labels := newItemLabels(r, CorrelationKey, names)
	if labels == nil {
		return nil
	}
	spec := labels.spec()
	namesAnItem := spec.IsHeader
	spec.IsHeader = func(cells []string) bool {
		// A triangle without its diagonal has a row with nothing but a name.
		return namesAnItem(cells) && (len(names) == 1 || slices.ContainsFunc(cells[1:], spec.Numeric))
	}
	spec.MaxRows = maxScenarios // other items may have rows too
	spec.RowsAre = "rows of correlations"
	spec.NoGrouping = true // no correlation is in the thousands
	sheet := r.Sheet(r.Table, CorrelationKey, spec)
	if sheet == nil {
		return nil
	}
	s := correlationSheet{Sheet: sheet, names: names}
	err := s.findItems(r, labels)
	if err != nil {
		r.Fail(err)
		return nil
	}
	matrix, err := s.matrix()
	r.Fail(err)
	repair(r, sheet.File.Place(), matrix, s.text)
	return matrix
}

func (s *correlationSheet) findItems(r *model.Reading, labels *itemLabels) error {
	if s.lacksRowNames(labels) {
		return s.findItemsByHeader(r, labels)
	}
	s.firstColumn = 1
	side := edge{part: "row", place: func(position int) input.Place {
		return s.Place(s.Rows[position].Line, 0)
	}}
	for _, row := range s.Rows {
		side.labels = append(side.labels, s.Cell(row, 0).Text)
	}
	top := columnsFrom(s.Sheet, 1)
	rows, unusedRows, rowErr := labels.match(s.Sheet, side)
	columns, unusedColumns, columnErr := labels.match(s.Sheet, top)
	// A triangle without its diagonal needs no row for one item, and no column for another.
	noRow, noColumn := soleMissing(rows), soleMissing(columns)
	isTriangle := noRow >= 0 && noColumn >= 0 && noRow != noColumn
	if err := cmp.Or(rowErr, columnErr); err != nil && !isTriangle {
		return err
	}
	s.rows = rows
	s.columns = columns
	warnOfUnused(r, s.Sheet, side, unusedRows)
	warnOfUnused(r, s.Sheet, top, unusedColumns)
	return nil
}

// soleMissing returns the only item that has no position, or -1.
func soleMissing(positions []int) int {
	first := slices.Index(positions, -1)
	if slices.Contains(positions[first+1:], -1) {
		return -1
	}
	return first
}

// lacksRowNames reports whether the first column holds correlations. Numbers there may also be the
// items' names.
func (s *correlationSheet) lacksRowNames(labels *itemLabels) bool {
	named := 0
	for _, row := range s.Rows {
		cell := s.Cell(row, 0)
		if _, err := cell.Number(); err != nil && !isBlank(cell) {
			return false
		}
		if _, isItem := labels.index[model.KindName(cell.Text)]; isItem {
			named++
		}
	}
	_, cornerIsItem := labels.index[model.KindName(s.Title(0))]
	return cornerIsItem || s.Title(0) != "" && named < len(s.names)-1
}

// findItemsByHeader takes the rows to be in the order of the columns.
func (s *correlationSheet) findItemsByHeader(r *model.Reading, labels *itemLabels) error {
	top := columnsFrom(s.Sheet, 0)
	columns, unused, err := labels.match(s.Sheet, top)
	if err != nil {
		return err
	}
	if len(s.Rows) != len(top.labels) {
		return s.File.Place().Errorf("has no row names, so it needs a row for each of its %d "+
			"columns, and has %d", len(top.labels), len(s.Rows))
	}
	s.rows = columns
	s.columns = columns
	warnOfUnused(r, s.Sheet, top, unused)
	return nil
}

// blanks are what programs and people write in the cells that a triangle leaves out.
var blanks = []string{"", "na", "nan", "n/a", "#n/a", "<na>", ".", "-", "--", "–", "—"}

func isBlank(cell input.Cell) bool { return slices.Contains(blanks, strings.ToLower(cell.Text)) }

func (s *correlationSheet) has(i, j int) bool { return s.rows[i] >= 0 && s.columns[j] >= 0 }

func (s *correlationSheet) isFilled(i, j int) bool { return s.has(i, j) && !isBlank(s.cell(i, j)) }

func (s *correlationSheet) cell(i, j int) input.Cell {
	return s.Cell(s.Rows[s.rows[i]], s.firstColumn+s.columns[j])
}

func (s *correlationSheet) place(i, j int) input.Place {
	return s.Place(s.Rows[s.rows[i]].Line, s.firstColumn+s.columns[j])
}

func (s *correlationSheet) text(i, j int) string {
	if !s.isFilled(i, j) {
		return ""
	}
	return s.cell(i, j).Text
}

func (s *correlationSheet) matrix() ([][]float64, error) {
	matrix := make([][]float64, len(s.names))
	for i := range matrix {
		matrix[i] = make([]float64, len(s.names))
		for j := range matrix[i] {
			rho, err := s.entry(i, j)
			if err != nil {
				return nil, err
			}
			if j < i && math.Abs(rho-matrix[j][i]) > plainMistake {
				return nil, s.place(i, j).Errorf("the correlation of %s and %s is %g here and %g "+
					"in row %d; the matrix must be symmetric",
					s.names[i], s.names[j], rho, matrix[j][i], s.place(j, i).Line)
			}
			matrix[i][j] = rho
		}
	}
	return matrix, nil
}

// entry reads the correlation of two items. An empty cell takes that of its mirror image, since
// spreadsheets fill in one triangle.
func (s *correlationSheet) entry(i, j int) (float64, error) {
	if i == j && !s.isFilled(i, i) {
		return 1, nil
	}
	if !s.has(i, j) || !s.isFilled(i, j) && s.isFilled(j, i) {
		i, j = j, i
	}
	if !s.has(i, j) {
		return 0, s.File.Place().Errorf("has no cell for %s and %s", s.names[i], s.names[j])
	}
	rho, err := s.cell(i, j).Number()
	switch {
	case err != nil:
		return 0, s.place(i, j).Errorf("%v; it must hold the correlation of %s and %s", err,
			s.names[i], s.names[j])
	case i == j && math.Abs(rho-1) > plainMistake:
		return 0, s.place(i, j).Errorf("the correlation of %s with itself, on the diagonal, "+
			"must be 1, not %g", s.names[i], rho)
	case math.Abs(rho) > 1+plainMistake:
		return 0, s.place(i, j).Errorf("a correlation must be from -1 to 1, not %g", rho)
	}
	return rho + 0, nil // no negative zero
}
