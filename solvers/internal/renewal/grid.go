package renewal

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Grid has the held values Origin + j·Step for j from 0 to Last. From Last on, the policy stops.
// Solvers work down it with the surplus U(r) = V(r) − r, which is zero from there on, so that
// q·E V(r + R) − r = q·(E R + E U(r + R)) − (1 − q)·r needs no tails.
type Grid struct {
	Origin, Step float64
	Last         int
	aligned      bool // atoms lie on nodes
}

// refined about halves the step. Unless atoms hold them in place, the nodes also drift:
// on nested grids a kink just beside a node stays beside one, and its error would look like convergence.
func (g Grid) refined() Grid {
	last := 2 * g.Last
	if !g.aligned {
		last++
	}
	return Grid{g.Origin, g.Step * (float64(g.Last) / float64(last)), last, g.aligned}
}

// Held returns the held value at a node.
func (g Grid) Held(j int) float64 { return g.Origin + float64(j)*g.Step }

// Share returns the part of the cell around a node that lies below a threshold.
func (g Grid) Share(j int, threshold float64) float64 {
	return min(max((threshold-g.Held(j))/g.Step+0.5, 0), 1)
}

// Below reports whether a held value is below a threshold by more than rounding.
func Below(held, threshold float64) bool { return held < threshold*(1-numeric.FitSlack) }

// Attempt is an item on a grid.
type Attempt struct {
	*Item
	Atomic bool
	Stay   float64 // the weight of the current node's surplus in the attempt's
	grid   Grid
	mass   []float64
	taps   []int // the nodes with mass, if they are few
}

// On puts the item's gain on a grid.
func (it *Item) On(g Grid) Attempt {
	step := g.Step / it.scale
	a := Attempt{Item: it, Atomic: law.IsAtomic(it.gain), grid: g}
	a.mass = law.OnGrid(it.gain, 0, step, int(min(float64(g.Last), math.Ceil(law.Reach(it.gain, 1e-17*it.Success)/step)))+1).Mass
	for j := range a.mass {
		if it.tilt > 0 { // tilting also supplies the factor q
			a.mass[j] *= math.Exp(-it.tilt * step * float64(j))
		} else {
			a.mass[j] *= it.Success
		}
		if j > 0 && a.mass[j] > 0 && a.Atomic {
			a.taps = append(a.taps, j)
		}
	}
	if a.Stay = a.mass[0]; 8*len(a.taps) > len(a.mass) {
		a.taps = nil
	}
	return a
}

// Beyond returns the attempt's surplus at node j without the term Stay·surplus[j].
func (a *Attempt) Beyond(j int, surplus []float64) float64 {
	sum := a.Success*a.Mean - a.Failure*a.grid.Held(j)
	if a.taps == nil {
		return sum + kernel.Dot(a.mass[1:min(len(a.mass), len(surplus)-j)], surplus[j+1:])
	}
	for _, k := range a.taps {
		if j+k >= len(surplus) {
			break
		}
		sum += a.mass[k] * surplus[j+k]
	}
	return sum
}

// Root returns where a function crosses zero between node j, where it is here, and the next.
func (g Grid) Root(j int, here, next float64) float64 {
	if here == next {
		return g.Held(j)
	}
	return g.Held(j) + g.Step*min(max(here/(here-next), 0), 1)
}
