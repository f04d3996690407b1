package multiple

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

// node is a set of plans: those within some limits on the counts of items and on the number of
// loads in some groups.
type node struct {
	limits []countLimit
	groups []group // the first are the classes, in their order

	bound    float64 // no plan of the node is worth more
	estimate float64 // the last value of the linear program, with the loads that were known then
	depth    int
	number   int // in the order of creation

	penalty float64 // what the linear program pays for a copy or a load that is missing
	start   *start
}

// countLimit keeps an item's count in all from least to most.
type countLimit struct{ item, least, most int }

// group is the set of a class's loads that lie in a box. Groups are halved again and again, so
// those that are not halved hold each load exactly once.
type group struct {
	class       int
	least, most int // loads of a plan that are in the group

	parent int // the group that it is a half of, or −1

	// If it is halved, the loads with at least so many copies of a kind are in the group upper,
	// and the others in the group after that. Otherwise upper is 0.
	kind, copies int
	upper        int
}

func (g group) isLeaf() bool { return g.upper == 0 }

// start is where the linear program of a node ended, for its children to begin.
type start struct {
	columns []*column
	basis   lp.Basis
	groups  int // that the program had
}

// child returns a copy of the node that may be narrowed.
func (n *node) child() *node {
	child := *n
	child.limits = slices.Clip(n.limits)
	child.groups = slices.Clone(n.groups)
	child.depth++
	return &child
}

// halve divides a leaf by a kind's copies, and returns the half with at least so many.
func (n *node) halve(leaf, kind, copies int) int {
	g := &n.groups[leaf]
	g.kind, g.copies, g.upper = kind, copies, len(n.groups)
	half := group{class: g.class, most: g.most, parent: leaf}
	n.groups = append(n.groups, half, half)
	return len(n.groups) - 2
}

// leafOf returns the group that holds a load and is not halved.
func (n *node) leafOf(col *column) int {
	at := col.class
	for g := n.groups[at]; !g.isLeaf(); g = n.groups[at] {
		at = g.upper
		if col.count(g.kind) < g.copies {
			at++
		}
	}
	return at
}

// narrowToGroup narrows a box of the kinds' copies to a group's loads.
func (n *node) narrowToGroup(at int, lo, hi []int) {
	for ; n.groups[at].parent >= 0; at = n.groups[at].parent {
		parent := n.groups[n.groups[at].parent]
		if at == parent.upper {
			lo[parent.kind] = max(lo[parent.kind], parent.copies)
		} else {
			hi[parent.kind] = min(hi[parent.kind], parent.copies-1)
		}
	}
}

// mostLoads returns, by group, the most loads that the limits of all groups leave it.
func (n *node) mostLoads() []int {
	most := make([]int, len(n.groups))
	for at, g := range n.groups { // a parent comes before its halves
		most[at] = g.most
		if g.parent >= 0 {
			upper := n.groups[g.parent].upper
			otherHalf := n.groups[2*upper+1-at]
			most[at] = max(min(g.most, most[g.parent]-otherHalf.least), 0)
		}
	}
	return most
}

// box returns the least and the greatest count of each item, and false if the rules allow none.
func (in *instance) box(n *node) (lo, hi []int, ok bool) {
	lo, hi = in.overall.Box()
	least := slices.Clone(lo)
	for _, limit := range n.limits {
		lo[limit.item] = max(lo[limit.item], limit.least)
		hi[limit.item] = min(hi[limit.item], limit.most)
	}
	supply := in.overall.Supply
	for _, k := range in.kinds {
		short := false // an earlier item of the chain is not taken in full
		for _, i := range k.chain {
			if short {
				hi[i] = min(hi[i], least[i])
			}
			short = short || hi[i] < supply[i]
		}
		extra := false // a later one is taken beyond its least count
		for _, i := range slices.Backward(k.chain) {
			if extra {
				lo[i] = max(lo[i], supply[i])
			}
			extra = extra || lo[i] > least[i]
		}
	}
	for i := range lo {
		if lo[i] > hi[i] {
			return nil, nil, false
		}
	}
	return lo, hi, in.overall.Narrow(lo, hi)
}
