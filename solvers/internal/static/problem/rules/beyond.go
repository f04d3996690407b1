package rules

import (
	"math"
	"slices"
)

// MetBeyondLimit returns a type of which some vector that meets the rules has more than MaxCopies,
// or −1 if it finds no such vector. Only unlimited types that are allowed may have so many.
// It raises one count for each broken rule, which follows chains but is no complete search.
func (r *Rules) MetBeyondLimit(allowed func(i int) bool) int {
	const mostPasses, exactBelow = 50, 1 << 53
	counts, _ := r.Box()
	raise := func(i int, count float64) {
		if r.Supply[i] != Unlimited || !allowed(i) {
			count = min(count, float64(r.Most(i)))
		}
		counts[i] = max(counts[i], int(min(count, exactBelow)))
		if counts[i] == Unlimited { // that number would be read as infinity
			counts[i]++
		}
	}
	for range mostPasses {
		for _, link := range r.Requires {
			raise(link.Other, float64(min(counts[link.Type], 1)))
		}
		for _, row := range r.Rows {
			sum, _, margin := row.span(counts, counts)
			for _, t := range row.Terms {
				miss, before := min(max(sum, row.Lo), row.Hi)-sum, counts[t.Type]
				if math.Abs(miss) <= margin {
					break
				}
				raise(t.Type, float64(before)+max(math.Ceil(miss/t.Coefficient), 0))
				sum += t.Coefficient * float64(counts[t.Type]-before)
			}
		}
		if r.Allows(counts) {
			return slices.IndexFunc(counts, func(count int) bool { return count > MaxCopies })
		}
	}
	return -1
}
