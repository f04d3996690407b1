package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/relax"
)

// branch splits a node in two: on a feature if the looseness of the risk bound is what keeps it
// alive, and otherwise on the number of items taken from a group of types, or from one.
func (t *tree) branch(n *node) (next, other *node) {
	room := t.room()
	slack, price := t.bounder.Slack(&t.here.at), t.riskPrice()
	if t.model != Chance {
		slack.ByFeature[relax.Mean] += t.unmet / price
	}
	feature, blamed := 0, 0.0
	for f, amount := range slack.ByFeature {
		if blamed += amount; amount > slack.ByFeature[feature] {
			feature = f
		}
	}
	column, fraction := t.branchingColumn(n)
	above, count := t.branchingGroup(n)
	at := float64(n.free[column].Lo) + t.program.X[column]
	t.tighten(n, room)
	t.keepSeeds(n)
	loose := slack.Rest*price > 0.3*room && slack.Rest > 0.02*max(t.level, 0.02)

	lo, hi := t.region.Min[feature], t.region.Max[feature]
	switch splittable := hi-lo > 1e-9*(math.Abs(lo)+math.Abs(hi)); {
	case splittable && blamed > slack.Rest/2 && (blamed*price > 0.3*room || fraction == 0 && blamed*price > 0.05*room):
		cut := min(max(t.here.at[feature], lo+0.3*(hi-lo)), hi-0.3*(hi-lo))
		next, other = n, n.clone()
		next.max[feature], other.min[feature] = min(n.max[feature], cut), max(n.min[feature], cut)
		return nearerFirst(next, other, t.here.at[feature] <= cut)
	case !loose && count > 0:
		next, other = n, n.clone()
		next.limitGroup(above, 0, math.Floor(count))
		other.limitGroup(above, math.Ceil(count), math.Inf(1))
		return nearerFirst(next, other, count-math.Floor(count) < 0.5)
	}
	next, other = n, n.clone()
	if s := n.free[column]; s.Lo < s.Hi { // otherwise tighten has just decided it
		cut := min(max(int32(at+1e-6), s.Lo), s.Hi-1)
		if fraction == 0 && s.Hi-s.Lo > 3 {
			cut = (s.Lo + s.Hi) / 2
		}
		next.free[column].Hi, other.free[column].Lo, other.stale = cut, cut+1, loose
		return nearerFirst(next, other, at < float64(cut)+0.5)
	}
	return n, nil
}

func nearerFirst(low, high *node, lowIsNearer bool) (next, other *node) {
	if lowIsNearer {
		return low, high
	}
	return high, low
}

func (n *node) clone() *node {
	twin := *n
	twin.free = slices.Clone(n.free)
	return &twin
}

// riskPrice returns the merit that a unit of risk costs near the program's solution.
func (t *tree) riskPrice() float64 {
	switch t.model {
	case Broken:
		return 0.5 / t.here.slope
	case Recourse:
		return 1
	}
	price := 0.0
	for _, dual := range t.program.Dual[t.limitRows:] {
		price += math.Abs(dual)
	}
	if at := &t.here.at; t.series != nil { // a loose cut is flat, so take the price that a normal total would have
		price = max(price, t.gross/at[relax.Mean]*math.Sqrt(at[relax.Spread])/t.density)
	}
	if !(price > 0) { // no cut binds, so a better one might remove the whole node
		return 10 * t.room() / t.level
	}
	return price
}

// branchingColumn returns the column to split and how far it is from a whole number: the heaviest
// fractional one, or else the heaviest that the solution uses, or else the heaviest.
func (t *tree) branchingColumn(n *node) (column int, fraction float64) {
	best := -1.0
	for j, s := range n.free {
		x, m := t.program.X[j], t.moments[s.Type]
		off := math.Abs(x - math.Round(x))
		size := m.Mean + math.Sqrt(m.Variance) + math.SmallestNonzeroFloat64
		if off < 1e-6 {
			if off, size = 0, size*1e-20*float64(s.Hi-s.Lo); x < 0.5 {
				size *= 1e-20
			}
		}
		if size > best {
			best, column, fraction = size, j, off
		}
	}
	return column, fraction
}

// tighten keeps each count and feature within the distance that its reduced cost can pay for.
func (t *tree) tighten(n *node, room float64) {
	for j := range n.free {
		s, reduced := &n.free[j], t.program.Reduced[j]
		if reach := room / math.Abs(reduced); reach < float64(s.Hi-s.Lo) && reduced > 0 {
			s.Lo = s.Hi - int32(reach)
		} else if reach < float64(s.Hi-s.Lo) {
			s.Hi = s.Lo + int32(reach)
		}
	}
	for r, f := range t.rowFeature[:t.featureRows] {
		row, origin := &t.program.Rows[r], t.region.Origin[f]
		if dual := t.program.Dual[r]; dual > 0 {
			n.min[f] = max(n.min[f], origin+row.Hi-room/dual)
		} else if dual < 0 {
			n.max[f] = min(n.max[f], origin+row.Lo-room/dual)
		}
	}
}

// keepSeeds remembers the solution and the binding cuts, for the children to start from.
func (t *tree) keepSeeds(n *node) {
	n.seeds[0], n.seeded = t.here, 1
	for r := t.limitRows; r < len(t.program.Rows) && n.seeded < len(n.seeds); r++ {
		if t.program.Dual[r] != 0 {
			n.seeds[n.seeded] = t.rowSeed[r]
			n.seeded++
		}
	}
}
