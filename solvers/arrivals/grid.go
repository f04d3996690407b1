package arrivals

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// rounding says where a weight that lies between two nodes goes.
type rounding int

const (
	roundUp   rounding = iota // less fits, so the optimum can only fall
	roundDown                 // more fits, so it can only rise
)

// grid has a node at each room j·step, for j from 0 to last.
type grid struct {
	step     float64
	last     int
	rounding rounding
	// smooth says that some density is wide enough to interpolate. Otherwise every weight is a
	// whole number of steps, and the gain is constant from each node to the next.
	smooth bool
	// jumps says that the gain on a smooth grid can jump at a node.
	jumps bool
	// rounds says that the rounding matters.
	rounds bool
	// chords says that the best policy sees each piece of a density at its ends, not at its mean.
	chords bool
}

// exact reports whether every weight lies on the grid.
func (g grid) exact() bool { return !g.smooth && !g.rounds }

// onNode reports whether x is a multiple of the step, apart from binary rounding.
func onNode(x, step float64) bool {
	return math.Abs(x-math.Round(x/step)*step) <= numeric.Slack(x)
}

// node returns the node for a weight or a room that lies between lo and hi.
func (g grid) node(lo, hi float64) int {
	x, round := hi, math.Ceil
	if g.rounding == roundDown {
		x, round = lo, math.Floor
	}
	if onNode(x, g.step) {
		round = math.Round
	}
	return int(min(round(x/g.step), float64(g.last+1)))
}

// interpolates reports whether a grid resolves the density of a weight. A narrower one is rounded,
// since successive grids could agree on a wrong value for it.
func (s supply) interpolates(step float64) bool {
	return s.atoms == nil && step <= s.width
}

// move is a piece of weight on a grid. From node j it leads to the room j − steps + share.
type move struct {
	piece
	steps  int
	share  float64
	spread bool // the weight has a density that is interpolated
}

// place puts the pieces on the grid, and leaves out those that never fit.
func (g grid) place(s supply, pieces []piece) []move {
	moves := make([]move, 0, len(pieces))
	spread := s.interpolates(g.step)
	if spread && g.chords {
		pieces = s.atEnds(pieces)
	}
	for _, p := range pieces {
		m := move{piece: p, steps: g.node(p.lo, p.hi), spread: spread}
		if spread {
			m.steps = int((p.lo+p.hi)/2/g.step) + 1
			m.share = float64(m.steps) - p.mean/g.step
		}
		m.lo, m.hi = max(p.lo, s.bottom), min(p.hi, s.top)
		if p.prob > 0 && m.steps <= g.last {
			moves = append(moves, m)
		}
	}
	return moves
}

// gains is the value of a policy less that of taking nothing, at each node.
type gains struct {
	at    []float64
	below []float64 // the limit from below; the same slice as at, unless the grid has jumps
}

func (g grid) newGains() gains {
	at := make([]float64, g.last+1)
	if g.jumps {
		return gains{at, make([]float64, g.last+1)}
	}
	return gains{at, at}
}

// read returns the gain with any room. Beyond the last node it does not grow.
func (g grid) read(u gains, room float64) float64 {
	steps := numeric.Steps(max(room, 0), g.step)
	if steps >= float64(g.last) {
		return u.at[g.last]
	}
	j := int(steps)
	if !g.smooth {
		return u.at[j]
	}
	return u.at[j] + max(room/g.step-steps, 0)*(u.below[j+1]-u.at[j])
}

// newGrid returns the grid of a step that covers the task's room.
func (t *task) newGrid(step float64) grid {
	g := grid{step: step, last: int(numeric.Steps(t.span, step))}
	for _, s := range t.supplies {
		if s.interpolates(step) {
			g.smooth = true
			continue
		}
		g.jumps = true
		g.rounds = g.rounds || s.atoms == nil
		for _, atom := range s.atoms {
			g.rounds = g.rounds || !onNode(atom.mean, step)
		}
	}
	if !g.smooth {
		g.jumps = false
		return g
	}
	if !onNode(t.span, step) {
		g.last++
	}
	for _, edge := range t.edges() {
		g.jumps = true
		g.rounds = g.rounds || !onNode(edge, step)
	}
	return g
}

// latticeStep returns the step of a lattice that holds every weight, if there is one.
func (t *task) latticeStep() (step float64, ok bool) {
	for _, s := range t.supplies {
		if s.atoms == nil {
			return 0, false
		}
	}
	step, ok = numeric.CommonStep(t.atoms()...)
	if step == 0 { // nothing takes up room, so one node is enough
		step = 2*t.span + 1
	}
	return step, ok
}

// alignedStep returns a step that divides the atoms and the rooms at which the price changes, or
// as many of them as it can. It cuts the room into at most so many parts.
func (t *task) alignedStep(parts float64) float64 {
	points := append(t.atoms(), t.edges()...)
	step, ok := numeric.CommonStep(points...)
	if ok && step*parts >= t.span {
		// The room can be read between two nodes, so it is not worth a much finer grid.
		points, parts = []float64{t.span}, min(parts, 4*firstNodes)
	} else {
		// Only the atoms that share a step with the room are likely to fill it exactly.
		step = t.span
	}
	for _, x := range points {
		if common, ok := numeric.CommonStep(step, x); ok && common*parts >= t.span {
			step = common
		}
	}
	return step
}

// atoms returns the atoms of all weights.
func (t *task) atoms() (points []float64) {
	for _, s := range t.supplies {
		for _, atom := range s.atoms {
			points = append(points, atom.mean)
		}
	}
	return points
}
