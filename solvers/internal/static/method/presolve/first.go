// Package presolve holds the methods that prepare a search: they find a first load that meets the
// rules, and narrow the box of counts. docs/theory/bounds.md derives the limits.
package presolve

import (
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// FirstLoad finds a light load that meets the rules, or proves that there is none.
var FirstLoad = engine.Method{
	Name: "first-load",
	Role: engine.Presolver,
	Plan: func(*engine.Search) *engine.Task { return engine.Once(findFirstLoad) },
}

func findFirstLoad(t *engine.Turn) {
	base, settled := t.LightLoad(t.Ctx)
	switch {
	case base != nil:
		t.Base = base
		t.Offer(base)
	case settled:
		t.Conclude(engine.Result{Status: solvers.Infeasible, UpperBound: math.Inf(-1)})
	case t.Found():
		t.Base = t.Counts(t.Best())
	default:
		t.End()
	}
}
