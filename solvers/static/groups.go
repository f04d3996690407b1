package static

import (
	"math"
	"slices"
)

// maxGroups is the most groups that one node limits.
const maxGroups = 12

// group limits the number of items taken from the types whose mean weight is above a threshold. Among many
// similar types, deciding one only moves a fraction to its neighbour, while a group decides for them all.
type group struct{ above, lo, hi float64 }

func (n *node) limitGroup(above, lo, hi float64) {
	n.groups = slices.Clone(n.groups)
	i := slices.IndexFunc(n.groups, func(g group) bool { return g.above == above })
	if i < 0 {
		i, n.groups = len(n.groups), append(n.groups, group{above, lo, hi})
	}
	n.groups[i].lo, n.groups[i].hi = max(n.groups[i].lo, lo), min(n.groups[i].hi, hi)
}

// taken returns the size of a group in the base.
func (t *tree) taken(above float64) (count float64) {
	for _, term := range t.region.Base {
		if t.moments[term.Type].Mean > above {
			count += float64(term.Count)
		}
	}
	return count
}

// branchingGroup returns a group of which the solution takes a fractional number, and that number, or 0.
// It is all the types if it can be, and otherwise parts the lightest fractional type from the heaviest.
func (t *tree) branchingGroup(n *node) (above, count float64) {
	lightest, heaviest := math.Inf(1), 0.0
	for j, s := range n.free {
		if x := t.program.X[j]; math.Abs(x-math.Round(x)) > 1e-3 {
			lightest, heaviest = min(lightest, t.moments[s.Type].Mean), max(heaviest, t.moments[s.Type].Mean)
		}
	}
	for _, above := range [2]float64{-1, (lightest + heaviest) / 2} {
		count, members := t.taken(above), 0
		for j, s := range n.free {
			if t.moments[s.Type].Mean > above {
				count, members = count+t.program.X[j], members+1
			}
		}
		// A solution that rounding has left outside its limits would split the same group for ever.
		outside := slices.ContainsFunc(n.groups, func(g group) bool { return g.above == above && (count < g.lo || count > g.hi) })
		if math.Abs(count-math.Round(count)) > 1e-3 && !outside && len(n.groups) < maxGroups && (above < 0 || members > 4 && len(n.free) > members+4) {
			return above, count
		}
	}
	return 0, 0
}
