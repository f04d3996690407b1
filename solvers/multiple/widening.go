package multiple

import (
	"cmp"
	"slices"
)

const (
	// mostCandidates limits the loads that the tree reads at each node.
	mostCandidates = 30_000
	// neighboursOfCandidate is how many loads are evaluated around each candidate.
	neighboursOfCandidate = 100
)

// widening adds candidates. At the first node's prices, the losses of a plan's loads add up to no
// more than the gap between that node's value and the plan's value. So a better plan is made of
// loads that lose little, and those mostly differ in one copy from another such load.
type widening struct {
	*combiner
	sortedBy *rootPrices
	read     int       // candidates that have been queued
	waiting  []*column // by rising profit
}

func newWidening(c *combiner) *widening { return &widening{combiner: c} }

func (w *widening) share() float64 {
	nothingWaits := len(w.waiting) == 0 && w.read == len(w.candidates)
	if w.root == nil || nothingWaits || len(w.candidates) >= mostCandidates {
		return 0
	}
	return 0.25
}

func (w *widening) profit(col *column) float64 { return w.root.paid(col) - w.root.leaves[col.class] }

// step lists the neighbours of the best load that is waiting.
func (w *widening) step() {
	byProfit := func(a, b *column) int { return cmp.Compare(w.profit(a), w.profit(b)) }
	if w.sortedBy != w.root {
		w.sortedBy = w.root
		slices.SortStableFunc(w.waiting, byProfit)
	}
	for _, col := range w.candidates[w.read:] {
		at, _ := slices.BinarySearchFunc(w.waiting, col, byProfit)
		w.waiting = slices.Insert(w.waiting, at, col)
	}
	w.read = len(w.candidates)
	col := w.waiting[len(w.waiting)-1]
	w.waiting = w.waiting[:len(w.waiting)-1]
	leastUseful := w.target() - w.root.value
	if w.profit(col) < leastUseful {
		w.waiting = w.waiting[:0]
		return
	}
	w.neighbours(col, w.root.prices, leastUseful+w.root.leaves[col.class], neighboursOfCandidate)
}
