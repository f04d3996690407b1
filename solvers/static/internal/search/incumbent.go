// Package search holds the exact static solvers. It knows a problem only through its three seams:
// the objective, the risk and the rules. docs/bounds.md says why its bounds hold.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

const (
	// roughest is the relative error in its value past which even the best vector is not called optimal.
	roughest = 1e-4
	// maxContenders is how many vectors are kept for a closer look.
	maxContenders = 128
)

// Result is an exact solver's answer.
type Result struct {
	Counts []int // nil if no feasible load was found
	instance.Report
	Status     solvers.Status
	UpperBound float64
	Nodes      int
}

// incumbent is the best vector that an exact solver has met, with an account of those it has turned down.
// The slowest evaluations wait until the search is over, when few vectors still need them.
type incumbent struct {
	in     *instance.Instance
	ctx    context.Context
	effort load.Effort

	found     bool          // otherwise no feasible load is known, and value is below that of any
	exact     bool          // all numbers are whole and certain, so no tolerance applies
	load      instance.Load // its terms are in the order of the types
	value     load.Range
	tails     load.Tails
	evaluated bool // tails is as good as it will get

	contenders []contender // by falling ceiling
	rivals     float64     // no other vector offered so far is worth more, contenders apart

	progress solvers.Progress
	quiet    bool // a fork tells nobody
}

// contender is a vector that its evaluation could not tell from the best.
type contender struct {
	instance.Load
	ceiling float64
}

// newIncumbent starts with the empty load, if the rules allow it.
func newIncumbent(ctx context.Context, in *instance.Instance) *incumbent {
	b := &incumbent{in: in, ctx: ctx, effort: load.Careful, tails: load.Unknown, rivals: math.Inf(-1), exact: isWholeAndCertain(in)}
	b.progress.UpperBound = math.Inf(1)
	b.found = in.Allows(instance.Load{})
	if !b.found {
		b.value = load.Exactly(in.Objective.BelowAny())
	}
	return b
}

// floor returns a value below which no vector matters.
func (b *incumbent) floor() float64 { return b.in.Objective.Floor(b.value.Lo) }

// ceiling returns a value that no vector offered so far exceeds.
func (b *incumbent) ceiling() float64 {
	ceiling := max(b.value.Hi, b.rivals)
	if len(b.contenders) > 0 {
		ceiling = max(ceiling, b.contenders[0].ceiling)
	}
	return ceiling
}

// inOrder returns a copy of the load with its terms in the order of the types.
func inOrder(l instance.Load) instance.Load {
	l.Terms = slices.Clone(l.Terms)
	slices.SortFunc(l.Terms, func(a, b load.Term) int { return a.Type - b.Type })
	return l
}

// holds reports whether the load is the best one.
func (b *incumbent) holds(l instance.Load) bool {
	if !b.found || len(l.Terms) != len(b.load.Terms) {
		return false
	}
	for _, t := range l.Terms {
		at, found := slices.BinarySearchFunc(b.load.Terms, t.Type, func(held load.Term, i int) int { return held.Type - i })
		if !found || b.load.Terms[at].Count != t.Count {
			return false
		}
	}
	return true
}

// offer takes the vector if it is better.
func (b *incumbent) offer(l instance.Load) {
	if l.Gross <= b.value.Lo || b.holds(l) || !b.in.Allows(l) {
		return
	}
	score, tails := b.in.Score(b.ctx, l, b.effort, instance.FinePrecision, b.value.Lo)
	b.consider(l, score, tails)
}

// consider takes a vector that has been evaluated if it is better.
func (b *incumbent) consider(l instance.Load, score load.Range, tails load.Tails) {
	if !b.seemsBetter(score) {
		b.turnDown(l, score.Hi)
		return
	}
	old, hadOne := contender{b.load, b.value.Hi}, b.found
	b.found = true
	b.load = inOrder(l)
	b.value = score
	b.tails = tails
	b.evaluated = false
	if hadOne {
		b.turnDown(old.Load, old.ceiling)
	}
	b.tell()
}

// fork returns an incumbent for another goroutine, which has an instance of its own. It starts with the same best vector.
func (b *incumbent) fork(in *instance.Instance) *incumbent {
	return &incumbent{in: in, ctx: b.ctx, effort: b.effort, found: b.found, rivals: b.rivals, load: b.load, value: b.value, tails: b.tails, quiet: true}
}

