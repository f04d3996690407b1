package kept

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// maxNodes is the most nodes in a grid.
const maxNodes = 1 << 23

// scheme says how weights are put on a grid.
type scheme int

const (
	onLattice    scheme = iota // every weight is a whole number of steps
	roundAll                   // every weight is rounded up, or every weight down
	splitAll                   // densities are split between nodes, and any atom is at 0
	splitAligned               // densities are split, and atoms are whole numbers of steps
	splitRounded               // densities are split, and atoms are rounded
)

// layout divides the room into cells. Node j stands for the rooms from j·step up to (j + 1)·step.
//
// Where densities are split, a node lies in the middle of its cell. The value jumps only at sums of
// atoms, which then lie halfway between nodes, so that interpolation keeps its second order.
type layout struct {
	scheme   scheme
	capacity float64
	step     float64
	origin   float64 // the room at node 0
	last     int
	// start gives the value at the capacity as a weighted sum of the values at nodes.
	start []tap
	parts int    // for splitAligned: the nodes in a step of the atoms' lattice
	pairs []pair // for splitAligned: one for each step of that lattice
}

// pair holds the nodes that give the value in a room that atoms alone can leave.
type pair struct{ own, other int }

// pairsBelow returns the pairs within the first so many nodes.
func (l layout) pairsBelow(nodes int) []pair {
	if len(l.pairs) == 0 {
		return nil
	}
	top := max(l.pairs[0].own, l.pairs[0].other)
	return l.pairs[:(nodes-top+l.parts-1)/l.parts]
}

// roomOfChoice returns the room whose action a node takes: that of its pair, if it is in one.
func (l layout) roomOfChoice(node int) float64 {
	if l.scheme == splitAligned {
		if k := node / l.parts; node == l.pairs[k].own || node == l.pairs[k].other {
			return l.capacity - float64((len(l.pairs)-1-k)*l.parts)*l.step
		}
	}
	return l.room(node)
}

// between returns the value in a pair's room from the values at its nodes.
func (l layout) between(own, other float64) float64 {
	return float64(l.start[0].prob*own) + float64(l.start[1].prob*other)
}

// newLayout returns false if the step is too small.
func newLayout(s scheme, capacity, step float64) (layout, bool) {
	last := numeric.Steps(capacity, step)
	if !(last < maxNodes) {
		return layout{}, false
	}
	l := layout{scheme: s, capacity: capacity, step: step, last: int(last)}
	l.origin = max(capacity-last*step, 0)
	l.start = []tap{{l.last, 1}}
	return l, true
}

// alignedLayout cuts each step of the atoms' lattice into two or more parts. The capacity is then
// not a node, so its value comes from two nodes that no jump separates from it.
func alignedLayout(capacity, latticeStep, parts float64) (layout, bool) {
	l, ok := newLayout(splitAligned, capacity, latticeStep/parts)
	if !ok {
		return l, false
	}
	l.origin, l.parts = l.step/2, int(min(parts, 2*maxNodes))
	own, other := l.last, l.last+1
	if other%l.parts == 0 {
		other = own - 1
	}
	share := (capacity - l.room(own)) / (l.room(other) - l.room(own))
	l.start, l.last = []tap{{own, 1 - share}, {other, share}}, max(own, other)
	for j := own % l.parts; j <= own; j += l.parts {
		l.pairs = append(l.pairs, pair{j, j + other - own})
	}
	return l, true
}

func (l layout) room(node int) float64 { return l.origin + float64(node)*l.step }

// node returns the node that stands for a room.
func (l layout) node(room float64) int {
	return min(max(int((room+numeric.Slack(l.capacity))/l.step), 0), l.last)
}

// cellsOf returns the first and last cell for which a node stands, and whether a single room in
// them can have a positive probability. Such rooms are the capacity less a sum of atoms.
func (l layout) cellsOf(node int) (first, last int, hasAtom bool) {
	if l.scheme != splitAligned {
		return node, node, l.scheme != splitAll
	}
	// The two nodes that give such a room's value must take the same action.
	switch (l.last - node) % l.parts {
	case 0:
		return node - 1, node, true
	case 1:
		return node, node + 1, true
	}
	return node, node, false
}

func (l layout) atCapacity(row []float64) float64 {
	value := 0.0
	for _, t := range l.start {
		value += t.prob * row[t.at]
	}
	return value
}

