package static

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
)

// finePrecision is how well an exact solver knows the value of its best vector.
const finePrecision = Tolerance / 10

// roughest is the relative error in its value past which even the best vector is not called optimal.
const roughest = 1e-4

// maxContenders is how many vectors are kept for a closer look.
const maxContenders = 32

// incumbent is the best vector that an exact solver has met, with an account of those it has turned down.
// The slowest evaluations wait until the search is over, when few vectors still need them.
type incumbent struct {
	*instance
	ctx        context.Context
	effort     load.Effort
	counts     []int
	value      load.Range
	contenders []contender // by falling ceiling
	rivals     float64     // no other vector offered so far is worth more, contenders apart
}

// contender is a vector that its evaluation could not tell from the best.
type contender struct {
	terms          []load.Term
	gross, ceiling float64
}

func newIncumbent(ctx context.Context, in *instance) *incumbent {
	return &incumbent{instance: in, ctx: ctx, effort: load.Careful, counts: make([]int, len(in.values))}
}

// offer takes the vector if it is better, and reports whether it did.
func (b *incumbent) offer(terms []load.Term, gross float64) bool {
	if gross <= b.value.Lo || b.holds(terms) {
		return false
	}
	score := b.score(b.ctx, terms, gross, b.effort, finePrecision, b.value.Lo)
	if !(score.Value > b.value.Value*(1+1e-12)) || score.Hi <= b.value.Lo {
		b.turnDown(terms, gross, score.Hi)
		return false
	}
	old, ceiling := b.counts, b.value.Hi
	b.counts, b.value = make([]int, len(old)), score
	for _, t := range terms {
		b.counts[t.Type] = t.Count
	}
	oldTerms, oldGross := b.gather(old)
	b.turnDown(oldTerms, oldGross, ceiling)
	return true
}

func (b *incumbent) turnDown(terms []load.Term, gross, ceiling float64) {
	if ceiling <= b.value.Lo*(1+Tolerance/2) || b.effort == load.Thorough {
		b.rivals = max(b.rivals, ceiling)
		return
	}
	terms = slices.SortedFunc(slices.Values(terms), func(a, b load.Term) int { return a.Type - b.Type })
	if slices.ContainsFunc(b.contenders, func(c contender) bool { return slices.Equal(c.terms, terms) }) {
		return
	}
	at, _ := slices.BinarySearchFunc(b.contenders, ceiling, func(c contender, x float64) int { return cmp.Compare(x, c.ceiling) })
	if b.contenders = slices.Insert(b.contenders, at, contender{terms, gross, ceiling}); len(b.contenders) > maxContenders {
		b.rivals, b.contenders = max(b.rivals, b.contenders[maxContenders].ceiling), b.contenders[:maxContenders]
	}
}

// lookCloser evaluates the best vector and the contenders above a bound with every method there is.
func (b *incumbent) lookCloser(bound float64) {
	if b.effort = load.Thorough; !b.value.Within(finePrecision) {
		terms, gross := b.gather(b.counts)
		if score := b.score(b.ctx, terms, gross, b.effort, finePrecision, noFloor); score.Width() < b.value.Width() {
			b.value = score
		}
	}
	for _, c := range b.contenders {
		if c.ceiling > max(bound, b.value.Lo, b.rivals) && b.ctx.Err() == nil {
			b.offer(c.terms, c.gross)
		} else if !b.holds(c.terms) {
			b.rivals = max(b.rivals, c.ceiling)
		}
	}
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
	b.lookCloser(unseen)
	s := Solution{Counts: slices.Clone(b.counts), Evaluation: b.evaluate(b.ctx, b.counts), Status: solvers.Limit}
	if reach := b.value.Reach(); reach < s.Error || !s.Feasible {
		s.Value, s.Error, s.Feasible = b.value.Value, reach, true // known better from before ctx ended
	}
	others := max(unseen, b.rivals)
	if others <= max(s.Value-s.Error, b.value.Lo)+Tolerance*math.Abs(s.Value) && s.Error <= roughest*math.Abs(s.Value) {
		s.Status = solvers.Optimal
	}
	s.UpperBound = max(others, s.Value+s.Error)
	return s
}
