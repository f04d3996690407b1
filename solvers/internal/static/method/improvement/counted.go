package improvement

import (
	"context"
	"slices"

	"github.com/stochknap/skp/internal/work"
)

// Counted runs a method, and counts each load that it rates as one evaluation, even a load that it
// has rated before. A method that wants more than the limit is stopped. The result is then the best
// feasible load that was rated, or the base if there is none.
func (s Search) Counted(e *work.Evaluations, method func(Search) ([]int, error)) ([]int, error) {
	ctx, stop := context.WithCancel(s.Context)
	defer stop()
	best := Leader{Counts: slices.Clone(s.Base), Rating: Worst}
	stopped := false
	counted := s
	counted.Context = ctx
	counted.Score = func(counts []int, floor Rating) Rating {
		if e.Spent() {
			stopped = true
			stop()
			return Worst
		}
		e.Count++
		rating := s.Score(counts, floor)
		if rating.Feasible && best.Consider(counts, rating) {
			e.AnswerAt = e.Count
			if e.Improved != nil {
				e.Improved(rating.Value)
			}
		}
		return rating
	}
	counts, err := method(counted)
	if err != nil {
		return nil, err
	}
	if stopped {
		counts = best.Counts
	}
	if e.AnswerAt == 0 || !slices.Equal(counts, best.Counts) {
		e.AnswerAt = e.Count
	}
	return counts, nil
}
