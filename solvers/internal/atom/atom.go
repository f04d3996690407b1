// Package atom keeps lists of points of positive probability in order.
package atom

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// samePoint is the share of the fitting margin within which two points differ only by the rounding of their sums.
const samePoint = 0.01

// Atom is a point of positive probability.
type Atom struct{ At, Prob float64 }

// coincide reports whether a point differs from a lower one only by rounding. Whole numbers are never rounded.
func coincide(lower, point float64) bool {
	if numeric.IsWhole(lower) && numeric.IsWhole(point) {
		return lower == point
	}
	return point <= lower+samePoint*numeric.Slack(lower)
}

// Merge sorts atoms in place, joins those that differ only by rounding and drops the empty.
func Merge(atoms []Atom) []Atom {
	slices.SortFunc(atoms, func(a, b Atom) int { return cmp.Compare(a.At, b.At) })
	merged := atoms[:0]
	for _, atom := range atoms {
		last := len(merged) - 1
		switch {
		case last >= 0 && coincide(merged[last].At, atom.At):
			merged[last].Prob += atom.Prob
		case atom.Prob > 0:
			merged = append(merged, atom)
		}
	}
	return merged
}
