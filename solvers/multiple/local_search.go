package multiple

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/static"
)

// LocalSearch improves the plan of FirstFit by simulated annealing, for a fixed amount of work
// that takes up to about a second. It gives the same plan on every run. The status is as for FirstFit.
func LocalSearch(ctx context.Context, p Problem) (Solution, error) {
	const nodesForItem, mostNodes = 100, 10_000
	s, err := newSearch(ctx, p, static.Limits{Nodes: min(nodesForItem*len(p.Items), mostNodes)})
	if err != nil {
		return Solution{}, err
	}
	a := newAnnealing(s)
	s.run(a)
	a.submitBest()
	return s.heuristicSolution(), nil
}

// annealing is a local search in rounds. Each starts from a best plan, accepts ever fewer of the
// moves that lose, and offers the best plan that it met. A wide round may change every knapsack,
// and a narrow one only a few.
type annealing struct {
	mover
	started, hopeless bool

	start       evaluatedPlan // of the next round; as good as the search's best
	startAt     int           // the search's changes when that was so
	rounds      int
	wideRounds  int
	narrowMoves int // that are due before the next wide round

	moves, length int     // of this round: so far, and in all
	firstRate     float64 // the share of the losing moves that the round accepts at its start
	acceptance    float64 // that share now
	temperature   float64
	penalties     []float64 // by knapsack: the price of a unit of fault
	packs         bool      // the round favours uneven loads, so that a knapsack may become empty

	worth   float64 // of the draft, by its ratings
	faulty  int     // loads of the draft
	touched []touched

	best      []bin // of this round; empty once it is submitted
	bestWorth float64
	allMoves  int
	gainedAt  int // allMoves when a round last gave the search a better plan
}

func newAnnealing(s *search) *annealing {
	a := &annealing{mover: mover{draft: newDraft(s), random: stream.New(0, 1)}}
	lo, hi := s.overall.Box()
	a.optional = !slices.Equal(lo, hi)
	a.penalties = make([]float64, a.outside)
	a.temperature = s.scale / 100
	return a
}

// share falls as the moves since the last gain outgrow those that led to it.
func (a *annealing) share() float64 {
	const most, least, patienceForItem = 1.5, 0.1, 5000
	if a.hopeless {
		return 0
	}
	patience := float64(2*a.gainedAt + patienceForItem*len(a.Items))
	return max(least, most*min(1, patience/float64(a.allMoves+1)))
}

func (a *annealing) step() {
	defer a.countWork()
	switch {
	case !a.started:
		a.started = true
		if a.hopeless = a.outside == 0 || !a.firstFit(); !a.hopeless {
			a.submit(a.knapsacks())
		}
	case a.moves >= a.length:
		a.submitBest()
		a.startRound()
	default:
		a.anneal()
	}
}

// startRound returns to a best plan, and may open or empty a knapsack. Rounds differ in how far
// they stray.
func (a *annealing) startRound() {
	if a.startAt != a.changes {
		a.start, a.startAt = evaluatedPlan{a.incumbent.counts, a.loads}, a.changes
	}
	if a.found {
		a.restore(a.start)
	} else {
		a.totals = a.overall.Track(a.totals.Counts) // without the journal
	}
	hasCosts := slices.ContainsFunc(a.classes, func(c *class) bool { return c.Cost > 0 })
	a.packs = hasCosts && a.Model == static.Chance && a.rounds%2 == 0
	a.chooseExtent()
	if hasCosts && a.found && !a.packs {
		switch a.below(3) {
		case 0:
			a.emptyOne()
		case 1:
			a.openOne()
		}
	}
	a.rateAll()
	firstRates := [...]float64{0.01, 0.1, 0.03}
	a.firstRate = firstRates[a.below(len(firstRates))]
	a.moves, a.bestWorth = 0, math.Inf(-1)
	a.rounds++
}

// chooseExtent sets the knapsacks and the length of a round. Wide rounds grow ever longer. If many
// knapsacks are in use, narrow rounds get most of the moves.
func (a *annealing) chooseExtent() {
	const (
		shortest, longest, growth = 100, 20_000, 1.3 // in moves for each item in a knapsack
		narrowLength              = 400
		fewest, most              = 3, 8 // knapsacks of a narrow round
		narrowForWide             = 3
	)
	narrow := a.narrowMoves > 0 && a.found
	if narrow {
		a.focusOn(fewest + a.below(most-fewest+1))
	} else {
		a.focusOn(a.outside)
	}
	size := 1
	for _, n := range a.active {
		size += len(a.bins[n].held)
	}
	if narrow {
		a.length = size * narrowLength
		a.narrowMoves -= a.length
		return
	}
	a.length = size * int(min(shortest*math.Pow(growth, float64(a.wideRounds)), longest))
	a.wideRounds++
	if len(a.active) > 2*most {
		a.narrowMoves = narrowForWide * a.length
	}
}

// rateAll rates the draft afresh. It resets the prices of the faults, unless the last round was
// too short for them to rise to where they mend every load.
func (a *annealing) rateAll() {
	stayedFaulty := math.IsInf(a.bestWorth, -1)
	a.worth, a.faulty = 0, 0
	for n := range a.knapsacks() {
		b := &a.bins[n]
		b.rating = rating{}
		a.setRating(b, a.rate(b))
		if usual := a.scale / a.typical; !stayedFaulty || a.penalties[n] < usual {
			a.penalties[n] = usual
		}
	}
	for i, count := range a.totals.Counts {
		a.worth += float64(float64(count) * a.gains[i])
	}
}

// keepIfBest copies a draft without faults if it is the best of the round. The plan that the round
// started from does not count, so that the search gets other good loads.
func (a *annealing) keepIfBest() {
	margin := a.tolerance(a.worth)
	beatsAll := a.worth > a.value.Hi+margin
	if a.worth <= a.bestWorth+margin || !beatsAll && 2*a.moves < a.length {
		return
	}
	if a.worth >= a.value.Lo-margin && a.Model == static.Chance && !a.confirm() {
		return
	}
	a.bestWorth = a.worth
	a.best = slices.Grow(a.best[:0], a.outside)[:a.outside]
	for n, b := range a.knapsacks() {
		b.held = append(a.best[n].held[:0], b.held...)
		a.best[n] = b
		a.pending += 3*workOfTerm + len(b.held)
	}
}

// confirm reports whether each load is proven to keep the limit on the risk, and corrects the
// rating of the first that is not.
func (a *annealing) confirm() bool {
	for n := range a.knapsacks() {
		b := &a.bins[n]
		if b.copies == 0 {
			continue
		}
		a.pending += workOfGuess
		if col := a.evaluated[b.key+uint64(b.class)]; (col == nil || !col.feasible) && !a.columnOf(b, load.Quick).feasible {
			a.setRating(b, a.rate(b))
			return false
		}
	}
	return true
}

// submitBest offers the round's best plan. One that only equals the search's best starts the next
// round, so that the rounds can wander among plans of one value.
func (a *annealing) submitBest() {
	if len(a.best) == 0 {
		return
	}
	before := a.changes
	plan := a.submit(a.best)
	a.best = a.best[:0]
	if a.changes > before {
		a.gainedAt = a.allMoves
	} else if a.found && a.bestWorth >= a.value.Lo-a.tolerance(a.value.Lo) && a.allowed(plan.loads) {
		a.start, a.startAt = plan, a.changes
	}
}
