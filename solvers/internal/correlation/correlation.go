// Package correlation checks a correlation matrix, and finds the structure in it that bounds and samplers use.
package correlation

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
)

const (
	// MaxSize is the most rows of a matrix. Its eigenvectors take some seconds at that size.
	MaxSize = 1000
	// entryRounding is how far an entry may be from its mirror image, from 1 on the diagonal, or beyond ±1.
	entryRounding = 1e-12
	// eigenvalueSlack is how far below 0 an eigenvalue may be: rounding the entries of a singular matrix does that.
	eigenvalueSlack = 1e-10
	// roundingPerRow, times the rows and the greatest eigenvalue, bounds the error of a
	// decomposition, since the methods are backward stable.
	roundingPerRow = 1e-15
)

// Validate returns a *solvers.Error with the reason if the rows are not a correlation matrix for so many items.
func Validate(rows [][]float64, items int) error {
	const field = "correlation"
	if items > MaxSize {
		return check.Refuse(solvers.ErrTooLarge, field, "is limited to %d items, and there are %d", MaxSize, items)
	}
	if len(rows) != items {
		return check.Invalid(field, "has %d rows for %d items", len(rows), items)
	}
	for i, row := range rows {
		if len(row) != items {
			return check.Invalid(field, "row %d has %d entries for %d items", i+1, len(row), items)
		}
		for j, entry := range row {
			switch {
			case !(math.Abs(entry) <= 1+entryRounding):
				return check.Invalid(field, "of items %d and %d is %g, which is not from -1 to 1", i+1, j+1, entry)
			case i == j && entry < 1-entryRounding:
				return check.Invalid(field, "of item %d with itself is %g, and must be 1", i+1, entry)
			case j < i && math.Abs(entry-rows[j][i]) > entryRounding:
				return check.Invalid(field, "is not symmetric: items %d and %d have both %g and %g", j+1, i+1, rows[j][i], entry)
			}
		}
	}
	m := New(rows)
	if new(mat.Cholesky).Factorize(m.shifted(eigenvalueSlack)) {
		return nil
	}
	const reason = "is not positive semidefinite, so no weights can have these correlations together: " +
		"its least eigenvalue is %.3g, and some combination of the items would have a negative variance"
	return check.Invalid(field, reason, m.Spectrum().Values[0])
}

// Matrix is a valid correlation matrix. It is safe for concurrent use.
type Matrix struct {
	Rows [][]float64 // exactly symmetric
	// Spectrum returns the eigenvalues and eigenvectors, which it computes once.
	Spectrum func() Spectrum
	// Definite reports whether every eigenvalue is clearly positive. It is far quicker than Spectrum.
	Definite func() bool
}

// Spectrum writes a matrix as Σ Values[k]·Vectors[k]·Vectors[k]ᵀ.
type Spectrum struct {
	Values  []float64 // rising
	Vectors [][]float64
	Error   float64 // the most by which rounding moves an eigenvalue
}

// New takes valid rows.
func New(rows [][]float64) *Matrix {
	m := &Matrix{Rows: make([][]float64, len(rows))}
	for i := range rows {
		m.Rows[i] = make([]float64, len(rows))
		for j := range rows {
			m.Rows[i][j] = (rows[i][j] + rows[j][i]) / 2
		}
	}
	m.Spectrum = sync.OnceValue(m.decompose)
	m.Definite = sync.OnceValue(m.definite)
	return m
}

func (m *Matrix) definite() bool {
	const clearlyPositive = 1e-9 // an eigenvalue that keeps every variance above its rounding
	size := float64(len(m.Rows))
	return new(mat.Cholesky).Factorize(m.shifted(-clearlyPositive - roundingPerRow*size*size))
}

// SpectrumWithin is Spectrum, unless ctx ends first. It then returns one that is valid but says
// nothing, with an Error as large as any eigenvalue. A decomposition cannot be interrupted, so one
// that has begun goes on in the background, and a later call gets its result.
func (m *Matrix) SpectrumWithin(ctx context.Context) Spectrum {
	const quickSize = 100 // takes milliseconds
	if len(m.Rows) <= quickSize {
		return m.Spectrum()
	}
	if ctx.Err() == nil {
		done := make(chan Spectrum, 1)
		go func() { done <- m.Spectrum() }()
		select {
		case spectrum := <-done:
			return spectrum
		case <-ctx.Done():
		}
	}
	return unknownSpectrum(len(m.Rows))
}

// unknownSpectrum says only that no eigenvalue exceeds the size.
func unknownSpectrum(size int) Spectrum {
	s := Spectrum{Values: make([]float64, size), Error: float64(size)}
	for range size {
		s.Vectors = append(s.Vectors, make([]float64, size))
	}
	return s
}

// shifted returns the matrix with a number added to its diagonal.
func (m *Matrix) shifted(by float64) *mat.SymDense {
	dense := mat.NewSymDense(len(m.Rows), nil)
	for i, row := range m.Rows {
		for j, entry := range row[:i] {
			dense.SetSym(i, j, entry)
		}
		dense.SetSym(i, i, row[i]+by)
	}
	return dense
}

func (m *Matrix) decompose() Spectrum {
	// Gonum can panic on a block that is tiny beside the others, as a singular matrix leaves them.
	// A shift keeps every eigenvalue, and so every block, away from 0.
	const shift = 1.0 / 16
	size := len(m.Rows)
	s := unknownSpectrum(size)
	var eigen mat.EigenSym
	if !eigen.Factorize(m.shifted(shift), true) {
		return s
	}
	var vectors mat.Dense
	eigen.Values(s.Values)
	eigen.VectorsTo(&vectors)
	s.Error = roundingPerRow * float64(size) * s.Values[size-1]
	for k := range s.Vectors {
		s.Values[k] -= shift
		mat.Col(s.Vectors[k], k, &vectors)
	}
	return s
}

// Chain returns the correlation of each item with the next, if those are not negative and every other correlation is
// their product along the list, as in ρ to the power of the distance. It also returns the greatest misfit of an entry.
func (m *Matrix) Chain() (links []float64, misfit float64, ok bool) {
	const mostMisfit = 1e-9
	links = make([]float64, len(m.Rows))
	for i, row := range m.Rows {
		product := 1.0
		misfit = max(misfit, math.Abs(row[i]-1))
		for j := i - 1; j >= 0; j-- {
			if j == i-1 {
				links[j] = min(max(row[j], 0), 1)
			}
			product *= links[j]
			misfit = max(misfit, math.Abs(row[j]-product))
		}
	}
	return links, misfit, misfit <= mostMisfit
}
