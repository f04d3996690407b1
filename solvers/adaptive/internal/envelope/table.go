package envelope

import (
	"math"
	"sync/atomic"

	"github.com/stochknap/skp/solvers/internal/check"
)

const (
	// octaves is the number of binary exponents that a float64 can have.
	octaves = 2100
	// floatsPerCell is the memory that a cell takes, in float64 values.
	floatsPerCell = 8
	// narrowest is the relative width below which a cell is not split: rounding is all that is left to resolve.
	narrowest = 1e-13
)

// point is the value of a function and its slope in s. At a kink the slope is that of a supporting line.
type point struct{ value, slope float64 }

// term is a type and the table of its f_k: one binary tree of cells for each doubling of the argument.
type term struct {
	Type
	roots [octaves]atomic.Pointer[cell]
}

// cell is an interval on which f_k is known at both ends.
type cell struct {
	lo, hi      float64
	left, right point
	smooth      bool // the cubic through the ends is accurate enough
	halves      atomic.Pointer[[2]cell]
}

// lookUp returns f_k(s), and extends the table if it must. If f_k(s) is at most floor, it may return zero instead.
func (q *query) lookUp(k int, s, floor float64) point {
	q.count()
	switch {
	case s <= max(floor, 0): // no term is above its argument
		return point{}
	case k == 0:
		return point{s, 1}
	}
	c := q.root(k, s)
	for q.err == nil {
		if c.smooth {
			return c.cubic(s)
		}
		above := c.chord(s)
		if above <= floor {
			break
		}
		below := c.tangent(s)
		if q.geometric && above-below.value <= q.tolerance*below.value || c.hi-c.lo <= narrowest*c.hi {
			return below
		}
		halves := c.halves.Load()
		if halves == nil {
			halves = q.split(k, c)
		}
		c = &halves[0]
		if s > c.hi {
			c = &halves[1]
		}
	}
	return point{}
}

// root returns the widest cell that holds s. All types share the same ends, which are powers of two and belong to the
// cell below them. Otherwise each table would ask the next for a higher cell, and the arguments would double with every type.
func (q *query) root(k int, s float64) *cell {
	t := &q.terms[k]
	fraction, exponent := math.Frexp(s)
	if fraction == 0.5 {
		exponent--
	}
	octave := max(exponent-q.lowest, 0)
	c := t.roots[octave].Load()
	if c != nil {
		return c
	}
	c = &cell{hi: math.Ldexp(1, q.lowest+octave)}
	if octave > 0 {
		c.lo = c.hi / 2
	}
	c.left = q.peak(k, c.lo)
	c.right = q.peak(k, c.hi)
	if q.err == nil {
		t.roots[octave].Store(c)
	}
	return c
}

// split divides a cell. With geometric weights f_k is piecewise linear, so the cut is where a single kink
// would be. With exponential weights it is in the middle, and tests the cell's cubic in value and slope.
func (q *query) split(k int, c *cell) *[2]cell {
	width := c.hi - c.lo
	cut := c.lo + width/2
	if q.geometric {
		kink := c.lo + (c.left.value-c.right.value+c.right.slope*width)/(c.right.slope-c.left.slope)
		if c.lo < kink && kink < c.hi {
			cut = kink
		}
	}
	exact := q.peak(k, cut)
	guess := c.cubic(cut)
	miss := math.Abs(guess.value-exact.value) + math.Abs(guess.slope-exact.slope)*width/4
	smooth := !q.geometric && miss <= q.tolerance*exact.value
	halves := &[2]cell{
		{lo: c.lo, hi: cut, left: c.left, right: exact, smooth: smooth},
		{lo: cut, hi: c.hi, left: exact, right: c.right, smooth: smooth},
	}
	if q.err == nil {
		c.halves.Store(halves)
		q.err = check.Memory("the value function", floatsPerCell*float64(q.cells.Add(2)))
	}
	return halves
}

// chord returns an upper bound on the convex function.
func (c *cell) chord(s float64) float64 {
	return c.left.value + (c.right.value-c.left.value)*(s-c.lo)/(c.hi-c.lo)
}

// tangent returns the higher of the two ends' tangents, a lower bound on the convex function.
func (c *cell) tangent(s float64) point {
	left := point{c.left.value + c.left.slope*(s-c.lo), c.left.slope}
	right := point{c.right.value + c.right.slope*(s-c.hi), c.right.slope}
	if left.value >= right.value {
		return left
	}
	return right
}

// cubic returns the Hermite interpolant of the two ends.
func (c *cell) cubic(s float64) point {
	width := c.hi - c.lo
	t := (s - c.lo) / width
	secant := (c.right.value - c.left.value) / width
	square := 3*secant - 2*c.left.slope - c.right.slope
	cube := c.left.slope + c.right.slope - 2*secant
	return point{
		value: c.left.value + (s-c.lo)*(c.left.slope+t*(square+t*cube)),
		slope: c.left.slope + t*(2*square+3*t*cube),
	}
}
