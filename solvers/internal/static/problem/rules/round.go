package rules

import (
	"cmp"
	"slices"
)

// Round returns whole counts next to those of the program's solution, or nil if it finds none that
// the rules allow. It rounds down from the greatest size on, and the rules then round up what they
// must, such as the lighter type of a group.
func (x *Relaxation) Round(size func(i int) float64) []int {
	const wholeWithin = 1e-6
	const mostNarrowings = 12 // each reads all the rules
	lo, hi := make([]int, len(x.lo)), make([]int, len(x.lo))
	var fractional []int
	for i := range lo {
		count := x.Count(i)
		lo[i], hi[i] = int(count+wholeWithin), min(int(count+1-wholeWithin), x.hi[i])
		if lo[i] < hi[i] {
			fractional = append(fractional, i)
		}
	}
	slices.SortStableFunc(fractional, func(i, j int) int { return cmp.Compare(size(j), size(i)) })
	for narrowings := 0; !x.rules.Allows(lo); narrowings++ {
		fractional = slices.DeleteFunc(fractional, func(i int) bool { return lo[i] == hi[i] })
		if len(fractional) == 0 || narrowings == mostNarrowings {
			return nil
		}
		hi[fractional[0]] = lo[fractional[0]]
		if !x.rules.Narrow(lo, hi) {
			return nil
		}
	}
	return lo
}
