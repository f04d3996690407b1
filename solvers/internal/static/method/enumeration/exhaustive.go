package enumeration

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// mostLoads is the largest box that an exhaustive search will walk.
const mostLoads = 1e10

// Exhaustive returns the thesis's exhaustive search, which evaluates every load of the box.
// If the return is unimodal, bestAlone is about the best count of each type by itself, which allows
// a smaller box (Corollary 2). Otherwise it is nil.
func Exhaustive(bestAlone []int) engine.Method {
	run := func(t *engine.Turn) {
		trimToBestAlone(t, bestAlone)
		var l problem.Load
		finished, err := Walk(t.Ctx, t.Box, func(counts []int) {
			l = t.Gather(counts, l.Terms)
			t.OfferLoad(l)
		})
		if err != nil {
			t.Fail(err)
		} else if finished {
			t.Spend(t.Box.Loads() / loadsPerNode)
			t.Prove(math.Inf(-1))
		}
	}
	plan := func(*engine.Search) *engine.Task { return engine.Once(run) }
	return engine.Method{Name: "exhaustive", Role: engine.Prover, Plan: plan}
}

// trimToBestAlone lowers each limit to a count from which the type's own return is proven to fall.
func trimToBestAlone(t *engine.Turn, bestAlone []int) {
	for i, alone := range bestAlone {
		if alone >= t.Box.Most[i] {
			continue
		}
		var ceiling, proven [2]float64 // at that count, and with one more copy
		for more := range 2 {
			count := alone + more
			l := problem.Load{Terms: []load.Term{{Type: i, Count: count}}, Gross: float64(count) * t.Values[i]}
			score, _ := t.Score(t.Ctx, l, load.Quick, problem.FinePrecision, math.Inf(-1))
			ceiling[more], proven[more] = score.Ceiling(), score.Proven()
		}
		if ceiling[1] < proven[0] {
			t.Box.Most[i] = alone
		}
	}
}

// Walk visits every load of a box, changing the last count fastest. It reports whether it finished
// before ctx ended, and refuses a box that is too large.
func Walk(ctx context.Context, b *problem.Box, visit func(counts []int)) (finished bool, err error) {
	const reason = "exhaustive search would try %.3g vectors, and its limit is %g; use branch-and-bound"
	if b.Loads() > mostLoads {
		return false, check.Refuse(solvers.ErrTooLarge, "", reason, b.Loads(), mostLoads)
	}
	if b.Empty() {
		return true, nil
	}
	counts := slices.Clone(b.Least)
	for ctx.Err() == nil {
		visit(counts)
		i := len(counts) - 1
		for ; i >= 0 && counts[i] == b.Most[i]; i-- {
			counts[i] = b.Least[i]
		}
		if i < 0 {
			return true, nil
		}
		counts[i]++
	}
	return false, nil
}