// grid is a problem on a layout.
type grid struct {
	layout
	*meter
	kinds   []kind
	inserts []insert // by item
	held    float64  // the cells that the inserts and a few rows take
	// optimistic rounds weights down, and takes the better action where a cell has two.
	// Otherwise weights are rounded up, and the worse action is taken.
	optimistic bool
	// sided is set once such a choice was made, so that the other side must be computed too.
	sided bool
}

func (in *instance) newGrid(m *meter, l layout, optimistic bool) (*grid, error) {
	g := &grid{layout: l, meter: m, kinds: in.kinds, optimistic: optimistic}
	const workRows = 9
	g.held = workRows * float64(l.last+1)
	if err := g.afford(0, 0); err != nil {
		return nil, err
	}
	for _, k := range in.kinds {
		op, err := g.newInsert(k)
		if err != nil {
			return nil, err
		}
		g.inserts = append(g.inserts, op)
		g.sided = g.sided || op.rounded
		// Up to three earlier grids can still wait for the garbage collector.
		g.held += 4 * float64(2*len(op.taps)+len(op.reversed)+len(op.reward))
		if err := g.afford(0, 0); err != nil {
			return nil, err
		}
	}
	return g, m.err
}

// afford is the meter's, with the memory of the grid itself added.
func (g *grid) afford(operations, cells float64) error {
	return g.meter.afford(operations, cells+g.held)
}

func (g *grid) newRow() []float64 { return make([]float64, g.last+1) }

// rounding bounds the relative error that arithmetic adds to a value. All terms are positive, so
// it grows with the longest chain of inserts and with the terms in each.
func (g *grid) rounding() float64 {
	const massAccuracy = 1e-12 // of probabilities that come from a formula
	var copies, limited, perInsert float64
	for i, k := range g.kinds {
		copies += k.copies
		if !k.unlimited {
			limited += k.copies
		}
		own := numeric.LastBit * float64(len(g.inserts[i].taps)+8)
		if _, listed := law.Table(k.Weight); !listed && k.Weight.Moments().Variance > 0 {
			own += massAccuracy
		}
		perInsert = max(perInsert, own)
	}
	return perInsert * (1 + min(copies, min(limited, maxStates)+float64(g.last+1)))
}

// shape is what decides the schemes that suit a problem.
type shape struct {
	// latticeStep is the step of the atoms that fit. It is 0 if they are all at 0.
	latticeStep float64
	hasLattice  bool
	// narrowest is the least standard deviation of a density that can fit, or +Inf.
	narrowest float64
	// spiked says that a density grows without limit at a weight above 0, almost like an atom.
	spiked bool
}

func (in *instance) shape(m *meter) shape {
	s := shape{hasLattice: true, narrowest: math.Inf(1)}
	var points []float64
	for _, k := range in.kinds {
		switch {
		case k.copies == 0:
		case !law.IsAtomic(k.Weight):
			deviation := math.Sqrt(k.Weight.Moments().Variance)
			s.narrowest = min(s.narrowest, deviation)
			if least, _ := k.Weight.Support(); least > 0 {
				near := func(share float64) float64 { return k.Weight.Below(least + share*deviation).Prob }
				s.spiked = s.spiked || near(0.001) > 0.55*near(0.002)
			}
		case s.hasLattice:
			atoms, ok := law.SharedAtoms(k.Weight, in.capacity, maxAtoms)
			for _, atom := range atoms {
				points = append(points, atom.At)
			}
			s.hasLattice = ok && len(points) < maxNodes && m.spend(len(atoms)*perProbability)
		}
	}
	if s.hasLattice {
		s.latticeStep, s.hasLattice = numeric.CommonStep(points...)
	}
	return s
}

func (s shape) hasDensity() bool { return !math.IsInf(s.narrowest, 1) }

// exactLayout returns the layout on which nothing is approximated, if there is one.
func (s shape) exactLayout(capacity float64) (layout, bool) {
	if !s.hasLattice || s.hasDensity() {
		return layout{}, false
	}
	if s.latticeStep == 0 { // the room never changes
		return newLayout(onLattice, capacity, 2*capacity+1)
	}
	return newLayout(onLattice, capacity, s.latticeStep)
}
