// Package stats has the statistics of a study: a mean with its interval, a median, the Wilcoxon signed-rank test
// and Holm's correction. It works on plain numbers, and returns NaN for what the data cannot give.
package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// MinForInterval is the fewest values that get an interval. Student's interval needs a mean that is nearly normal,
// and gaps are mostly zero with a few large ones, so that a handful of them says little about their spread.
const MinForInterval = 10

// Level is the chance of error that an interval or a family of tests is allowed.
const Level = 0.05

// Mean returns the mean, which is infinite if a value is.
func Mean(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return stat.Mean(values, nil)
}

// Median returns the middle value, or the mean of the middle two.
func Median(values []float64) float64 {
	n := len(values)
	if n == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[n/2] + sorted[(n-1)/2]) / 2
}

// Max returns the largest value.
func Max(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return slices.Max(values)
}

// HalfWidth returns the half-width of Student's 95% interval for the mean. There is none for fewer than
// MinForInterval values, nor for values that are all equal, where a width of 0 would claim certainty.
func HalfWidth(values []float64) float64 {
	if len(values) < MinForInterval || slices.Min(values) == slices.Max(values) {
		return math.NaN()
	}
	n := float64(len(values))
	quantile := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - Level/2)
	return quantile * stat.StdDev(values, nil) / math.Sqrt(n)
}

// Holm returns the p-values of a family of tests after Holm's step-down correction, in the order given.
// Rejecting those at or below a level keeps the chance of any false rejection within it, however the tests depend on each other.
func Holm(pValues []float64) []float64 {
	order := make([]int, len(pValues))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(pValues[a], pValues[b]) })

	corrected := make([]float64, len(pValues))
	floor := 0.0 // a larger p-value never ends up smaller
	for step, i := range order {
		remaining := float64(len(order) - step)
		floor = max(floor, min(remaining*pValues[i], 1))
		corrected[i] = floor
	}
	return corrected
}
