package lp

import (
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// Row is a constraint. Solve sets its exported fields.
type Row struct {
	Lo, Hi float64 // its limits, cut to the sums that the columns' bounds allow
	Span   float64 // the greatest sum of the sizes of its terms, which scales its rounding

	givenLo, givenHi float64
	dense            []float64
	entries          []Entry
	sparse           bool

	place int // in the factor, or outside
	key   int // of a keyed group: the member that is basic
}

// Dot returns the row's sum at x.
func (row *Row) Dot(x []float64) float64 {
	if !row.sparse {
		return kernel.Dot(row.dense, x)
	}
	sum := 0.0
	for _, e := range row.entries {
		sum += float64(e.Value * x[e.Index])
	}
	return sum
}

// At returns the coefficient of a column.
func (row *Row) At(j int) float64 {
	if !row.sparse {
		return row.dense[j]
	}
	for _, e := range row.entries {
		if e.Index == j {
			return e.Value
		}
	}
	return 0
}

// addTo adds a multiple of the row to a vector that has a number for each column, or more.
func (row *Row) addTo(dst []float64, times float64) {
	if !row.sparse {
		kernel.Axpy(dst[:len(row.dense)], times, row.dense)
		return
	}
	for _, e := range row.entries {
		dst[e.Index] += float64(times * e.Value)
	}
}

// measure sets the row's limits and span from the columns' bounds, and returns its least sum.
func (row *Row) measure(lower, upper []float64) float64 {
	var least, most, span float64
	add := func(j int, a float64) {
		low, high := float64(a*lower[j]), float64(a*upper[j])
		if a < 0 {
			low, high = high, low
		}
		least += low
		most += high
		if high > -low {
			span += high
		} else {
			span -= low
		}
	}
	for j, a := range row.dense {
		add(j, a)
	}
	for _, e := range row.entries {
		add(e.Index, e.Value)
	}
	// If a limit would cross the other one, the row cannot be met, and the simplex shows that.
	row.Lo = min(max(row.givenLo, least), row.givenHi)
	row.Hi = max(min(row.givenHi, most), row.givenLo)
	row.Span = span
	return least
}
