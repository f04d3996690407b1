package renewal

import (
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	maxOperations = 3e10

	// The first grid has at least this many steps on each level.
	fewestSteps = 256
	// Kinks between nodes make convergence slow and uneven, so atoms alone start with more.
	fewestAtomSteps = 1 << 14
	// stepsPerGain is how many steps a mean gain spans. Longer steps blur it at first order.
	stepsPerGain = 4
	// Atoms are kept on nodes if that takes at most this many steps. Atoms alone make a sweep so
	// cheap that a fine lattice is worth having.
	latticeSteps, latticeStepsBesideDensity = 1 << 18, 1 << 11
	// unlikelyOdds is the q/(1 − q) below which an item's critical value gets no level of its own.
	unlikelyOdds = 1e-12
	// mostSteps keeps a count of steps within an int. Such a grid is refused.
	mostSteps = 1e15

	// The work of an attempt at a node besides its gains, and of one gain in a list, in operations.
	attemptOperations, tapOperations = 100, 16
	// garbageFactor allows for the tables of the last grid, and for the collector's headroom.
	garbageFactor = 3
)

// Task describes the sweeps of one policy.
type Task struct {
	Items       []Item
	Origin, Top float64 // the held values at which to start, and from which the policy stops
	// Finest is the least held value near which the value functions may bend. The grid is graded down to it.
	Finest float64

	PerNode   float64 // operations at a node besides the attempts
	pointwise bool    // a Follower visits the sums of atoms, so their kinks need no fine grid
	Tables    int     // how many numbers a sweep keeps for a node
}

// FinestScale returns the least of the items' critical values and the thresholds that is not zero.
func FinestScale(items []Item, thresholds ...float64) float64 {
	finest := math.Inf(1)
	for i := range items {
		if critical := items[i].Critical(); critical > 0 {
			finest = min(finest, max(critical, unlikelyOdds*items[i].Mean))
		}
	}
	coarsest := finest
	for _, threshold := range thresholds {
		if threshold > 0 {
			finest = min(finest, max(threshold, unlikelyOdds*coarsest))
		}
	}
	return finest
}

// hasDensity reports whether some gain that can be had is not made of atoms.
func hasDensity(items []Item) bool {
	for i := range items {
		if items[i].Critical() > 0 && !law.IsAtomic(items[i].gain) {
			return true
		}
	}
	return false
}

// commonLattice returns a step of which every atom is a multiple, or 0 if there is none.
func commonLattice(items []Item) float64 {
	var lattices []float64
	for i := range items {
		it := &items[i]
		if it.Critical() == 0 || !law.IsAtomic(it.gain) {
			continue
		}
		lattice, ok := law.Step(it.gain)
		if !ok {
			return 0
		}
		lattices = append(lattices, lattice*it.scale)
	}
	lattice, ok := numeric.CommonStep(lattices...)
	if !ok {
		return 0
	}
	return lattice
}

// atomsAreCoarse reports whether a first grid's level of an item's own size can hold its atoms on nodes.
func atomsAreCoarse(items []Item, lattice float64) bool {
	for i := range items {
		it := &items[i]
		if it.Critical() > 0 && law.IsAtomic(it.gain) && it.Mean > fewestSteps/grading*lattice {
			return false
		}
	}
	return true
}

// firstGrid returns the coarsest grid.
func (t Task) firstGrid() Grid {
	span := t.Top - t.Origin
	if span <= 0 {
		return newGrid(t.Origin, max(t.Origin, 1), 1, 1, 0, aligned)
	}
	step := span / fewestSteps
	cut := float64(fewestSteps / grading)
	for i := range t.Items {
		it := &t.Items[i]
		if critical := it.Critical(); grading*critical >= span {
			step = min(step, it.Mean/stepsPerGain)
		} else if critical > 0 {
			cut = max(cut, min(stepsPerGain*critical/it.Mean, fewestSteps))
		}
	}
	smooth := hasDensity(t.Items)
	finestLattice := span / latticeSteps
	if smooth {
		finestLattice = span / latticeStepsBesideDensity
	}
	lattice := commonLattice(t.Items)
	atoms := loose
	if lattice >= min(step, finestLattice) {
		atoms = aligned
		step = lattice / math.Exp2(max(math.Ceil(math.Log2(lattice/step)), 0))
	} else if lattice > 0 && atomsAreCoarse(t.Items, lattice) {
		atoms = nested
		step = lattice * math.Exp2(math.Floor(math.Log2(step/lattice)))
	} else if !smooth && !t.pointwise {
		step = min(step, span/fewestAtomSteps)
		cut = fewestSteps
	}
	steps := int(min(math.Ceil(span/step)+1, mostSteps))
	cut = math.Floor(min(cut, float64(steps/grading)))
	depth := 0
	for end := cut * step; end > t.Finest; end /= grading {
		depth++
	}
	return newGrid(t.Origin, step, steps, int(cut), depth, atoms)
}

// budget tells what a sweep costs.
type budget struct {
	Task
	reach []float64 // of each item's gain
	atoms []float64 // the most atoms that it has
}

func (t Task) budget() budget {
	b := budget{Task: t}
	for i := range t.Items {
		it := &t.Items[i]
		reach := 0.0
		if it.Success > 0 {
			reach = it.reach()
		}
		atoms := math.Inf(1)
		if table, ok := law.Table(it.gain); ok {
			atoms = float64(len(table.Values))
		} else if lattice, ok := law.Step(it.gain); ok && lattice > 0 {
			atoms = 1 + reach/(lattice*it.scale)
		}
		b.reach = append(b.reach, reach)
		b.atoms = append(b.atoms, atoms)
	}
	return b
}

// allows reports whether a sweep fits in memory and in a number of operations.
func (b budget) allows(g Grid, limit float64) bool {
	operations := b.PerNode * float64(g.Last)
	cells := float64(b.Tables) * float64(g.Last)
	for i, reach := range b.reach {
		widest := 0.0
		for level := range g.depth + 1 {
			steps := float64(g.stepsOf(level))
			width := min(reach/g.stepAt[level], steps)
			widest = max(widest, width)
			if level == g.depth {
				width = min(width, steps/2)
			}
			operations += steps * (attemptOperations + min(width, tapOperations*b.atoms[i]))
		}
		cells += 3 * widest // the masses, their arrivals and the surplus above the level
	}
	return operations <= limit && garbageFactor*cells <= check.MaxCells
}

// check refuses a grid that passes the limits.
func (b budget) check(g Grid) error {
	if b.allows(g, maxOperations) {
		return nil
	}
	return check.Refuse(solvers.ErrTooLarge, "success", "stopping comes only after so many attempts that the grid needs %.2g nodes and passes the limit of %g operations or 1 GiB", float64(g.Last), maxOperations)
}

// Drawing returns a grid that is fine enough for a plot.
func (t Task) Drawing() (Grid, error) {
	first := t.firstGrid()
	g := first.refined()
	return g, t.budget().check(g)
}
