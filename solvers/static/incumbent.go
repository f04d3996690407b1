package static

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
)

// finePrecision is how well an exact solver knows the value of its best vector.
const finePrecision = Tolerance / 10

// incumbent is the best vector that an exact solver has met, with an account of those it has turned down.
type incumbent struct {
	*instance
	ctx    context.Context
	counts []int
	value  load.Range
	rivals float64 // no other vector offered so far is worth more
}

func newIncumbent(ctx context.Context, in *instance) *incumbent {
	return &incumbent{instance: in, ctx: ctx, counts: make([]int, len(in.values))}
}

// offer takes the vector if it is better, and reports whether it did.
func (b *incumbent) offer(terms []load.Term, gross float64) bool {
	if gross <= b.value.Lo || b.holds(terms) {
		return false
	}
	score := b.score(b.ctx, terms, gross, load.Thorough, finePrecision, b.value.Lo)
	if !(score.Value > b.value.Value*(1+1e-12)) || score.Hi <= b.value.Lo {
		b.rivals = max(b.rivals, score.Hi)
		return false
	}
	b.rivals, b.value = max(b.rivals, b.value.Hi), score
	clear(b.counts)
	for _, t := range terms {
		b.counts[t.Type] = t.Count
	}
	return true
}

func (b *incumbent) holds(terms []load.Term) bool {
	total := 0
	for _, t := range terms {
		if b.counts[t.Type] != t.Count {
			return false
		}
		total += t.Count
	}
	for _, count := range b.counts {
		total -= count
	}
	return total == 0
}

// solution reports the incumbent, given a bound on all the vectors that were never offered.
func (b *incumbent) solution(unseen float64) Solution {
	s := Solution{Counts: slices.Clone(b.counts), Evaluation: b.evaluate(b.ctx, b.counts), Status: solvers.Limit}
	if reach := b.value.Reach(); reach < s.Error || !s.Feasible {
		s.Value, s.Error, s.Feasible = b.value.Value, reach, true // known better from before ctx ended
	}
	others := max(unseen, b.rivals)
	if others <= max(s.Value-s.Error, b.value.Lo)+Tolerance*math.Abs(s.Value) {
		s.Status = solvers.Optimal
	}
	s.UpperBound = max(others, s.Value+s.Error)
	return s
}
