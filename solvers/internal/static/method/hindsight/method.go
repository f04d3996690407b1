package hindsight

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// Its bound falls only when it ends, so it has a long lead, of a second or two, and a full share.
const lead, share = 20_000, 8

// With more than manyItems it seldom ends, and leaves most of the work to other methods.
const manyItems, shortLead, smallShare = 45, 4000, 2

// Method applies to joint scenarios when the size of an overflow does not matter.
var Method = engine.Method{Name: "hindsight", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	columns := s.CountsOverflows()
	if columns == nil {
		return nil
	}
	run := func(t *engine.Turn) {
		least, most := slices.Clone(t.Box.Least), slices.Clone(t.Box.Most)
		(&search{Turn: t, columns: columns, lo: least, hi: most}).run()
	}
	task := &engine.Task{Run: run, Lead: lead, Share: share, Branches: true}
	if len(columns) > manyItems {
		task.Lead, task.Share = shortLead, smallShare
	}
	task.Lead = min(task.Lead, float64(s.NodesLeft()/2))
	return task
}
