package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// negligible lists the tail probabilities at which a weight's window may end. A method takes the first
// that is small beside the answer, and adds what it leaves out to its range.
var negligible = [...]float64{1e-12, 1e-18, 1e-32, 1e-64, 1e-128, 1e-300}

const deepest = len(negligible) - 1

// window is an interval outside which a weight lies with at most a negligible probability on each side.
type window struct{ lo, hi float64 }

// windowSearch starts far out, since even the greatest of the negligible tails is small.
var windowSearch = law.WindowSearch{Deviations: 4, Least: 1e-300, Growth: 1.2}

// kind is what is known about one weight.
type kind struct {
	dist.Moments
	d        dist.Dist
	lo, hi   float64
	atomic   bool
	normal   bool
	shared   bool    // later types have the same weight
	step     float64 // of the lattice that holds its atoms; 0 if there is none
	atoms    float64 // about how many atoms matter
	decay    float64 // −ln E[exp(−W/m)] for an exponential capacity of mean m
	windows  []window
	spectrum spectrum
}

func newKind(d dist.Dist) kind {
	k := kind{d: d, Moments: d.Moments(), atomic: law.IsAtomic(d)}
	k.lo, k.hi = d.Support()
	_, k.normal = dist.AsNormal(d)
	if k.atomic {
		k.step, _ = law.Step(d)
		k.atoms = atomsThatMatter(d)
	}
	return k
}

// atomsThatMatter returns about how many atoms of an atomic weight have a probability that does not underflow.
func atomsThatMatter(d dist.Dist) float64 {
	// A Poisson tail underflows within this many deviations, plus this many points if the mean is small.
	const deviations, extraPoints = 40, 150
	if table, listed := law.Table(d); listed {
		return float64(len(table.Values))
	}
	offset := d.Atoms().Offset
	_, hi := d.Support()
	m := d.Moments()
	return min(hi-offset+1, m.Mean-offset+deviations*math.Sqrt(m.Variance)+extraPoints)
}

// window returns the window for negligible[depth].
func (k *kind) window(depth int) window {
	for len(k.windows) <= depth {
		lo, hi := windowSearch.Window(k.d, negligible[len(k.windows)])
		k.windows = append(k.windows, window{lo, hi})
	}
	return k.windows[depth]
}

// hasManyAtomsByFormula reports whether a tail of the weight is quicker to compute than its atoms are to list.
func (k *kind) hasManyAtomsByFormula() bool {
	const many = 2000
	_, listed := law.Table(k.d)
	return !listed && k.atoms > many
}
