// Package enumeration holds the provers that try every load of the box.
package enumeration

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

const (
	// loadsPerNode is how many loads take about as long as a node, and loadsPerLumpyNode the same
	// where the weights must be convolved.
	loadsPerNode, loadsPerLumpyNode = 256, 10
	// leastWait keeps a tiny box from being enumerated before the bounds have had a fair try.
	leastWait = 64
	// A larger box is enumerated beside the other provers, which may be close to their end.
	longestLead, share = 2048, 4
	// mostWait is more than any search will do.
	mostWait = 1e12
)

// Method walks the box depth first. It needs no bound on the risk but that most types cannot lower
// it. It starts once the others have worked as long as it would, so weak bounds cost a small
// problem little.
var Method = engine.Method{Name: "enumeration", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	nodesPerLoad := 1.0 / loadsPerNode
	if s.Lumpy() {
		nodesPerLoad = 1.0 / loadsPerLumpyNode
	}
	nodes := (s.Box.Loads() + leastWait*loadsPerNode) * nodesPerLoad
	if nodes > mostWait {
		return nil
	}
	run := func(t *engine.Turn) { newEnumeration(t, nodesPerLoad).run() }
	return &engine.Task{Run: run, Wait: nodes, Lead: min(nodes, longestLead), Share: share}
}

type enumeration struct {
	*engine.Turn
	nodesPerLoad float64
	stopped      bool

	order   []int     // the types: those that may lower the risk, then the heaviest first
	toCome  []float64 // by place in order: the most that the copies from there on can earn
	lo, hi  []int     // the counts that the partial load leaves possible; it has lo
	partial problem.Load

	// By type: the type before it in its ranking, of which a load must first have every copy.
	after []problem.Rank
}

func newEnumeration(t *engine.Turn, nodesPerLoad float64) *enumeration {
	box := t.Box
	e := &enumeration{Turn: t, nodesPerLoad: nodesPerLoad}
	e.lo, e.hi = slices.Clone(box.Least), slices.Clone(box.Most)
	for i, most := range box.Most {
		if most > box.Least[i] {
			e.order = append(e.order, i)
		}
	}
	priority := func(i int) float64 {
		if t.Risk.MayLower(i) {
			return math.Inf(1)
		}
		return t.Risk.Weights()[i].Mean
	}
	// Among equal weights the order is by value, as in a ranking.
	slices.SortStableFunc(e.order, func(i, j int) int {
		return cmp.Or(cmp.Compare(priority(j), priority(i)), cmp.Compare(t.Values[j], t.Values[i]))
	})
	e.toCome = make([]float64, len(e.order)+1)
	for place, i := range slices.Backward(e.order) {
		e.toCome[place] = e.toCome[place+1] + float64(box.Most[i]-box.Least[i])*max(t.Values[i], 0)
	}
	e.after = make([]problem.Rank, t.Types())
	for _, ranking := range box.Rankings {
		for k := 1; k < len(ranking); k++ {
			e.after[ranking[k].Type] = ranking[k-1]
		}
	}
	return e
}

func (e *enumeration) run() {
	e.partial = e.Gather(e.lo, nil)
	e.OfferLoad(e.partial)
	e.extend(0, e.partial.Gross)
	if !e.stopped && e.Ctx.Err() == nil {
		e.Prove(math.Inf(-1))
	}
}

// extend tries every load that adds types from a place on to the partial one, which is worth gross.
func (e *enumeration) extend(from int, gross float64) {
	place := from
	for ; place < len(e.order) && e.worthExtending(gross+e.toCome[place]); place++ {
		i := e.order[place]
		if earlier := e.after[i]; e.lo[earlier.Type] >= earlier.Supply {
			e.tryCounts(place, gross+e.toCome[place])
		}
		e.lo[i] = e.Box.Least[i]
		e.hi[i] = e.Box.Least[i]
	}
	for _, i := range e.order[from:place] {
		e.hi[i] = e.Box.Most[i]
	}
}

func (e *enumeration) worthExtending(greatestGross float64) bool {
	return !e.stopped && greatestGross > e.cutoff() && e.Rules.Possible(e.lo, e.hi)
}

// cutoff returns the value that a load must exceed to be tried.
func (e *enumeration) cutoff() float64 {
	e.Concede(e.Value())
	return e.Value()
}

// tryCounts adds one copy after another of the type at a place.
func (e *enumeration) tryCounts(place int, greatestGross float64) {
	i := e.order[place]
	for e.lo[i] < e.Box.Most[i] && !e.stopped {
		e.lo[i]++
		e.hi[i] = e.lo[i]
		e.stopped = !e.Spend(e.nodesPerLoad)
		e.partial = e.Gather(e.lo, e.partial.Terms)
		if !e.Risk.MayLower(i) && !e.mayLeadToBetter(greatestGross) {
			return // more copies only add risk
		}
		e.OfferLoad(e.partial)
		e.extend(place+1, e.partial.Gross)
	}
}

// mayLeadToBetter reports whether a load of this gross value could beat the best at the partial
// load's risk.
func (e *enumeration) mayLeadToBetter(gross float64) bool {
	const roughly = 0.01 // a wrong yes only costs time
	floor := e.cutoff()
	tails := e.Risk.Tails(e.Ctx, e.partial.Terms, load.Quick, func(t *load.Tails) bool {
		score := e.Objective.Score(gross, t)
		return score.Proven() > floor || score.Settled(roughly, floor)
	})
	return e.Objective.Score(gross, &tails).Ceiling() > floor
}
