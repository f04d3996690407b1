package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// maxContenders is how many loads are kept for a closer look.
const maxContenders = 128

// Incumbent is the best load that a search has met, with an account of those it has turned down.
// The slowest evaluations wait until the search is over, when few loads still need them.
type Incumbent struct {
	*problem.Instance
	Ctx context.Context
	tolerance
	effort load.Effort
	memory *memory // nil in a fork

	found     bool         // otherwise value is the cutoff, or else belowAny
	belowAny  float64      // below the objective of every feasible load
	load      problem.Load // its terms are in the order of the types
	value     load.Range
	tails     load.Tails
	evaluated bool // tails is as good as it will get
	gains     int  // how often the best load has changed

	contenders []contender // by falling ceiling
	rivals     float64     // no other load offered so far is worth more, contenders apart
	conceded   float64     // no load that was cut off is worth more
	pool       pool

	progress solvers.Progress
	quiet    bool // a fork tells nobody
}

// contender is a load that its evaluation could not tell from the best.
type contender struct {
	problem.Load
	ceiling float64
}

// newIncumbent starts with the empty load, if the rules and the cutoff allow it.
func newIncumbent(ctx context.Context, in *problem.Instance, r Request, m *memory) *Incumbent {
	leastGross, _ := in.GrossRange(in.WholeBox())
	b := &Incumbent{
		Instance: in, Ctx: ctx, memory: m,
		tolerance: newTolerance(in, r.Gap, leastGross),
		effort:    load.Careful,
		belowAny:  in.Objective.BelowAny(leastGross),
		tails:     load.Unknown,
		rivals:    math.Inf(-1),
	}
	b.progress.UpperBound = math.Inf(1)
	b.conceded = b.belowAny
	if r.Cutoff != nil {
		b.Concede(*r.Cutoff)
	}
	b.pool = pool{size: r.Pool, cutoff: b.conceded}
	b.found = b.conceded < 0 && in.Allows(problem.Load{})
	if !b.found {
		b.value = load.Exactly(b.conceded)
	}
	return b
}

// Found reports whether a feasible load above the cutoff is known.
func (b *Incumbent) Found() bool { return b.found }

// Best returns the best load, which is empty until one is found. It must not be changed.
func (b *Incumbent) Best() problem.Load { return b.load }

// Value returns what the best load is proven to be worth. Until one is found, it is a value that
// every wanted load exceeds.
func (b *Incumbent) Value() float64 { return b.value.Lo }

// Cutoff returns the value that the request wants exceeded, or one below that of every load.
func (b *Incumbent) Cutoff() float64 { return b.pool.cutoff }

// ceiling returns a value that no load offered so far exceeds.
func (b *Incumbent) ceiling() float64 {
	ceiling := max(b.value.Hi, b.rivals)
	if len(b.contenders) > 0 {
		ceiling = max(ceiling, b.contenders[0].ceiling)
	}
	return ceiling
}

// NothingOfferedExceeds reports whether every load offered so far is proven to be worth at most so much.
func (b *Incumbent) NothingOfferedExceeds(value float64) bool { return b.ceiling() <= value }

// inOrder returns a copy of the terms in the order of the types.
func inOrder(terms []load.Term) []load.Term {
	terms = slices.Clone(terms)
	slices.SortFunc(terms, func(a, b load.Term) int { return a.Type - b.Type })
	return terms
}

// holds reports whether the load is the best one.
func (b *Incumbent) holds(l problem.Load) bool {
	if !b.found || len(l.Terms) != len(b.load.Terms) {
		return false
	}
	byType := func(held load.Term, i int) int { return held.Type - i }
	for _, t := range l.Terms {
		at, found := slices.BinarySearchFunc(b.load.Terms, t.Type, byType)
		if !found || b.load.Terms[at].Count != t.Count {
			return false
		}
	}
	return true
}

// Offer takes counts, which are within the supplies, if they are feasible and better than the best.
func (b *Incumbent) Offer(counts []int) { b.OfferLoad(b.Gather(counts, nil)) }

// OfferLoad is Offer for a load whose terms may be in any order. It does not keep them.
func (b *Incumbent) OfferLoad(l problem.Load) {
	if b.cancelled > 0 { // a method may have added the values in its own way
		l.Gross = b.ExactGross(l.Terms)
	}
	floor := min(b.value.Lo, b.pool.floor())
	if l.Gross <= floor || b.holds(l) || !b.Allows(l) { // no objective is above the gross value
		return
	}
	score, tails := b.score(l, floor)
	if score.Proven() > floor {
		b.memory.store(l.Terms, tails)
		b.pool.add(b.Instance, l, score.Value)
	}
	b.consider(l, score, tails)
}