// join takes over a fork's account.
func (b *incumbent) join(fork *incumbent) {
	b.rivals = max(b.rivals, fork.rivals)
	if fork.found && !b.holds(fork.load) {
		b.consider(fork.load, fork.value, fork.tails)
	}
	for _, c := range fork.contenders {
		if !b.holds(c.Load) {
			b.turnDown(c.Load, c.ceiling)
		}
	}
}

// tell passes the search's progress to whoever watches it.
func (b *incumbent) tell() {
	if b.quiet || !b.found {
		return
	}
	b.progress.Value = float64(b.value.Guess)
	solvers.Watcher(b.ctx)(b.progress)
}

// seemsBetter reports whether a vector should take the place of the best. A guess may decide that,
// because whichever vector loses keeps its proven ceiling in the account.
func (b *incumbent) seemsBetter(score load.Range) bool {
	const rounding = 1e-12
	if !b.found {
		return score.Lo > b.value.Lo
	}
	tie := min(rounding*max(b.value.Guess, -b.value.Guess), 0.5) // a whole unit is never a tie
	notFarWorse := score.Lo > b.value.Lo-math.Abs(b.value.Lo)/2  // since the search prunes by what is proven
	return score.Guess-b.value.Guess > tie && score.Hi > b.value.Lo && notFarWorse
}

// turnDown accounts for a vector that is worth at most ceiling.
func (b *incumbent) turnDown(l instance.Load, ceiling float64) {
	if ceiling <= b.value.Lo+math.Abs(b.value.Lo)*instance.Tolerance/2 || b.effort == load.Thorough {
		b.rivals = max(b.rivals, ceiling)
		return
	}
	l = inOrder(l)
	if slices.ContainsFunc(b.contenders, func(c contender) bool { return slices.Equal(c.Terms, l.Terms) }) {
		return
	}
	at, _ := slices.BinarySearchFunc(b.contenders, ceiling, func(c contender, x float64) int { return cmp.Compare(x, c.ceiling) })
	b.contenders = slices.Insert(b.contenders, at, contender{l, ceiling})
	if len(b.contenders) > maxContenders {
		b.rivals = max(b.rivals, b.contenders[maxContenders].ceiling)
		b.contenders = b.contenders[:maxContenders]
	}
}

// evaluateInFull learns all that a report needs of the best vector.
func (b *incumbent) evaluateInFull() {
	if b.evaluated || !b.found {
		return
	}
	b.tails = b.in.FullTails(b.ctx, b.load, b.tails)
	b.value = b.in.Objective.Score(b.load.Gross, &b.tails)
	b.evaluated = true
}

// lookCloser evaluates the best vector and the contenders above a bound with every method there is.
func (b *incumbent) lookCloser(bound float64) {
	b.effort = load.Thorough
	b.evaluateInFull()
	for _, c := range b.contenders {
		if c.ceiling > max(bound, b.value.Lo, b.rivals) && b.ctx.Err() == nil {
			b.offer(c.Load)
		} else if !b.holds(c.Load) {
			b.rivals = max(b.rivals, c.ceiling)
		}
	}
	b.contenders = nil
	b.evaluateInFull()
}

// result reports the incumbent, given a bound on all the vectors that were never offered.
func (b *incumbent) result(unseen float64) Result {
	work.Add(b.ctx, b.progress.Nodes*work.PerNode)
	b.lookCloser(unseen)
	others := max(unseen, b.rivals)
	if !b.found {
		r := Result{Status: solvers.Limit, UpperBound: others, Nodes: b.progress.Nodes}
		if others < 0 {
			r.Status = solvers.Infeasible
		}
		return r
	}
	r := Result{
		Counts:     b.in.Counts(b.load),
		Report:     b.in.Report(b.load, &b.tails),
		Status:     solvers.Limit,
		UpperBound: max(others, b.value.Hi),
		Nodes:      b.progress.Nodes,
	}
	size := math.Abs(b.value.Lo)
	tolerated := b.floor() + instance.Tolerance*math.Abs(b.floor())
	if b.exact {
		tolerated = b.floor()
	}
	if r.Feasible && others <= tolerated && b.value.Reach() <= roughest*size {
		r.Status = solvers.Optimal
	}
	b.progress.UpperBound = r.UpperBound
	b.tell()
	return r
}
