package sequential

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// curve is a value function on consecutive nodes. It is linear between them and may jump just above
// each, so the penalty's jump is kept exactly. On a lattice nothing falls between nodes, and only
// at is filled.
//
// The local errors are the part of the error that comparing two grids can miss: that of jumps and
// kinks inside a cell.
// They are carried through the recursion like values, so they count only as far as the policy meets
// them.
type curve struct {
	at        []float64 // the value at the node
	above     []float64 // its limit from above
	nodeError []float64
	cellError []float64 // between this node and the next
}

func newCurve(nodes int, lattice bool) curve {
	if lattice {
		return curve{at: make([]float64, nodes)}
	}
	return curve{make([]float64, nodes), make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)}
}

func (c curve) onLattice() bool { return c.above == nil }

// part returns so many nodes from the given one on. It shares their memory.
func (c curve) part(from, nodes int) curve {
	to := from + nodes
	if c.onLattice() {
		return curve{at: c.at[from:to]}
	}
	return curve{c.at[from:to], c.above[from:to], c.nodeError[from:to], c.cellError[from:to]}
}

func (c curve) set(from curve) {
	copy(c.at, from.at)
	copy(c.above, from.above)
	copy(c.nodeError, from.nodeError)
	copy(c.cellError, from.cellError)
}

// setRaised sets c to another curve plus a constant. The other's values may be those in c.at.
func (c curve) setRaised(from curve, by float64) {
	if !c.onLattice() {
		kernel.Offset(c.above, from.above, by)
		copy(c.nodeError, from.nodeError)
		copy(c.cellError, from.cellError)
	}
	kernel.Offset(c.at, from.at, by)
}

// add adds a multiple of another curve.
func (c curve) add(share float64, other curve) {
	kernel.Axpy(c.at, share, other.at)
	if c.onLattice() {
		return
	}
	kernel.Axpy(c.above, share, other.above)
	kernel.Axpy(c.nodeError, share, other.nodeError)
	kernel.Axpy(c.cellError, share, other.cellError)
}

// raise adds a constant.
func (c curve) raise(by float64) {
	kernel.Offset(c.at, c.at, by)
	if !c.onLattice() {
		kernel.Offset(c.above, c.above, by)
	}
}

// raiseNode adds a constant at one node.
func (c curve) raiseNode(j int, by float64) {
	c.at[j] += by
	if !c.onLattice() {
		c.above[j] += by
	}
}

// inside returns the value a fraction of the way through cell j.
func (c curve) inside(j int, fraction float64) float64 {
	return c.above[j] + fraction*(c.at[j+1]-c.above[j])
}

// bend returns the change of slope at node j, for one step.
func (c curve) bend(j int) float64 {
	if j < 1 || j+1 >= len(c.at) {
		return 0
	}
	return math.Abs((c.at[j+1] - c.above[j]) - (c.at[j] - c.above[j-1]))
}

// roughness bounds how far the curve is from a chord of one step that spans node j.
func (c curve) roughness(j int) float64 { return math.Abs(c.above[j]-c.at[j]) + c.bend(j)/4 }

// errorBetween returns the local error that each cell passes on to a state that lies between nodes,
// through a weight that leaves the given share of the curve's roughness unsmoothed.
func (c curve) errorBetween(narrowness float64) []float64 {
	passed := make([]float64, len(c.at)-1)
	for k := range passed {
		passed[k] = max(c.cellError[k], c.cellError[k+1]) + narrowness*c.roughness(k+1)
	}
	return passed
}

// keepBetter raises c to the other curve wherever that is higher.
func (c curve) keepBetter(other curve) {
	if c.onLattice() {
		kernel.Max(c.at, other.at)
		return
	}
	for j := range c.at {
		c.nodeError[j] = errorOfBetter(c.at[j]-other.at[j], c.nodeError[j], other.nodeError[j])
		if j+1 == len(c.at) {
			break
		}
		startLead := c.above[j] - other.above[j]
		endLead := c.at[j+1] - other.at[j+1]
		c.cellError[j] = kink(startLead, endLead) + max(
			errorOfBetter(startLead, c.cellError[j], other.cellError[j]),
			errorOfBetter(endLead, c.cellError[j], other.cellError[j]))
		if startLead*endLead < 0 {
			c.cellError[j] = max(c.cellError[j], other.cellError[j])
		}
	}
	kernel.Max(c.at, other.at)
	kernel.Max(c.above, other.above)
}

// errorOfBetter returns the local error of the greater of two values, given the lead of the first.
func errorOfBetter(lead, first, second float64) float64 {
	if lead > 0 {
		return max(first, second-lead)
	}
	return max(second, first+lead)
}

// kink returns how far the greater of two lines dips below its chord, given the lead of one at both
// ends.
func kink(startLead, endLead float64) float64 {
	if startLead*endLead >= 0 {
		return 0
	}
	return -startLead * endLead / math.Abs(startLead-endLead)
}

// setNode copies node k of another curve to node j: its value, what lies just above it, or both.
func (c curve) setNode(j int, other curve, k int, at, above bool) {
	if at {
		c.at[j] = other.at[k]
	}
	if c.onLattice() {
		return
	}
	if at {
		c.nodeError[j] = other.nodeError[k]
	}
	if above {
		c.above[j] = other.above[k]
		c.cellError[j] = other.cellError[k]
	}
}

// allowForOtherInside allows for a part of cell j in which the value is that of another curve of
// two nodes.
func (c curve) allowForOtherInside(j int, other curve) {
	apart := max(math.Abs(other.above[0]-c.above[j]), math.Abs(other.at[1]-c.at[j+1]))
	c.cellError[j] = max(c.cellError[j], apart+other.cellError[0])
}
