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
const maxContenders = 128

// incumbent is the best vector that an exact solver has met, with an account of those it has turned down.
// The slowest evaluations wait until the search is over, when few vectors still need them.
type incumbent struct {
	*instance
	ctx        context.Context
	effort     load.Effort
	counts     []int
	value      load.Range
	known      load.Tails  // of counts
	evaluated  bool        // known is as good as it will get
	contenders []contender // by falling ceiling
	rivals     float64     // no other vector offered so far is worth more, contenders apart
}

// contender is a vector that its evaluation could not tell from the best.
type contender struct {
	terms          []load.Term
	gross, ceiling float64
}

func newIncumbent(ctx context.Context, in *instance) *incumbent {
	return &incumbent{instance: in, ctx: ctx, effort: load.Careful, known: load.Unknown, counts: make([]int, len(in.values))}
}

// offer takes the vector if it is better, and reports whether it did.
func (b *incumbent) offer(terms []load.Term, gross float64) bool {
	if gross <= b.value.Lo || b.holds(terms) {
		return false
	}
	tails := b.tails(b.ctx, terms, gross, b.effort, finePrecision, b.value.Lo)
	score := b.objective(gross, &tails)
	if !b.seemsBetter(score) {
		b.turnDown(terms, gross, score.Hi)
		return false
	}
	old, ceiling := b.counts, b.value.Hi
	b.counts = make([]int, len(old))
	b.value = score
	b.known = tails
	b.evaluated = false
	for _, t := range terms {
		b.counts[t.Type] = t.Count
	}
	oldTerms, oldGross := b.gather(old)
	b.turnDown(oldTerms, oldGross, ceiling)
	return true
}

// seemsBetter reports whether a vector should take the place of the best. A guess may decide that,
// because whichever vector loses keeps its proven ceiling in the account.
func (b *incumbent) seemsBetter(score load.Range) bool {
	const rounding = 1e-12
	tie := min(rounding*b.value.Guess, 0.5) // a whole unit is never a tie
	return score.Guess-b.value.Guess > tie && score.Hi > b.value.Lo && score.Lo > b.value.Lo/2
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

// evaluateInFull learns all that a report needs of the best vector.
func (b *incumbent) evaluateInFull() {
	if b.evaluated {
		return
	}
	terms, gross := b.gather(b.counts)
	b.known = b.fullTails(b.ctx, terms, gross, b.known)
	b.value = b.objective(gross, &b.known)
	b.evaluated = true
}

// lookCloser evaluates the best vector and the contenders above a bound with every method there is.
func (b *incumbent) lookCloser(bound float64) {
	b.effort = load.Thorough
	b.evaluateInFull()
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
	b.evaluateInFull()
	s := Solution{Counts: slices.Clone(b.counts), Status: solvers.Limit}
	_, gross := b.gather(b.counts)
	s.Evaluation = b.report(gross, &b.known)
	value := b.value
	others := max(unseen, b.rivals)
	if s.Feasible && others <= value.Lo+Tolerance*math.Abs(value.Lo) && s.Error <= roughest*math.Abs(value.Lo) {
		s.Status = solvers.Optimal
	}
	s.UpperBound = max(others, value.Hi)
	return s
}
