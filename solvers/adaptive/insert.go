package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

// row holds a function of the column, with one spare entry at each end for interpolation.
type row []float64

func (r row) band() []float64 { return r[1 : len(r)-1] }

// edge says what states beyond the band are taken to be worth.
type edge struct {
	fixed float64 // after an insert with a unit value
	keep  float64 // after an independent value: this share of the held value, 0 or 1,
	bonus float64 // and this much more
}

// insert computes, row by row, the value of inserting one kind and then getting some function V.
//
// A unit value moves the state along a straight line, so the insert keeps its past on a sheared
// grid whose columns follow those lines. Each insert then interpolates twice however far it moves.
type insert struct {
	*grid
	edge  edge
	shift float64
	stay  float64 // the mass of the weight on the current row
	first float64 // the same on row 0

	// A memoryless weight follows Q(r) = Q(r−1) + rate·(V(r−1) − Q(r−1)); rates[0] is for row 1.
	rates [2]float64
	// Any other keeps the rows that it can reach.
	weight law.Grid
	lags   []int // the numbers of rows that it may move, rising; atoms leave most of them out
	past   [][]float64

	moved     []float64 // on the sheared grid: the value given that the weight leaves the current row
	unsheared []float64
	sheared   []float64

	gain *gain // nil for a unit value
}

// gain averages a row over an independent value.
type gain struct {
	mass   []float64
	beyond []dist.Part // by column: the part that leaves the band
	mean   []float64   // the last average
	total  []float64
}

func newInsert(g *grid, k *kind, e edge, alloc func(int) []float64) *insert {
	in := &insert{grid: g, edge: e, shift: g.shift(k), moved: alloc(g.columns + 1)}
	if in.shift != math.Floor(in.shift) {
		in.unsheared, in.sheared = alloc(g.columns), alloc(g.columns+1)
	}
	if geometric, ok := dist.AsGeometric(k.Weight); ok && g.memoryless(k) {
		in.rates = [2]float64{geometric.P, geometric.P}
	} else if g.memoryless(k) {
		x := g.rowStep / k.meanWeight
		leave := -math.Expm1(-x) / x // the hat function of the current row leaves this much to the others
		in.stay, in.rates = 1-leave, [2]float64{k.Weight.Below(g.rowStep).Moment / g.rowStep / leave, -math.Expm1(-x)}
	} else {
		in.weight = g.weightOnRows(k)
		in.stay, in.first = in.weight.Mass[0], in.weight.Arrival[0]
		in.past = make([][]float64, len(in.weight.Mass))
		for lag, mass := range in.weight.Mass {
			in.past[lag] = alloc(g.columns + 1)
			if lag > 0 && mass != 0 {
				in.lags = append(in.lags, lag)
			}
		}
	}
	if k.Value != nil {
		in.gain = newGain(g, k.Value, alloc)
	}
	return in
}

func newGain(g *grid, value dist.Dist, alloc func(int) []float64) *gain {
	last := int(min(float64(g.columns), math.Ceil(law.Reach(value, negligible)/g.columnStep)))
	onGrid := law.OnGrid(value, 0, g.columnStep, last)
	a := &gain{mass: onGrid.Mass, beyond: make([]dist.Part, g.columns), mean: alloc(g.columns + 1), total: alloc(g.columns)}
	tail, from := onGrid.Beyond, len(a.mass)
	for c := range a.beyond {
		for from > g.columns-c {
			from--
			tail.Prob, tail.Moment = tail.Prob+a.mass[from], tail.Moment+a.mass[from]*float64(from)*g.columnStep
		}
		a.beyond[c] = tail
	}
	return a
}

// longRow is the number of columns from which one average can take long enough to need watching.
const longRow = 1024

// average sets gain.mean to E V(r, v + R). It breaks off if ctx ends.
func (in *insert) average(ctx context.Context, v row) {
	mean := in.gain.mean[:in.columns]
	for c, out := range in.gain.beyond {
		mean[c] = in.edge.keep*(out.Prob*in.held(0, float64(c))+out.Moment) + in.edge.bonus*out.Prob
	}
	for k, p := range in.gain.mass[:min(len(in.gain.mass), in.columns)] {
		if p <= 0 {
			continue
		}
		if in.columns >= longRow && ctx.Err() != nil {
			return
		}
		kernel.Axpy(mean[:in.columns-k], p, v.band()[k:])
	}
}

// offset splits the shear of a row into whole columns and a fraction.
func (in *insert) offset(r int) (int, float64) {
	shear := in.shift * float64(r)
	whole := math.Floor(shear)
	return int(whole), shear - whole
}

// implicit reports whether the value on a row depends on V on that same row.
// A unit value gains nothing by staying, so it just repeats until it moves.
func (in *insert) implicit(r int) bool { return in.gain != nil && in.staying(r) > 0 }

func (in *insert) staying(r int) float64 {
	if r == 0 {
		return in.first
	}
	return in.stay
}

// value returns the insert's value on row r, where V is v.
func (in *insert) value(ctx context.Context, r int, v row) []float64 {
	if in.implicit(r) {
		in.average(ctx, v)
		kernel.Blend(in.gain.total, in.moved, in.gain.mean, in.staying(r))
		return in.gain.total
	}
	if in.sheared != nil {
		_, fraction := in.offset(r)
		kernel.Blend(in.unsheared, in.moved, in.moved[1:], fraction)
		return in.unsheared
	}
	return in.moved[:in.columns]
}

// advance takes the final V on row r and moves to row r + 1.
func (in *insert) advance(ctx context.Context, r int, v row) {
	source, skip := []float64(v[1:]), int(in.shift)
	if in.gain != nil {
		in.average(ctx, v)
		source = in.gain.mean
	} else if in.sheared != nil {
		here, fraction := in.offset(r)
		next, _ := in.offset(r + 1)
		kernel.Blend(in.sheared, v[1:], v, fraction)
		source, skip = in.sheared, next-here
	}
	if in.past != nil {
		copy(in.past[r%len(in.past)], source)
		in.convolve(r + 1)
		return
	}
	width := in.columns
	if in.sheared != nil {
		width++
	}
	inside := max(width-skip, 0)
	kernel.Blend(in.moved[:inside], in.moved[width-inside:], source[width-inside:], in.rates[min(r, 1)])
	for n := inside; n < width; n++ {
		in.moved[n] = in.edge.fixed
	}
}

// convolve sums over the rows that the weight can reach from row r.
func (in *insert) convolve(r int) {
	here, _ := in.offset(r)
	moved, scale := in.moved, 1/(1-in.stay)
	clear(moved)
	outside := 0.0 // the mass that has left the band, for the columns from filled on
	filled := len(moved)
	current := r % len(in.past)
	reachable, _ := slices.BinarySearch(in.lags, r+1)
	for _, lag := range slices.Backward(in.lags[:reachable]) {
		p := in.weight.Mass[lag]
		if lag == r { // nothing lies below row 0
			p = in.weight.Arrival[lag]
		}
		if p == 0 {
			continue
		}
		there := int(in.shift * float64(r-lag))
		inside := max(len(moved)-(here-there), 0)
		slot := current - lag
		if slot < 0 {
			slot += len(in.past)
		}
		kernel.Axpy(moved[:inside], p*scale, in.past[slot][len(moved)-inside:])
		for filled = min(filled, inside); filled < inside; filled++ {
			moved[filled] += outside * in.edge.fixed
		}
		outside += p * scale
	}
	for ; filled < len(moved); filled++ {
		moved[filled] += outside * in.edge.fixed
	}
}