// score evaluates a load, unless what an earlier evaluation found is enough.
func (b *Incumbent) score(l problem.Load, floor float64) (objective.Score, load.Tails) {
	if tails, ok := b.memory.recall(l.Terms); ok {
		score := b.Objective.Score(l.Gross, &tails)
		if score.Settled(problem.FinePrecision, floor) {
			return score, tails
		}
	}
	return b.Score(b.Ctx, l, b.effort, problem.FinePrecision, floor)
}

// consider takes a load that has been evaluated if it is better.
func (b *Incumbent) consider(l problem.Load, score objective.Score, tails load.Tails) {
	if !b.seemsBetter(score) {
		b.turnDown(l, score.Ceiling())
		return
	}
	b.replace(l, score.Value, tails)
	b.gains++
	b.report(b.progress.UpperBound)
}

// replace makes a feasible load the best.
func (b *Incumbent) replace(l problem.Load, value load.Range, tails load.Tails) {
	old, hadOne := contender{b.load, b.value.Hi}, b.found
	b.found = true
	b.load = problem.Load{Terms: inOrder(l.Terms), Gross: l.Gross}
	b.value = value
	b.tails = tails
	b.evaluated = false
	if hadOne {
		b.turnDown(old.Load, old.ceiling)
	}
}

// seemsBetter reports whether a load should take the place of the best. A guess may decide that,
// because whichever load loses keeps its proven ceiling in the account.
func (b *Incumbent) seemsBetter(score objective.Score) bool {
	const rounding = 1e-12
	if !b.found || score.Feasibility != objective.Feasible {
		return score.Proven() > b.value.Lo
	}
	value := score.Value
	tie := min(rounding*max(b.value.Guess, -b.value.Guess), 0.5) // a whole unit is never a tie
	notFarWorse := value.Lo > b.value.Lo-math.Abs(b.value.Lo)/2  // the search prunes by what is proven
	return value.Guess-b.value.Guess > tie && value.Hi > b.value.Lo && notFarWorse
}

// turnDown accounts for a load that is worth at most ceiling.
func (b *Incumbent) turnDown(l problem.Load, ceiling float64) {
	harmless := ceiling <= b.value.Lo+math.Abs(b.value.Lo)*problem.Tolerance/2
	if harmless || b.effort == load.Thorough || math.IsInf(ceiling, -1) {
		b.rivals = max(b.rivals, ceiling)
		return
	}
	l.Terms = inOrder(l.Terms)
	if slices.ContainsFunc(b.contenders, func(c contender) bool { return slices.Equal(c.Terms, l.Terms) }) {
		return
	}
	at, _ := slices.BinarySearchFunc(b.contenders, ceiling, func(c contender, x float64) int {
		return cmp.Compare(x, c.ceiling)
	})
	b.contenders = slices.Insert(b.contenders, at, contender{l, ceiling})
	if len(b.contenders) > maxContenders {
		b.rivals = max(b.rivals, b.contenders[maxContenders].ceiling)
		b.contenders = b.contenders[:maxContenders]
	}
}

// Fork returns an incumbent for another goroutine, which has an instance of its own.
// It starts with the same best load.
func (b *Incumbent) Fork(in *problem.Instance) *Incumbent {
	fork := *b
	fork.Instance = in
	fork.memory = nil
	fork.contenders = nil
	fork.pool = pool{}
	fork.quiet = true
	return &fork
}

// Join takes over a fork's account.
func (b *Incumbent) Join(fork *Incumbent) {
	b.rivals = max(b.rivals, fork.rivals)
	b.Concede(fork.conceded)
	if fork.found && !b.holds(fork.load) {
		b.pool.add(b.Instance, fork.load, fork.value)
		b.consider(fork.load, objective.Score{Value: fork.value}, fork.tails)
	}
	for _, c := range fork.contenders {
		if !b.holds(c.Load) {
			b.turnDown(c.Load, c.ceiling)
		}
	}
}

// report passes the search's progress to whoever watches it.
func (b *Incumbent) report(upperBound float64) {
	b.progress.UpperBound = upperBound
	if b.quiet || !b.found {
		return
	}
	b.progress.Value = float64(b.value.Guess)
	solvers.Watcher(b.Ctx)(b.progress)
}
