// Package presolve holds the methods that prepare a search: they find a first load that meets the
// rules, and narrow the box of counts. docs/theory/bounds.md derives the limits.
package presolve

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// FirstLoad finds a light load that meets the rules, or proves that there is none.
var FirstLoad = engine.Method{
	Name: "first-load",
	Role: engine.Presolver,
	Plan: func(*engine.Search) *engine.Task { return engine.Once(findFirstLoad) },
}

func findFirstLoad(t *engine.Turn) {
	base, settled := lightLoad(t)
	switch {
	case base != nil:
		t.Base = base
		t.Offer(base)
	case settled:
		concludeWithoutLoad(t)
	case t.Found():
		t.Base = t.Counts(t.Best())
	default:
		t.End()
	}
}

// concludeWithoutLoad ends a search whose rules allow no load within the limit on the copies.
// If they are seen to allow one beyond it, the problem is too large rather than infeasible.
func concludeWithoutLoad(t *engine.Turn) {
	level, limited := t.Objective.Limit()
	anyCountIsFeasible := func(i int) bool {
		return !limited || level >= 1 || t.Risk.Weights()[i].Mean == 0
	}
	if slices.Contains(t.Rules.Supply, rules.Unlimited) {
		if i := t.Rules.MetBeyondLimit(anyCountIsFeasible); i >= 0 {
			t.Fail(problem.TooManyCopies(i))
			return
		}
	}
	t.Conclude(engine.Result{Status: solvers.Infeasible, UpperBound: math.Inf(-1)})
}

// lightLoad is Instance.LightLoad. Among a billion copies that search may never end, so under a limit
// on the risk it goes on among the counts that can fit.
func lightLoad(t *engine.Turn) (counts []int, settled bool) {
	const firstPatience = 1000
	if _, limited := t.Objective.Limit(); !limited || t.Rules.Free() || t.Rules.Patience > 0 {
		return t.LightLoad(t.Ctx)
	}
	in, within := *t.Instance, *t.Rules
	in.Rules = &within
	within.Patience = firstPatience
	if counts, settled = in.LightLoad(t.Ctx); settled || t.Ctx.Err() != nil {
		return counts, settled
	}
	b := limiter{Box: t.WholeBox(), in: t.Instance}
	b.limitAll(t.Ctx, math.Inf(-1))
	within.Supply, within.Patience = b.Most, 0
	return in.LightLoad(t.Ctx)
}
