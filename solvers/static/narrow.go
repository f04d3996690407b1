package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// enter narrows the node's counts and features by each other and loads its region. It reports false if it is empty.
func (t *tree) enter(n *node) bool {
	r := &t.region
	for pass := 0; ; pass++ {
		t.settle(n)
		r.Base, r.Origin, t.baseValue = append(r.Base[:0], n.fixed...), relax.Point{}, 0
		var down, up relax.Point
		for _, s := range n.free {
			if s.Lo > 0 {
				r.Base = append(r.Base, load.Term{Type: int(s.Type), Count: int(s.Lo)})
			}
			width := float64(s.Hi - s.Lo)
			for f, x := range &t.features[s.Type] {
				if x > 0 {
					up[f] += width * x
				} else {
					down[f] += width * x
				}
			}
		}
		for _, term := range r.Base {
			r.Origin.Add(float64(term.Count), &t.features[term.Type])
			t.baseValue += float64(term.Count) * t.values[term.Type]
		}
		var below, above relax.Point // how far a feature may go from its extremes over the box
		t.featureRows = 0
		for f, origin := range r.Origin {
			least, most := origin+down[f], origin+up[f]
			rounding := 1e-13 * (math.Abs(origin) + up[f] - down[f])
			if n.min[f] > least+rounding || n.max[f] < most-rounding {
				t.rowFeature[t.featureRows] = f
				t.featureRows++
			}
			r.Min[f], r.Max[f] = max(n.min[f]-rounding, least), min(n.max[f]+rounding, most)
			if above[f], below[f] = r.Max[f]-least, most-r.Min[f]; r.Min[f] > r.Max[f] {
				return false
			}
		}
		if pass == 2 || !t.narrow(n, &below, &above) {
			r.Free, t.fixed = n.free, n.fixed
			return true
		}
	}
}

// narrow cuts each count to what the features allow, and reports whether any changed.
func (t *tree) narrow(n *node, below, above *relax.Point) (changed bool) {
	for _, f := range t.rowFeature[:t.featureRows] {
		for j := range n.free {
			s := &n.free[j]
			x, rise, fall := t.features[s.Type][f], above[f], below[f]
			if x < 0 {
				x, rise, fall = -x, fall, rise
			}
			if width := float64(s.Hi-s.Lo) * x; width > rise*(1+1e-9) {
				s.Hi, changed = s.Lo+int32(rise/x*(1+1e-9)), true
			} else if width > fall*(1+1e-9) {
				s.Lo, changed = s.Hi-int32(fall/x*(1+1e-9)), true
			}
		}
		if changed { // the limits of the other features no longer match the box
			return true
		}
	}
	return false
}

// settle moves the types whose count is decided from free to fixed.
func (t *tree) settle(n *node) {
	t.vector = t.vector[:0]
	n.free = slices.DeleteFunc(n.free, func(s relax.Span) bool {
		if s.Lo == s.Hi && s.Lo > 0 {
			t.vector = append(t.vector, load.Term{Type: int(s.Type), Count: int(s.Lo)})
		}
		return s.Lo == s.Hi
	})
	if len(t.vector) > 0 {
		n.fixed = slices.Concat(n.fixed, t.vector)
	}
}
