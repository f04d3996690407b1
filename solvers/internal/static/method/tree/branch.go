package tree

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// These steer the branching and were set by experiment. No proof depends on them.
const (
	// A slack in the risk bound is worth a split when it explains this share of the node's lead,
	// or the smaller share when the solution is already whole.
	mainShare, minorShare = 0.3, 0.05
	// A bound is loose when it misses this share of the limit on the risk, or of typicalRisk.
	looseShare, typicalRisk = 0.02, 0.02
	// likelyLead is the share of a node's bound by which it is supposed to exceed the optimum, at most.
	likelyLead = 0.002
	// A split of a feature leaves at least this share of its range on each side.
	leastSide = 0.3
	// wholeWithin is the distance from a whole number at which a count of the solution is taken as whole.
	wholeWithin = 1e-6
	// narrowest is the relative width below which a feature's range is only rounding.
	narrowest = 1e-9
)

// branch splits a node in two: on a feature if the looseness of the risk bound is what keeps it
// alive, and otherwise on the number of items taken from a group of types, or from one.
func branch(r *relaxation, n *node) (child, other *node) {
	lead, price := r.lead(), r.riskPrice()
	level, limited := r.in.Objective.Limit()
	slack := r.bounder.Slack(&r.here.at)
	if !limited && r.separator == nil { // planes curve mostly along the mean, but a separator's cuts do not
		slack.ByFeature[relax.Mean] += r.unmet / price
	}
	feature, blamed := worstFeature(&slack)
	column, fraction := r.branchingColumn(n)
	solved := float64(n.free[column].Lo) + r.program.X[column]
	above, inGroup := r.branchingGroup(n)
	linked := r.brokenLink()
	r.tighten(n, lead)
	r.keepSeeds(n)
	n.start = r.warmStart()
	if fraction == 0 && linked >= 0 {
		return splitCount(n, linked, 0, false, false)
	}

	if !r.in.Rules.Free() { // good loads are then hard to find, so the best so far may be far below the optimum
		lead = min(lead, likelyLead*math.Abs(r.merit))
	}
	if slack.ByDeviation*price > minorShare*lead && slack.ByDeviation > blamed {
		return splitDeviation(n, slack.SplitAt)
	}
	lo, hi := r.view.Min[feature], r.view.Max[feature]
	splittable := hi-lo > narrowest*(math.Abs(lo)+math.Abs(hi))
	featuresMatter := blamed*price > mainShare*lead || fraction == 0 && blamed*price > minorShare*lead
	if splittable && featuresMatter && blamed > slack.Rest/2 {
		margin := leastSide * (hi - lo)
		return splitFeature(n, feature, min(max(r.here.at[feature], lo+margin), hi-margin), r.here.at[feature])
	}
	// Only deciding counts tightens a loose bound, and a group decides none.
	loose := slack.Rest*price > mainShare*lead && slack.Rest > looseShare*max(level, typicalRisk)
	if !loose && inGroup > 0 {
		return splitGroup(n, above, inGroup)
	}
	if light, heavy := r.partChoice(n, column); !loose && heavy != nil {
		return r.splitChoice(n, light, heavy)
	}
	return splitCount(n, column, solved, fraction == 0, loose)
}

// brokenLink returns the column of a type that must be left out, or taken, to mend a link that the rounded solution breaks, or −1.
func (r *relaxation) brokenLink() int {
	v := &r.view
	if v.rules.Free() {
		return -1
	}
	counts := slices.Clone(v.lo)
	for j, s := range v.Free {
		counts[s.Type] += int(math.Round(r.program.X[j]))
	}
	if i := v.rules.BrokenLink(counts, v.lo, v.hi); i >= 0 {
		return v.column[i]
	}
	return -1
}

// worstFeature returns the feature with the most slack, and the slack of all features together.
func worstFeature(slack *relax.Slack) (feature int, total float64) {
	for f, amount := range slack.ByFeature {
		total += amount
		if amount > slack.ByFeature[feature] {
			feature = f
		}
	}
	return feature, total
}

func splitFeature(n *node, feature int, cut, solved float64) (child, other *node) {
	low, high := n, n.clone()
	low.max[feature] = min(low.max[feature], cut)
	high.min[feature] = max(high.min[feature], cut)
	return nearerFirst(low, high, solved <= cut)
}

