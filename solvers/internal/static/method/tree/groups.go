package tree

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem"
)

const (
	// maxGroups is the most groups that one node limits.
	maxGroups = 12
	// allTypes is the threshold of the group that holds every type.
	allTypes = -1
	// fewestInGroup is the number of free types, inside a group and outside it, that makes it better to split than one type.
	fewestInGroup = 5
	// clearlyFractional is the distance from a whole number at which a group's count is worth splitting.
	clearlyFractional = 1e-3
)

// group limits the number of items taken from the types whose mean weight is above a threshold. Among many
// similar types, deciding one only moves a fraction to its neighbour, while a group decides for them all.
type group struct{ above, lo, hi float64 }

// groupMember returns the function that is 1 for a type in the group and 0 for the others.
func groupMember(in *problem.Instance, above float64) func(i int) float64 {
	weights := in.Risk.Weights()
	return func(i int) float64 {
		if weights[i].Mean > above {
			return 1
		}
		return 0
	}
}

func splitGroup(n *node, above, solved float64) (child, other *node) {
	low, high := n, n.clone()
	low.limitGroup(group{above, 0, math.Floor(solved)})
	high.limitGroup(group{above, math.Ceil(solved), math.Inf(1)})
	return nearerFirst(low, high, solved-math.Floor(solved) < 0.5)
}

func (n *node) limitGroup(limit group) {
	n.groups = slices.Clone(n.groups)
	i := slices.IndexFunc(n.groups, func(g group) bool { return g.above == limit.above })
	if i < 0 {
		n.groups = append(n.groups, limit)
		return
	}
	n.groups[i].lo = max(n.groups[i].lo, limit.lo)
	n.groups[i].hi = min(n.groups[i].hi, limit.hi)
}

func isFractional(x float64) bool { return math.Abs(x-math.Round(x)) > clearlyFractional }

// branchingGroup returns a group of which the solution takes a fractional number, and that number, or 0.
// It is all the types if it can be, and otherwise parts the lightest fractional type from the heaviest.
func (r *relaxation) branchingGroup(n *node) (above, count float64) {
	if len(n.groups) >= maxGroups {
		return 0, 0
	}
	lightest, heaviest := math.Inf(1), 0.0
	for j, s := range n.free {
		if isFractional(r.program.X[j]) {
			mean := r.in.Risk.Weights()[s.Type].Mean
			lightest = min(lightest, mean)
			heaviest = max(heaviest, mean)
		}
	}
	for _, above := range [2]float64{allTypes, (lightest + heaviest) / 2} {
		member := groupMember(r.in, above)
		count, members := sumOver(r.view.Base, member), 0
		for j, s := range n.free {
			if member(int(s.Type)) > 0 {
				count += r.program.X[j]
				members++
			}
		}
		// A solution that rounding has left outside its limits would split the same group for ever.
		outside := slices.ContainsFunc(n.groups, func(g group) bool { return g.above == above && (count < g.lo || count > g.hi) })
		large := above == allTypes || min(members, len(n.free)-members) >= fewestInGroup
		if isFractional(count) && !outside && large {
			return above, count
		}
	}
	return 0, 0
}
