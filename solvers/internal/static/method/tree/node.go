package tree

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// node is a part of the search space: a box of counts, cut down by limits on the features and on groups of types.
type node struct {
	fixed     []load.Term // decided types that are taken; shared with relatives
	free      []relax.Span
	min, max  relax.Point
	deviation relax.Deviation
	groups    []group     // shared with relatives
	bound     float64     // on the objective
	floor     relax.Plane // below the risk here and in every descendant
	stale     bool        // floor deserves another look
	start     *warmStart  // the parent's last basis, if there are rules; shared with relatives
	seeds     []seed      // where the parent's binding cuts touched; shared with relatives
}

// seed is a point at which to cut: its features, and the slope of the objective's ceiling.
type seed struct {
	at     relax.Point
	slope  float64
	counts []float64 // by type, if the bounder needs more than the features
}

// root returns the node of the whole box.
func root(in *problem.Instance, b *problem.Box) *node {
	n := &node{}
	for f := range n.min {
		n.min[f] = math.Inf(-1)
		n.max[f] = math.Inf(1)
	}
	n.max[relax.Mean] = b.Mean
	_, n.bound = in.GrossRange(b)
	for i, most := range b.Most {
		if most > 0 {
			n.free = append(n.free, relax.Span{Type: int32(i), Lo: int32(b.Least[i]), Hi: int32(most)})
		}
	}
	return n
}

func (n *node) clone() *node {
	twin := *n
	twin.free = slices.Clone(n.free)
	return &twin
}

func (n *node) bytes() int {
	bytes := 400 + 12*cap(n.free) + 16*len(n.fixed) + 24*len(n.groups)
	for _, s := range n.seeds {
		bytes += 8 * len(s.counts)
	}
	if n.start != nil {
		bytes += 4 * (len(n.start.rules) + len(n.start.types))
	}
	return bytes
}

// settle moves the types whose count is decided from free to fixed.
func (n *node) settle() {
	fixed := slices.Clip(n.fixed) // so that appending leaves the relatives' list alone
	n.free = slices.DeleteFunc(n.free, func(s relax.Span) bool {
		if s.Lo == s.Hi && s.Lo > 0 {
			fixed = append(fixed, load.Term{Type: int(s.Type), Count: int(s.Lo)})
		}
		return s.Lo == s.Hi
	})
	n.fixed = fixed
}
