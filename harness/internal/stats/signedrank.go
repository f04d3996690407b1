package stats

import (
	"cmp"
	"math"
	"slices"
)

// MaxExact is the most nonzero differences whose p-value is counted exactly. Up to here every count of sign
// patterns is below 2⁵³ and so has all its digits.
const MaxExact = 50

// RankTest is the result of a Wilcoxon signed-rank test.
type RankTest struct {
	Positive, Negative float64 // the sums of the ranks of the positive and of the negative differences
	P                  float64 // two-sided
	Exact              bool    // otherwise P is the normal approximation
}

// SignedRank tests whether paired differences are symmetric about 0. Zeros are dropped, and differences of equal
// size share the mean of their ranks. A difference may be infinite, and then ranks above all others, but not NaN.
func SignedRank(differences []float64) RankTest {
	nonzero := slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	slices.SortFunc(nonzero, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	ranks := midranks(nonzero)

	test := RankTest{Exact: len(ranks) <= MaxExact}
	for i, rank := range ranks {
		if nonzero[i] > 0 {
			test.Positive += rank
		} else {
			test.Negative += rank
		}
	}
	lowerTail := normalTail
	if test.Exact {
		lowerTail = exactTail
	}
	test.P = min(2*lowerTail(ranks, min(test.Positive, test.Negative)), 1)
	return test
}

// midranks ranks values that are sorted by size, from 1.
func midranks(sorted []float64) []float64 {
	ranks := make([]float64, 0, len(sorted))
	for len(ranks) < len(sorted) {
		start := len(ranks)
		end := start + 1
		for end < len(sorted) && math.Abs(sorted[end]) == math.Abs(sorted[start]) {
			end++
		}
		for range end - start {
			ranks = append(ranks, float64(start+1+end)/2)
		}
	}
	return ranks
}

// exactTail returns the share of all subsets of the ranks that add up to at most sum.
func exactTail(ranks []float64, sum float64) float64 {
	// Twice a midrank is whole, so ways[s] can count the subsets whose doubled sum is s.
	ways := make([]float64, int(2*sum)+1)
	ways[0] = 1
	for _, rank := range ranks {
		step := int(2 * rank)
		for s := len(ways) - 1; s >= step; s-- {
			ways[s] += ways[s-step]
		}
	}
	subsets := 0.0
	for _, count := range ways {
		subsets += count
	}
	return math.Ldexp(subsets, -len(ranks))
}

// normalTail approximates exactTail, without a continuity correction. The sum of a random subset has
// mean Σr/2 and variance Σr²/4, which with midranks is the usual correction for ties.
func normalTail(ranks []float64, sum float64) float64 {
	var mean, variance float64
	for _, rank := range ranks {
		mean += rank / 2
		variance += float64(rank*rank) / 4
	}
	return math.Erfc((mean-sum)/math.Sqrt(2*variance)) / 2
}
