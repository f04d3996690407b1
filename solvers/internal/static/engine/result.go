package engine

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// roughest is the relative error in its value past which even the best load is not called optimal.
const roughest = 1e-4

// result reports the best load, given a bound on all the loads that were never offered.
func (b *Incumbent) result(unseen float64) Result {
	if target, below := b.target(); unseen <= target {
		unseen = min(unseen, below)
	}
	b.lookCloser(unseen)
	b.dropNeedless()
	others := max(unseen, b.rivals)
	r := Result{Status: solvers.Limit, UpperBound: others, Nodes: b.progress.Nodes, Pool: b.pool.loads}
	if !b.found {
		if others <= b.belowAny {
			r.Status = solvers.Infeasible
		}
		return r
	}
	r.Counts = b.Counts(b.load)
	r.Report = b.Report(b.load, &b.tails)
	r.UpperBound = max(others, b.value.Hi)
	tolerated := b.Floor()
	if !b.exact {
		tolerated += problem.Tolerance * math.Abs(tolerated)
	}
	if r.Feasible && others <= tolerated && b.value.Reach() <= roughest*math.Abs(b.value.Lo) {
		r.Status = solvers.Optimal
	}
	b.report(r.UpperBound)
	return r
}

// evaluateInFull learns all that a report needs of the best load.
func (b *Incumbent) evaluateInFull() {
	if b.evaluated || !b.found {
		return
	}
	b.tails = b.FullTails(b.Ctx, b.load, b.tails)
	b.value = b.Objective.Score(b.load.Gross, &b.tails).Value
	b.memory.store(b.load.Terms, b.tails)
	b.evaluated = true
}

// lookCloser evaluates the best load and the contenders above a bound with every method there is.
func (b *Incumbent) lookCloser(bound float64) {
	b.effort = load.Thorough
	b.evaluateInFull()
	for _, c := range b.contenders {
		if c.ceiling > max(bound, b.value.Lo, b.rivals) && b.Ctx.Err() == nil {
			b.OfferLoad(c.Load)
		} else if !b.holds(c.Load) {
			b.rivals = max(b.rivals, c.ceiling)
		}
	}
	b.contenders = nil
	b.evaluateInFull()
}

// dropNeedless takes the copies that earn nothing, and that no rule needs, out of the best load.
// The search cannot tell such a load from a better one, since they are worth the same.
func (b *Incumbent) dropNeedless() {
	earnsNothing := func(t load.Term) bool { return b.Values[t.Type] <= 0 }
	if !slices.ContainsFunc(b.load.Terms, earnsNothing) {
		return
	}
	l := b.Gather(b.WithoutNeedless(b.Ctx, b.Counts(b.load)), nil)
	if b.holds(l) {
		return
	}
	tails := b.FullTails(b.Ctx, l, load.Unknown)
	if score := b.Objective.Score(l.Gross, &tails); score.Feasibility == objective.Feasible {
		b.replace(l, score.Value, tails)
	}
}
