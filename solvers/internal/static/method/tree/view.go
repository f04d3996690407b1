package tree

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// view is the node under way, as the region that a bounder takes.
type view struct {
	relax.Region
	values   []float64     // by type
	features []relax.Point // by type
	rules    *rules.Rules
	box      *problem.Box

	lo, hi, column []int // by type, if there are rules: its counts, and its place among the free types

	fixed     []load.Term
	baseValue float64
	baseSize  relax.Point // the sum of the sizes of the terms of Origin, which may cancel
	limited   []int       // the features whose limits cut into the box of counts

	// What the free types may add to each feature. Min and Max, less Origin, would lose their digits beside a large base.
	leastAdded, mostAdded relax.Point
}

// enter narrows the node's counts and features by each other and loads its region. It reports false if it is empty.
func (v *view) enter(n *node) bool {
	const passes = 3 // later passes seldom narrow anything
	for pass := 1; ; pass++ {
		if (!v.rules.Free() || v.box.Rankings != nil) && !v.followRules(n) {
			return false
		}
		n.settle()
		v.loadBase(n)
		rise, fall, ok := v.loadFeatures(n)
		if !ok {
			return false
		}
		if pass == passes || !v.narrow(n, &rise, &fall) {
			v.Free = n.free
			v.Deviation = n.deviation
			v.fixed = n.fixed
			v.numberColumns()
			return true
		}
	}
}

// followRules narrows the node's counts by the rules and the rankings, and reports false if none are left.
func (v *view) followRules(n *node) bool {
	if v.lo == nil {
		v.lo, v.hi, v.column = make([]int, len(v.values)), make([]int, len(v.values)), make([]int, len(v.values))
	}
	clear(v.lo)
	clear(v.hi)
	for _, t := range n.fixed {
		v.lo[t.Type], v.hi[t.Type] = t.Count, t.Count
	}
	for _, s := range n.free {
		v.lo[s.Type], v.hi[s.Type] = int(s.Lo), int(s.Hi)
	}
	if !v.rules.Narrow(v.lo, v.hi) || !v.box.FollowRankings(v.lo, v.hi) {
		return false
	}
	for j, s := range n.free {
		n.free[j].Lo, n.free[j].Hi = int32(v.lo[s.Type]), int32(v.hi[s.Type])
	}
	return true
}

func (v *view) numberColumns() {
	if v.column == nil {
		return
	}
	for j, s := range v.Free {
		v.column[s.Type] = j
	}
}

// loadBase sets the node's least load, with its value and features.
func (v *view) loadBase(n *node) {
	v.Base = append(v.Base[:0], n.fixed...)
	for _, s := range n.free {
		if s.Lo > 0 {
			v.Base = append(v.Base, load.Term{Type: int(s.Type), Count: int(s.Lo)})
		}
	}
	v.Origin = relax.Point{}
	v.baseSize = relax.Point{}
	v.baseValue = 0
	for _, t := range v.Base {
		v.Origin.Add(float64(t.Count), &v.features[t.Type])
		for f, x := range &v.features[t.Type] {
			v.baseSize[f] += float64(t.Count) * math.Abs(x)
		}
		v.baseValue += float64(t.Count) * v.values[t.Type]
	}
}

// loadFeatures sets the range of each feature. It returns how far each may rise from its least over the
// box of counts, and fall from its greatest, or false if some range is empty.
func (v *view) loadFeatures(n *node) (rise, fall relax.Point, ok bool) {
	const sumRounding = 1e-13
	var down, up relax.Point
	for _, s := range n.free {
		width := float64(s.Hi - s.Lo)
		for f, x := range &v.features[s.Type] {
			if x > 0 {
				up[f] += width * x
			} else {
				down[f] += width * x
			}
		}
	}
	v.limited = v.limited[:0]
	for f, origin := range v.Origin {
		least, most := origin+down[f], origin+up[f]
		rounding := sumRounding * (v.baseSize[f] + up[f] - down[f])
		if n.min[f] > least+rounding || n.max[f] < most-rounding {
			v.limited = append(v.limited, f)
		}
		v.Min[f] = max(n.min[f]-rounding, least)
		v.Max[f] = min(n.max[f]+rounding, most)
		v.leastAdded[f] = max(n.min[f]-rounding-origin, down[f])
		v.mostAdded[f] = min(n.max[f]+rounding-origin, up[f])
		if v.Min[f] > v.Max[f] || v.leastAdded[f] > v.mostAdded[f] {
			return rise, fall, false
		}
		rise[f] = v.mostAdded[f] - down[f]
		fall[f] = up[f] - v.leastAdded[f]
	}
	return rise, fall, true
}

// narrow cuts each count to what the features allow, and reports whether any changed.
func (v *view) narrow(n *node, rises, falls *relax.Point) bool {
	const generous = 1 + 1e-9 // rounding must not remove a count that is just allowed
	for _, f := range v.limited {
		changed := false
		for j := range n.free {
			s := &n.free[j]
			x, rise, fall := v.features[s.Type][f], rises[f], falls[f]
			if x < 0 {
				x = -x
				rise, fall = fall, rise
			}
			switch width := float64(s.Hi-s.Lo) * x; {
			case width > rise*generous:
				s.Hi = s.Lo + int32(rise/x*generous)
				changed = true
			case width > fall*generous:
				s.Lo = s.Hi - int32(fall/x*generous)
				changed = true
			}
		}
		if changed { // the limits of the other features no longer match the box
			return true
		}
	}
	return false
}
