package multiple

import (
	"math"
	"slices"
)

// wholeWithin is how far from a whole number a count of the linear program may be and pass for it.
const wholeWithin = 1e-6

// fraction returns the distance to the nearest whole number, or 0 if the number passes for it.
func fraction(x float64) float64 {
	if distance := math.Abs(x - math.Round(x)); distance > wholeWithin {
		return distance
	}
	return 0
}

// branch divides the node into two that do not have the program's solution, the more promising
// one first. It returns nil if the solution is a plan.
func (m *master) branch() []*node {
	inGroup := make([]float64, len(m.node.groups))
	for n, col := range m.columns {
		for at := m.node.leafOf(col); at >= 0; at = m.node.groups[at].parent {
			inGroup[at] += m.use(n)
		}
	}
	// The number of knapsacks moves the bound most, and then the choice of items.
	if at := mostFractional(inGroup[:len(m.classes)]); at >= 0 {
		return m.node.branchOnGroup(at, inGroup[at])
	}
	counts := m.counts()
	if i := mostFractional(counts); i >= 0 {
		return m.node.branchOnItem(i, counts[i])
	}
	if i := m.overall.BrokenLink(rounded(counts), m.lo, m.hi); i >= 0 {
		return m.node.branchOnItem(i, 0.5)
	}
	if at := mostFractional(inGroup); at >= 0 {
		return m.node.branchOnGroup(at, inGroup[at])
	}
	return m.branchOnLoads()
}

// mostFractional returns the index of the number that is furthest from whole, or −1.
func mostFractional(numbers []float64) int {
	best, furthest := -1, 0.0
	for i, x := range numbers {
		if distance := fraction(x); distance > furthest {
			best, furthest = i, distance
		}
	}
	return best
}

func (n *node) branchOnItem(i int, count float64) []*node {
	below, above := n.child(), n.child()
	below.limits = append(below.limits, countLimit{i, 0, int(count)})
	above.limits = append(above.limits, countLimit{i, int(count) + 1, MaxCopies})
	return nearerFirst(count, below, above)
}

func (n *node) branchOnGroup(at int, loads float64) []*node {
	below, above := n.child(), n.child()
	below.groups[at].most = int(loads)
	above.groups[at].least = int(loads) + 1
	return nearerFirst(loads, below, above)
}

func nearerFirst(x float64, below, above *node) []*node {
	if x-math.Floor(x) < 0.5 {
		return []*node{below, above}
	}
	return []*node{above, below}
}

// halving is a way to halve a leaf, with the loads of the solution that would be in the upper half.
type halving struct {
	leaf, kind, copies int
	loads              float64
}

// branchOnLoads halves leaves until one holds a number of loads that is not whole, and branches on
// that. This is Vanderbeck's rule, under which pricing stays a static problem on a box.
func (m *master) branchOnLoads() []*node {
	var fractional []int // of the columns
	for n := range m.columns {
		if fraction(m.use(n)) > 0 {
			fractional = append(fractional, n)
		}
	}
	divided := m.node.child()
	divided.depth--
	for {
		best, ok := m.bestHalving(divided, fractional)
		if !ok {
			return nil
		}
		upper := divided.halve(best.leaf, best.kind, best.copies)
		inUpper := func(n int) bool { return divided.leafOf(m.columns[n]) == upper }
		if fraction(best.loads) == 0 {
			fractional = slices.DeleteFunc(fractional, func(n int) bool { return !inUpper(n) })
			continue
		}
		loads := 0.0 // also of the columns that are used a whole number of times
		for n := range m.columns {
			if inUpper(n) {
				loads += m.use(n)
			}
		}
		return divided.branchOnGroup(upper, loads)
	}
}

// bestHalving returns a halving that separates some of the given columns of a leaf from the others.
// It prefers one whose number of loads is far from whole.
func (m *master) bestHalving(n *node, columns []int) (best halving, ok bool) {
	leaves := make([]int, len(columns))
	for place, j := range columns {
		leaves[place] = n.leafOf(m.columns[j])
	}
	for place, j := range columns {
		for _, t := range m.columns[j].terms {
			h := halving{leaf: leaves[place], kind: t.Type, copies: t.Count}
			separates := false
			for otherPlace, other := range columns {
				switch {
				case leaves[otherPlace] != h.leaf:
				case m.columns[other].count(h.kind) >= h.copies:
					h.loads += m.use(other)
				default:
					separates = true
				}
			}
			if separates && (!ok || fraction(h.loads) > fraction(best.loads)) {
				best, ok = h, true
			}
		}
	}
	return best, ok
}
