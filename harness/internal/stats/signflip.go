package stats

import (
	"math"
	"slices"
)

// signFlipSteps is the number of steps to which the sizes of differences are rounded, so that
// their sums can be counted. The rounding ignores the signs, so the test keeps its level.
const signFlipSteps = 1000

// SignFlip returns the one-sided p-value of the permutation test for a positive mean of finite
// paired differences: the chance that random signs give a sum at least as large. With more than
// MaxExact differences that are not zero, it returns Hoeffding's upper bound on that chance.
func SignFlip(differences []float64) float64 {
	if len(differences) == 0 || slices.Max(differences) <= 0 {
		return 1
	}
	largest := max(slices.Max(differences), -slices.Min(differences))
	var sizes []float64
	var negative, sum, squares float64
	for _, d := range differences {
		steps := math.Round(signFlipSteps * (d / largest))
		if steps != 0 {
			sizes = append(sizes, math.Abs(steps))
			negative += max(-steps, 0)
			sum += steps
			squares += steps * steps
		}
	}
	if len(sizes) <= MaxExact {
		return exactTail(sizes, negative)
	}
	return math.Exp(-max(sum, 0) * sum / (2 * squares))
}

// Growth returns a one-sided p-value for paired differences that lean above 0, if each would
// otherwise be as likely to have either sign. The signed-rank test is the better at a small rise
// in most pairs, and SignFlip at a large rise in some. Doubling the smaller p-value pays for
// taking both (Bonferroni), so n differences give at least 2¹⁻ⁿ.
func Growth(differences []float64) float64 {
	byRank := 1.0
	if test := SignedRank(differences); test.Positive > test.Negative {
		byRank = test.P / 2
	}
	return min(2*byRank, 2*SignFlip(differences), 1)
}

// PairsForGrowth returns the fewest differences with which Growth can reach a level.
func PairsForGrowth(level float64) int { return int(math.Ceil(1 - math.Log2(level))) }
