package heuristic

import (
	"context"

	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// BestAlone returns k¹: for each type, where its return peaks when it is the only one, by doubling and bisection.
func BestAlone(ctx context.Context, in *instance.Instance, score Scorer) []int {
	alone := make([]int, in.Types())
	counts := make([]int, in.Types())
	for i := 0; i < len(alone) && ctx.Err() == nil; i++ {
		most := in.Rules.Most(i)
		top := min(1, most)
		for last := 0.0; top < most; top = min(2*top, most) {
			counts[i] = top
			value := score(counts, last)
			if value <= last {
				break
			}
			last = value
		}
		alone[i] = peak(score, counts, i, top/4, top)
		counts[i] = 0
	}
	return alone
}

// peak returns the count of type i from lo to hi at which a unimodal return is greatest. It overwrites counts[i].
func peak(score Scorer, counts []int, i, lo, hi int) int {
	for lo < hi {
		middle := (lo + hi) / 2
		counts[i] = middle
		here := score(counts, NoFloor)
		counts[i] = middle + 1
		if score(counts, here) > here {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// atPeak reports whether neither neighbour of count i, from 0 to hi, is worth more than value.
func atPeak(score Scorer, counts []int, i, hi int, value float64) bool {
	old := counts[i]
	defer func() { counts[i] = old }()
	for _, neighbour := range [2]int{old + 1, old - 1} {
		counts[i] = neighbour
		if neighbour >= 0 && neighbour <= hi && score(counts, value) > value {
			return false
		}
	}
	return true
}

// SingleType returns the best of the vectors that take one type only, at the count where its return peaks.
func SingleType(ctx context.Context, in *instance.Instance, score Scorer) []int {
	best := NewLeader(in.Types())
	counts := make([]int, in.Types())
	for i, count := range BestAlone(ctx, in, score) {
		if count > 0 {
			counts[i] = count
			best.Consider(counts, score(counts, best.Value))
			counts[i] = 0
		}
	}
	return best.Counts
}

// Coordinate is the heuristic of §2.4. If the return is known to be unimodal, it skips bisections that would change nothing.
func Coordinate(ctx context.Context, in *instance.Instance, score Scorer, unimodal bool) []int {
	alone := BestAlone(ctx, in, score)
	best := NewLeader(in.Types())
	for start := range alone {
		counts := make([]int, in.Types())
		counts[start] = alone[start]
		value := cycle(ctx, score, counts, alone, unimodal)
		best.Consider(counts, value)
		if ctx.Err() != nil {
			break
		}
	}
	return best.Counts
}

// cycle sets one count after another to its best value until a whole round changes nothing, and returns the value reached.
func cycle(ctx context.Context, score Scorer, counts, alone []int, unimodal bool) float64 {
	value := score(counts, NoFloor)
	unchanged := 0
	for j := 0; unchanged < len(counts) && ctx.Err() == nil; j = (j + 1) % len(counts) {
		unchanged++
		if unimodal && atPeak(score, counts, j, alone[j], value) {
			continue
		}
		old := counts[j]
		counts[j] = peak(score, counts, j, 0, alone[j])
		if counts[j] == old {
			continue
		}
		// Only a gain is kept, so that the search ends even where the return is not unimodal.
		if changed := score(counts, value); changed > value {
			value = changed
			unchanged = 1
		} else {
			counts[j] = old
		}
	}
	return value
}
