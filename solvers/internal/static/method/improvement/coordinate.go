package improvement

import "slices"

// BestAlone returns k¹: for each type, where the return peaks when only its count departs from the base, by doubling and bisection.
func (s Search) BestAlone() []int {
	alone, counts := slices.Clone(s.Base), slices.Clone(s.Base)
	ofBase := s.Score(s.Base, Worst)
	for i := 0; i < len(alone) && s.Context.Err() == nil; i++ {
		least, most := s.Instance.Rules.Range(s.Base, i)
		more := min(1, most-s.Base[i])
		for last := ofBase; s.Base[i]+more < most; more = min(2*more, most-s.Base[i]) {
			counts[i] = s.Base[i] + more
			value := s.Score(counts, last)
			if !value.Beats(last) {
				break
			}
			last = value
		}
		alone[i] = peak(s.Score, counts, i, least+more/4, s.Base[i]+more)
		counts[i] = s.Base[i]
	}
	return alone
}

// peak returns the count of type i from lo to hi at which a unimodal return is greatest. It overwrites counts[i].
func peak(score Scorer, counts []int, i, lo, hi int) int {
	for lo < hi {
		middle := (lo + hi) / 2
		counts[i] = middle
		here := score(counts, Worst)
		counts[i] = middle + 1
		if score(counts, here).Beats(here) {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// atPeak reports whether neither neighbour of count i, from 0 to hi, is worth more than value.
func atPeak(score Scorer, counts []int, i, hi int, value Rating) bool {
	old := counts[i]
	defer func() { counts[i] = old }()
	for _, neighbour := range [2]int{old + 1, old - 1} {
		counts[i] = neighbour
		if neighbour >= 0 && neighbour <= hi && score(counts, value).Beats(value) {
			return false
		}
	}
	return true
}

// SingleType returns the best of the vectors in which one type departs from the base, to the count where the return peaks.
func (s Search) SingleType() []int {
	best := s.NewLeader()
	counts := slices.Clone(s.Base)
	for i, count := range s.BestAlone() {
		if count != s.Base[i] {
			counts[i] = count
			best.Consider(counts, s.Score(counts, best.Rating))
			counts[i] = s.Base[i]
		}
	}
	return best.Counts
}

// Coordinate is the heuristic of §2.4. If the return is known to be unimodal, it skips bisections that would change nothing.
func (s Search) Coordinate(unimodal bool) []int {
	alone := s.BestAlone()
	best := s.NewLeader()
	for start := range alone {
		counts := slices.Clone(s.Base)
		counts[start] = alone[start]
		value := s.cycle(counts, alone, unimodal)
		best.Consider(counts, value)
		if s.Context.Err() != nil {
			break
		}
	}
	return best.Counts
}

// cycle sets one count after another to its best value until a whole round changes nothing, and returns the value reached.
func (s Search) cycle(counts, alone []int, unimodal bool) Rating {
	value := s.Score(counts, Worst)
	unchanged := 0
	for j := 0; unchanged < len(counts) && s.Context.Err() == nil; j = (j + 1) % len(counts) {
		unchanged++
		if unimodal && atPeak(s.Score, counts, j, alone[j], value) {
			continue
		}
		old := counts[j]
		least, most := s.choices(counts, j, alone[j])
		counts[j] = peak(s.Score, counts, j, least, most)
		if counts[j] == old {
			continue
		}
		// Only a gain is kept, so that the search ends even where the return is not unimodal.
		if changed := s.Score(counts, value); changed.Beats(value) {
			value = changed
			unchanged = 1
		} else {
			counts[j] = old
		}
	}
	return value
}

// choices returns the counts of one type to choose from. Under rules, other types can allow it more than it may have alone.
func (s Search) choices(counts []int, j, alone int) (least, most int) {
	if s.Instance.Rules.Free() {
		return 0, alone
	}
	least, most = s.Instance.Rules.Range(counts, j)
	return least, min(most, max(alone, counts[j], int(s.Instance.Fill(j))+1))
}
