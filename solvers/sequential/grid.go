package sequential

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// differenceRounding bounds the rounding in a limit less a sum of weights, relative to the limit.
const differenceRounding = 1e-14

// grid is the nodes (j − anchor)·step + offset, for j from 0 to nodes − 1.
type grid struct {
	step, offset float64
	high         float64 // of the task; a heavier load on a lattice need not be one of its points
	slack        float64 // the share of a length by which it may miss a node and still count as on it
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

// excess returns how far a node lies above the capacity, without the rounding of the node itself.
func (g grid) excess(j int, capacity float64) float64 {
	return math.FMA(float64(j-g.anchor), g.step, g.offset-capacity)
}

// locate returns the last node at or below a weight held, and the fraction of a step that is left.
// For a weight far outside the grid it returns −1 or the number of nodes.
func (g grid) locate(held float64) (int, float64) {
	switch {
	case held <= g.held(-1):
		return -1, 0
	case held >= g.held(g.nodes):
		return g.nodes, 0
	}
	margin := 0.0
	if g.slack > 0 {
		margin = max(numeric.Slack(math.Abs(held)), min(g.slack, differenceRounding)*math.Abs(g.offset))
	}
	whole, fraction := split(held-g.offset, g.step, margin)
	return max(g.anchor+whole, -1), fraction
}

// steps returns the whole steps in a length, and the fraction of one that is left.
func (g grid) steps(length float64) (int, float64) {
	return split(length, g.step, g.slack*math.Abs(length))
}

// split returns the whole steps in a length and the fraction of one that is left, which is 0 within a margin of a multiple.
// The remainder is exact, since a quotient would lose the last unit of a large whole number.
func split(length, step, margin float64) (int, float64) {
	whole := math.Round(length / step)
	rest := math.FMA(-whole, step, length)
	switch {
	case math.Abs(rest) <= margin:
		return int(whole), 0
	case rest < 0:
		return int(whole) - 1, 1 + rest/step
	}
	return int(whole), rest / step
}
