// Package tabu is a tabu search over the sets of single items whose weights are one of some
// equally likely rows. docs/theory/scenarios.md describes it.
package tabu

import (
	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

const (
	// Most small problems are proven within the wait, and need no heuristic.
	wait, lead, share = 2000, 1000, 6
	// walks go on side by side, each for about roundNodes at a time.
	walks, roundNodes = 4, 50
	// mostCells limits items × rows, since each walk may copy all the weights.
	mostCells = 1 << 24
)

// Method applies to joint scenarios.
var Method = engine.Method{Name: "tabu", Role: engine.Heuristic, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	tabulated, ok := s.Risk.(risk.Tabulated)
	if !ok || s.Types()*len(tabulated.Columns()[0]) > mostCells {
		return nil
	}
	task := &engine.Task{Wait: wait, Lead: lead, Share: share}
	task.Run = func(t *engine.Turn) { run(t, tabulated.Columns()) }
	if s.Request.HeuristicsOnly {
		task.Wait = 0
	} else if s.Request.Nodes > 0 {
		task.Wait = float64(min(wait, s.Request.Nodes/2))
	}
	return task
}

// run works in rounds. What a walk does in a round depends only on the state at the round's start,
// so not on the number of workers.
func run(t *engine.Turn, columns [][]float64) {
	shared := newLandscape(t.Instance, t.Box, columns)
	if len(shared.free) == 0 || !t.Found() && t.Base == nil {
		return
	}
	var all [walks]*walk
	for i := range all {
		all[i] = newWalk(shared, uint64(i))
	}
	for more := true; more; {
		start, record := t.Base, t.Value()
		if t.Found() {
			start = t.Counts(t.Best())
		}
		parallel.Each(t.Request.Workers, walks, func(_, i int) {
			all[i].advance(t.Ctx, start, record, roundNodes)
		})
		nodes := 0.0
		for _, w := range all {
			nodes += w.nodes
			if w.found != nil {
				t.Offer(w.found)
			}
		}
		more = t.Spend(nodes)
	}
}
