package static

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// conflictNodes is the most work that one trial may take to show that some rules conflict.
const conflictNodes = 2000

// The trials read so many rules and items in all, but there may always be leastTrials.
const conflictCells, leastTrials = 2_000_000, 150

// infeasible returns the answer to a problem that allows no load, with rules that conflict.
// Each of them is needed for the conflict, as far as a short search and ctx allow that to be shown.
func infeasible(ctx context.Context, p Problem) Solution {
	p = p.simplified().posed()
	list := p.listRules()
	if p.Model == Chance {
		list = slices.Insert(list, 0, Rule{Kind: RiskRule})
	}
	// A large conflict would take a trial for each of its rules, and each trial reads them all.
	trials := max(leastTrials, conflictCells/(len(list)+len(p.Items)))
	goOn := func() bool { return trials > 0 && ctx.Err() == nil }
	// Drop ever shorter runs of rules while the rest still conflict.
	for run := (len(list) + 1) / 2; run > 0 && goOn(); run /= 2 {
		for at := 0; at < len(list) && goOn(); trials-- {
			rest := slices.Delete(slices.Clone(list), at, min(at+run, len(list)))
			if p.conflict(ctx, rest) {
				list = rest
			} else {
				at += run
			}
		}
	}
	return Solution{Status: solvers.Infeasible, UpperBound: math.Inf(-1), Conflict: list}
}

// conflict reports whether some of the rules of a simplified problem are proven to allow no load.
func (p Problem) conflict(ctx context.Context, list []Rule) bool {
	r := p.someRules(list)
	r.Patience = conflictNodes
	counts, settled := r.Satisfy(ctx, make([]float64, len(p.Items)))
	if counts == nil || !slices.Contains(list, Rule{Kind: RiskRule}) {
		return counts == nil && settled
	}
	noValues := make([]float64, len(p.Items)) // so the first load that is feasible ends the search
	in := problem.New(noValues, p.objective(), p.risk(), r)
	quiet := solvers.WithProgress(ctx, nil)
	result, err := engine.New(method.All()).Solve(quiet, in, engine.Request{Nodes: conflictNodes})
	return err == nil && result.Status == solvers.Infeasible
}
