package multiple

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/load"
)

// mostCandidates limits the loads that the tree reads at each node.
const mostCandidates = 30_000

// widening adds candidates. At the first node's prices, the losses of a plan's loads add up to no
// more than the gap between that node's bound and the plan's value. So a better plan is made of
// loads that lose little, and those mostly differ in one copy from another such load.
type widening struct {
	*tree
	read    int       // candidates that have been queued
	waiting []*column // by rising profit
	counts  []int     // by kind, of the load in hand
}

func newWidening(t *tree) *widening { return &widening{tree: t, counts: make([]int, len(t.kinds))} }

func (w *widening) share() float64 {
	nothingWaits := len(w.waiting) == 0 && w.read == len(w.candidates)
	if w.root == nil || nothingWaits || len(w.candidates) >= mostCandidates || w.tree.share() == 0 {
		return 0
	}
	return 0.5
}

func (w *widening) profit(col *column) float64 { return w.root.paid(col) - w.root.leaves[col.class] }

// step lists the neighbours of the best load that is waiting.
func (w *widening) step() {
	byProfit := func(a, b *column) int { return cmp.Compare(w.profit(a), w.profit(b)) }
	for _, col := range w.candidates[w.read:] {
		at, _ := slices.BinarySearchFunc(w.waiting, col, byProfit)
		w.waiting = slices.Insert(w.waiting, at, col)
	}
	w.read = len(w.candidates)
	col := w.waiting[len(w.waiting)-1]
	w.waiting = w.waiting[:len(w.waiting)-1]
	if w.profit(col) < w.leastUseful() {
		w.waiting = w.waiting[:0]
		return
	}
	clear(w.counts)
	for _, t := range col.terms {
		w.counts[t.Type] = t.Count
	}
	paid := w.root.paid(col) - float64(col.worth.Guess)
	w.tryAdding(col.class, paid)
	for _, t := range col.terms {
		w.counts[t.Type]--
		w.try(col.class, paid-w.root.kinds[t.Type])
		w.tryAdding(col.class, paid-w.root.kinds[t.Type])
		w.counts[t.Type]++
	}
}

// leastUseful returns the profit below which a load is in no better plan.
func (w *widening) leastUseful() float64 { return w.target() - w.root.bound }

// tryAdding tries the load in hand, whose copies are paid so much, with one more copy of each kind.
func (w *widening) tryAdding(class int, paid float64) {
	for k, supply := range w.classes[class].one.Rules.Supply {
		if w.counts[k] < supply && !w.stopped() {
			w.counts[k]++
			w.try(class, paid+w.root.kinds[k])
			w.counts[k]--
		}
	}
}

// try lists the load in hand if it may be of use.
func (w *widening) try(class int, paid float64) {
	work.Add(w.ctx, 20*len(w.kinds))
	c := w.classes[class]
	terms := termsOf(w.counts)
	withoutRisk := paid + c.one.ExactGross(terms) - c.Cost - w.root.leaves[class]
	if withoutRisk < w.leastUseful() || len(terms) == 0 || !c.one.Rules.Allows(w.counts) {
		return
	}
	if col := w.column(w.ctx, class, terms, load.Careful); col.feasible && w.profit(col) >= w.leastUseful() {
		w.list(col)
	}
}
