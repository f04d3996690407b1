package law

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
)

// Grid is a distribution moved onto equally spaced nodes. The mass between two nodes is
// split between them so that its mean is kept; an expectation over the grid is therefore
// the exact expectation of the piecewise linear interpolant.
type Grid struct {
	Mass    []float64 // by node; it may stop short of the last node
	Arrival []float64 // the share of Mass that lies at or below its node
	Beyond  dist.Part // what lies above the last node, with its moment about the origin
}

// OnGrid puts d, which has no mass below origin, on the nodes origin + j·step for j from 0 to last.
func OnGrid(d dist.Dist, origin, step float64, last int) Grid {
	if _, isShared := d.(*shared); !isShared {
		return onGrid(d, origin, step, last)
	}
	type key struct {
		origin, step float64
		last         int
	}
	g := Once(d, key{origin, step, last}, 2*last, func() Grid { return onGrid(d, origin, step, last) })
	g.Mass, g.Arrival = slices.Clone(g.Mass), slices.Clone(g.Arrival) // callers change them
	return g
}

func onGrid(d dist.Dist, origin, step float64, last int) Grid {
	top := origin + float64(last)*step
	g := Grid{Beyond: Beyond(d, top)}
	g.Beyond.Moment -= origin * g.Beyond.Prob
	last = int(min(float64(last), max(math.Ceil((Reach(d, underflow)-origin)/step), 0)))
	g.Mass, g.Arrival = make([]float64, last+1), make([]float64, last+1)
	if IsAtomic(d) {
		if atoms, ok := SharedAtoms(d, top, 4*last+4); ok {
			for _, atom := range atoms {
				position := (atom.At - origin) / step
				if node := math.Round(position); math.Abs(position-node) <= 1e-12*atom.At/step {
					position = node
				}
				position = min(max(position, 0), float64(last))
				node := math.Ceil(position)
				g.split(int(node), atom.Prob, atom.Prob*(1-(node-position)))
			}
			return g
		}
	}
	walk := walk{d: d}
	first := walk.to(origin).Prob
	g.split(0, first, first)
	for j := 1; j <= last; j++ {
		left := origin + float64(j-1)*step
		edge := left + step
		if IsAtomic(d) {
			edge *= 1 + 1e-12
		}
		cell := walk.to(edge)
		g.split(j, cell.Prob, min(max((cell.Moment-left*cell.Prob)/step, 0), cell.Prob))
	}
	return g
}

// split gives upper of the mass prob to node j, and the rest to the node below.
func (g *Grid) split(j int, prob, upper float64) {
	g.Mass[j] += upper
	g.Arrival[j] += upper
	if j > 0 {
		g.Mass[j-1] += prob - upper
	}
}

// walk cuts a distribution into successive cells, differencing whichever tail is smaller.
// The first cell starts at minus infinity.
type walk struct {
	d     dist.Dist
	upper bool
	tail  dist.Part
	at    float64
}

// to returns the part between the last point and x.
func (w *walk) to(x float64) dist.Part {
	if !w.upper && w.tail.Prob > 0.5 {
		w.upper, w.tail = true, w.d.Above(w.at)
	}
	last := w.tail
	w.at = x
	if w.upper {
		w.tail = w.d.Above(x)
		return dist.Part{Prob: max(last.Prob-w.tail.Prob, 0), Moment: last.Moment - w.tail.Moment}
	}
	w.tail = w.d.Below(x)
	return dist.Part{Prob: max(w.tail.Prob-last.Prob, 0), Moment: w.tail.Moment - last.Moment}
}