func splitDeviation(n *node, cut float64) (child, other *node) {
	low, high := n, n.clone()
	low.deviation.Hi = cut
	high.deviation.Lo = cut
	return high, low
}

// splitCount splits a column's range at the solution, or in the middle if the solution is whole and the range long.
func splitCount(n *node, column int, solved float64, whole, loose bool) (child, other *node) {
	const longRange = 4
	s := n.free[column]
	if s.Lo == s.Hi { // tighten has just decided it
		return n, nil
	}
	cut := min(max(int32(solved+wholeWithin), s.Lo), s.Hi-1)
	if whole && s.Hi-s.Lo >= longRange {
		cut = (s.Lo + s.Hi) / 2
	}
	low, high := n, n.clone()
	low.free[column].Hi = cut
	high.free[column].Lo = cut + 1
	high.stale = loose
	return nearerFirst(low, high, solved < float64(cut)+0.5)
}

func nearerFirst(low, high *node, lowIsNearer bool) (child, other *node) {
	if lowIsNearer {
		return low, high
	}
	return high, low
}

// riskPrice returns the merit that a unit of risk costs near the program's solution.
func (r *relaxation) riskPrice() float64 {
	level, limited := r.in.Objective.Limit()
	if !limited {
		return r.in.Objective.Ceiling(r.here.slope).PerRisk
	}
	price := 0.0
	for _, row := range r.cutRows {
		price += math.Abs(r.program.Dual[row])
	}
	if r.series != nil { // a loose cut is flat, so take the price that a normal total would have
		at := &r.here.at
		price = max(price, r.gross/at[relax.Mean]*math.Sqrt(at[relax.Spread])/r.densityAtLimit)
	}
	if !(price > 0) { // no cut binds, so a tenth of the limit might remove the whole node
		return 10 * r.lead() / level
	}
	return price
}

// normalDensityAt returns the standard normal density where the tail is the given one.
func normalDensityAt(tail float64) float64 {
	return numeric.NormalDensity(numeric.NormalTailInverse(tail))
}

// branchingColumn returns the column to split and how far it is from a whole number: the heaviest
// fractional one, or else the heaviest that the solution uses, or else the heaviest.
func (r *relaxation) branchingColumn(n *node) (column int, fraction float64) {
	const unused, used, fractional = 0, 1, 2
	bestRank, bestSize := -1, 0.0
	for j, s := range n.free {
		x, w := r.program.X[j], r.in.Risk.Weights()[s.Type]
		off := math.Abs(x - math.Round(x))
		rank, size := fractional, w.Mean+math.Sqrt(w.Variance)
		if off < wholeWithin {
			off = 0
			size *= float64(s.Hi - s.Lo)
			rank = used
			if x < 0.5 {
				rank = unused
			}
		}
		if rank > bestRank || rank == bestRank && size > bestSize {
			bestRank, bestSize = rank, size
			column, fraction = j, off
		}
	}
	return column, fraction
}

// tighten keeps each count and feature within the distance that its reduced cost can pay for out of the lead.
func (r *relaxation) tighten(n *node, lead float64) {
	for j := range n.free {
		s, reduced := &n.free[j], r.program.Reduced[j]
		reach := lead / math.Abs(reduced)
		switch {
		case !(reach < float64(s.Hi-s.Lo)):
		case reduced > 0:
			s.Lo = s.Hi - int32(reach)
		default:
			s.Hi = s.Lo + int32(reach)
		}
	}
	for i, f := range r.view.limited {
		row, origin := &r.program.Rows[i], r.view.Origin[f]
		if dual := r.program.Dual[i]; dual > 0 {
			n.min[f] = max(n.min[f], origin+row.Hi-lead/dual)
		} else if dual < 0 {
			n.max[f] = min(n.max[f], origin+row.Lo-lead/dual)
		}
	}
}

// keepSeeds remembers the solution and the binding cuts, for the children to start from.
func (r *relaxation) keepSeeds(n *node) {
	n.seeds = append(make([]seed, 0, min(r.maxSeeds, len(r.cutSeeds)+1)), r.here)
	for cut, seed := range r.cutSeeds {
		if len(n.seeds) < r.maxSeeds && r.program.Dual[r.cutRows[cut]] != 0 {
			n.seeds = append(n.seeds, seed)
		}
	}
}
