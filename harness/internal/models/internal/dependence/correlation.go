package dependence

import (
	"math"
	"slices"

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
	return readMatrix(r, CorrelationKey, "a number, a list with a row for each item, "+
		"or the name of a sheet")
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

// correlationSheet is a sheet with the items' names in its header and in its first column.
type correlationSheet struct {
	*input.Sheet
	names         model.Names
	rows, columns []int // of each item; the columns count from the one after the names
}

func correlationFromSheet(r *model.Reading, names model.Names) [][]float64 {
	labels := newItemLabels(r, CorrelationKey, names)
	if labels == nil {
		return nil
	}
	spec := labels.spec()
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
	return matrix
}

func (s *correlationSheet) findItems(r *model.Reading, labels *itemLabels) error {
	side := edge{part: "row", place: func(position int) input.Place {
		return s.Place(s.Rows[position].Line, 0)
	}}
	for _, row := range s.Rows {
		side.labels = append(side.labels, s.Cell(row, 0).Text)
	}
	rows, unusedRows, err := labels.match(s.Sheet, side)
	if err != nil {
		return err
	}
	top := columnsFrom(s.Sheet, 1)
	columns, unusedColumns, err := labels.match(s.Sheet, top)
	if err != nil {
		return err
	}
	s.rows = rows
	s.columns = columns
	warnOfUnused(r, s.Sheet, side, unusedRows)
	warnOfUnused(r, s.Sheet, top, unusedColumns)
	return nil
}

func (s *correlationSheet) cell(i, j int) input.Cell {
	return s.Cell(s.Rows[s.rows[i]], 1+s.columns[j])
}

func (s *correlationSheet) place(i, j int) input.Place {
	return s.Place(s.Rows[s.rows[i]].Line, 1+s.columns[j])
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
	if s.cell(i, j).Text == "" && s.cell(j, i).Text != "" {
		i, j = j, i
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
