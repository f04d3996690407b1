package renewal

import (
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// grading is how many times finer each level of a grid is than the one above it.
// A power of two keeps the nodes of a level exactly on those of the next.
const grading = 8

// Grid has rising held values, numbered from 0 to Last. From Last on, the policy stops.
// Solvers work down it with the surplus U(r) = V(r) − r, which is zero from there on, so that
// q·E V(r + R) − r = q·(E R + E U(r + R)) − (1 − q)·r needs no tails.
//
// The grid is graded, so that types of very different sizes are each resolved on their own scale.
// The top level has equal steps. Its first few are replaced by a level with finer steps, whose
// first few are replaced in turn. Levels are numbered from the finest, 0, to the top, depth.
type Grid struct {
	Origin float64
	Last   int

	stepAt []float64 // by level
	steps  int       // of the top level, counted from the origin
	cut    int       // how many steps of a level the next finer one replaces
	depth  int
	fit    fit
}

// fit tells how a grid holds the atoms.
type fit int

const (
	loose   fit = iota // they lie between nodes
	nested             // they are small, and lie on nodes of the levels of their own size
	aligned            // they lie on nodes of every level
)

func newGrid(origin, step float64, steps, cut, depth int, f fit) Grid {
	g := Grid{Origin: origin, stepAt: make([]float64, depth+1), steps: steps, cut: cut, depth: depth, fit: f}
	for level := depth; level >= 0; level-- {
		g.stepAt[level] = step
		step /= grading
	}
	g.Last = g.base(depth) + steps
	return g
}

// refined about halves every step. Unless atoms hold them in place, the nodes also drift:
// on nested grids a kink just beside a node stays beside one, and its error would look like convergence.
func (g *Grid) refined() Grid {
	steps := 2 * g.steps
	if g.fit == loose {
		steps++
	}
	return newGrid(g.Origin, g.stepAt[g.depth]*(float64(g.steps)/float64(steps)), steps, 2*g.cut, g.depth, g.fit)
}

// base returns what to add to a count of a level's steps from the origin to get a node's number.
func (g *Grid) base(level int) int { return level * (grading - 1) * g.cut }

// levelOf returns the level of the step that starts at node j.
func (g *Grid) levelOf(j int) int {
	if g.depth == 0 || j < g.cut {
		return 0
	}
	return min((j-g.cut)/g.base(1), g.depth)
}

// stepsOf returns how many of its steps from the origin a level ends.
func (g *Grid) stepsOf(level int) int {
	if level == g.depth {
		return g.steps
	}
	return grading * g.cut
}

// Held returns the held value at a node.
func (g *Grid) Held(j int) float64 {
	level := g.levelOf(j)
	return g.Origin + float64(j-g.base(level))*g.stepAt[level]
}

// Interpolate returns a function, given at the nodes, at a held value from the origin on.
func (g *Grid) Interpolate(values []float64, held float64) float64 {
	level := g.depth
	position := (held - g.Origin) / g.stepAt[level]
	for level > 0 && position < float64(g.cut) {
		level--
		position *= grading
	}
	return interpolate(values[g.base(level):], position)
}

// interpolate reads values between their indices. From the last on, it returns the last.
func interpolate(values []float64, position float64) float64 {
	last := len(values) - 1
	if position >= float64(last) {
		return values[last]
	}
	j := int(position)
	return values[j] + (position-float64(j))*(values[j+1]-values[j])
}

// Root returns where a function crosses zero between node j, where it is here, and the next.
func (g *Grid) Root(j int, here, next float64) float64 {
	if here == next {
		return g.Held(j)
	}
	return g.Held(j) + g.stepAt[g.levelOf(j)]*min(max(here/(here-next), 0), 1)
}

// Cell is a range of held values, or a single one if its ends are equal.
type Cell struct{ Low, High float64 }

// cell returns the held values that are nearer to node j than to any other.
func (g *Grid) cell(j int) Cell {
	held := g.Held(j)
	return Cell{(g.Held(max(j-1, 0)) + held) / 2, (held + g.Held(j+1)) / 2}
}

// Share returns the part of the cell that lies below a threshold.
func (c Cell) Share(threshold float64) float64 {
	if c.Low < c.High {
		return min(max((threshold-c.Low)/(c.High-c.Low), 0), 1)
	}
	if Below(c.Low, threshold) {
		return 1
	}
	return 0
}

// Below reports whether a held value is below a threshold by more than rounding.
func Below(held, threshold float64) bool { return held < threshold*(1-numeric.FitSlack) }

// drawingSteps is enough for a smooth line in a plot.
const drawingSteps = 1024

// Draw returns V, given its surplus at the nodes, at equally spaced held values from 0 to top.
func (g *Grid) Draw(surplus []float64, top float64) (held, value []float64) {
	held = DrawingPoints(top)
	for _, r := range held {
		value = append(value, r+g.Interpolate(surplus, r))
	}
	return held, value
}

// DrawingPoints returns equally spaced held values from 0 to top, or to 1 if top is 0.
func DrawingPoints(top float64) []float64 {
	if top == 0 {
		top = 1
	}
	held := make([]float64, drawingSteps+1)
	for k := range held {
		held[k] = top * float64(k) / drawingSteps
	}
	return held
}
