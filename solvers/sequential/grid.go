package sequential

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// grid is the nodes (j − anchor)·step + offset, for j from 0 to nodes − 1.
type grid struct {
	step, offset float64
	high         float64 // of the task; a heavier load on a lattice need not be one of its points
	anchor       int
	nodes        int
	fitting      int  // how many of the nodes fit in the capacity
	lattice      bool // every load is a node, or lies above the last
	rounding     rounding
}

// rounding says which node of a lattice stands for a weight between two.
type rounding int

const (
	nearest rounding = iota // the weights lie on the lattice, but for the rounding of its step and of their sums
	down
	up
)

// carry returns 1 if a fraction of a step counts as a whole one, and otherwise 0.
func (r rounding) carry(fraction float64) int {
	if r == nearest && fraction > 0.5 || r == up && fraction > 0 {
		return 1
	}
	return 0
}

func (g grid) held(j int) float64 { return float64(j-g.anchor)*g.step + g.offset }

// locate returns the last node at or below a weight held, and the fraction of a step that is left.
// For a weight far outside the grid it returns −1 or the number of nodes.
func (g grid) locate(held float64) (int, float64) {
	return split(min(max((held-g.offset)/g.step+float64(g.anchor), -1), float64(g.nodes)), float64(g.nodes))
}

// split returns the whole and the fractional part of a number of steps.
// It counts as whole if it is so but for the rounding of numbers of the given size.
func split(steps, size float64) (int, float64) {
	slack := numeric.FitSlack * size
	whole := math.Floor(steps + slack)
	if steps-whole <= slack {
		return int(whole), 0
	}
	return int(whole), steps - whole
}
