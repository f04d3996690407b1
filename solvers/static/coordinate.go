package static

import (
	"context"
)

// Coordinate is the heuristic of §2.4. From the best count of each type alone, it sets one count
// at a time to its best value by bisection until a whole cycle changes nothing, and returns the best
// end point. It scores by sampling if mc is not nil. It assumes Problem.Unimodal, and cannot trade one type for another.
func Coordinate(ctx context.Context, p Problem, mc *MonteCarlo) (Solution, error) {
	in, score, err := prepare(ctx, p, mc)
	if err != nil {
		return Solution{}, err
	}
	return in.heuristic(ctx, in.coordinate(ctx, score, p.Unimodal() && mc == nil)), nil
}

// SingleType is the rule of thumb that takes one type only, at the count where its return peaks.
func SingleType(ctx context.Context, p Problem) (Solution, error) {
	in, score, err := prepare(ctx, p, nil)
	if err != nil {
		return Solution{}, err
	}
	best := newLeader(len(in.values))
	counts := make([]int, len(in.values))
	for i, count := range in.bestAlone(ctx, score) {
		counts[i] = count
		best.consider(counts, score(counts, best.value))
		counts[i] = 0
	}
	return in.heuristic(ctx, best.counts), nil
}

// prepare returns the instance with the exact scorer, or with a sampling one if mc is not nil.
func prepare(ctx context.Context, p Problem, mc *MonteCarlo) (*instance, scorer, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, nil, err
	}
	if err := in.checkScale(); err != nil {
		return nil, nil, err
	}
	if mc == nil {
		return in, in.exactScorer(ctx), nil
	}
	samples, err := newSamples(in, *mc)
	if err != nil {
		return nil, nil, err
	}
	return in, samples.score, nil
}

// leader is the best vector that a heuristic has met. It starts as the empty knapsack.
type leader struct {
	counts []int
	value  float64
}

func newLeader(types int) *leader { return &leader{counts: make([]int, types)} }

func (l *leader) consider(counts []int, value float64) {
	if value > l.value {
		l.value = value
		copy(l.counts, counts)
	}
}

// bestAlone returns k¹: for each type, where its return peaks when it is the only one, by doubling and bisection.
func (in *instance) bestAlone(ctx context.Context, score scorer) []int {
	alone, counts := make([]int, len(in.values)), make([]int, len(in.values))
	for i, supply := range in.supply {
		if ctx.Err() != nil {
			break
		}
		supply = min(supply, MaxCopies)
		top, last := min(1, supply), 0.0
		for ; top < supply; top = min(2*top, supply) {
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
func peak(score scorer, counts []int, i, lo, hi int) int {
	for lo < hi {
		counts[i] = (lo + hi) / 2
		here := score(counts, noFloor)
		if counts[i]++; score(counts, here) > here {
			lo = counts[i]
		} else {
			hi = counts[i] - 1
		}
	}
	return lo
}

// atPeak reports whether neither neighbour of count i, from 0 to hi, is worth more than value.
func atPeak(score scorer, counts []int, i, hi int, value float64) bool {
	old := counts[i]
	defer func() { counts[i] = old }()
	for _, counts[i] = range [2]int{old + 1, old - 1} {
		if counts[i] >= 0 && counts[i] <= hi && score(counts, value) > value {
			return false
		}
	}
	return true
}

func (in *instance) coordinate(ctx context.Context, score scorer, unimodal bool) []int {
	alone, n := in.bestAlone(ctx, score), len(in.values)
	best := newLeader(n)
	for start := range alone {
		counts := make([]int, n)
		counts[start] = alone[start]
		value := score(counts, noFloor)
		for j, unchanged := 0, 0; unchanged < n && ctx.Err() == nil; j = (j + 1) % n {
			unchanged++
			old := counts[j]
			if unimodal && atPeak(score, counts, j, alone[j], value) { // the bisection would end where it is
				continue
			}
			if counts[j] = peak(score, counts, j, 0, alone[j]); counts[j] == old {
				continue
			}
			// Only a gain is kept, so that the search ends even where the return is not unimodal.
			if changed := score(counts, value); changed > value {
				value, unchanged = changed, 1
			} else {
				counts[j] = old
			}
		}
		if best.consider(counts, value); ctx.Err() != nil {
			break
		}
	}
	return best.counts
}
