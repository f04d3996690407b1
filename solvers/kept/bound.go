package kept

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
)

// boundMargin covers the error of the distribution functions and the margin by which a load fits.
const boundMargin = 1e-10

// Bound returns the multiple-choice bound of Blado, Hu and Toriello, which no policy can beat.
func Bound(ctx context.Context, p Problem) (float64, error) {
	in, err := newInstance(p)
	if err != nil {
		return 0, err
	}
	return in.bound(ctx)
}

// bound minimises the dual of the linear program, which charges a price for the room that an insert
// uses and a penalty for its chance of overflow. Every price and penalty give a valid bound, so the
// proof does not rest on the search.
func (in *instance) bound(ctx context.Context) (float64, error) {
	m := in.newMeter(ctx)
	d := dual{meter: m, capacity: in.capacity}
	for _, k := range in.kinds {
		if !k.useful() || m.err != nil {
			continue
		}
		// Fewer pieces for many items keep the search short.
		c := column{k, k.pieces(m, in.capacity, min(64, 1+8000/len(in.kinds)))}
		if k.MaxCount == nil || k.unlimited && *k.MaxCount > maxSteps {
			d.unlimited = append(d.unlimited, c)
		} else {
			d.limited = append(d.limited, c)
		}
	}
	least := d.leastPenalty()
	// The bound is at least the penalty, which limits the search.
	bound := minimise(d.atPenalty, least, max(d.atPenalty(least), least))
	return bound * (1 + boundMargin), m.report()
}

// pieces covers the rooms from 0 to the capacity. For each room, some piece fits at least as often,
// overflows at most as often and uses no more.
func (k kind) pieces(m *meter, capacity float64, fineness int) []attempt {
	pieces := []attempt{k.attempt(0)}
	if law.IsAtomic(k.Weight) {
		most := 8 * fineness
		if atoms, ok := law.SharedAtoms(k.Weight, capacity, most); ok && len(atoms) <= most {
			for _, atom := range atoms {
				pieces = append(pieces, k.attempt(atom.At))
			}
			m.spend(2 * perProbability * len(atoms))
			return pieces
		}
	}
	// A piece has the chances of its upper end and the use of its lower end. The pieces are finest
	// where overflow is rare, since most inserts are made there.
	whole := k.attempt(capacity)
	var cut func(from, to float64, low, high attempt)
	cut = func(from, to float64, low, high attempt) {
		allowed := whole.uses * (high.overflows + 1.0/128) / float64(max(fineness, 2))
		middle := (from + to) / 2
		if high.uses-low.uses <= allowed || middle == from || middle == to {
			high.uses = low.uses
			pieces = append(pieces, high)
			return
		}
		between := k.attempt(middle)
		m.spend(2 * perProbability)
		cut(from, middle, low, between)
		cut(middle, to, between, high)
	}
	cut(0, capacity, pieces[0], whole)
	return pieces
}

type column struct {
	kind
	pieces []attempt
}

type dual struct {
	*meter
	capacity           float64
	limited, unlimited []column
}

// leastPenalty is the penalty below which an unlimited item gains without using any room.
func (d dual) leastPenalty() float64 {
	least := 0.0
	for _, c := range d.unlimited {
		for _, a := range c.pieces {
			if a.uses == 0 && a.fits > 0 {
				least = max(least, c.Value*a.fits/a.overflows)
			}
		}
	}
	return least
}

// atPenalty returns the least bound over the prices at which no unlimited item gains.
func (d dual) atPenalty(penalty float64) float64 {
	least := 0.0
	for _, c := range d.unlimited {
		for _, a := range c.pieces {
			if a.uses > 0 {
				least = max(least, (c.Value*a.fits-penalty*a.overflows)/a.uses)
			}
		}
	}
	// No item that uses room gains at a price above this one.
	most := least
	for _, c := range d.limited {
		for _, a := range c.pieces {
			if a.uses > 0 {
				most = max(most, (c.Value*a.fits-penalty*a.overflows)/a.uses)
			}
		}
	}
	at := func(price float64) float64 { return d.at(price, penalty) }
	if d.capacity > 0 {
		most = min(most, max(at(least)/d.capacity, least))
	}
	return minimise(at, least, most)
}

func (d dual) at(price, penalty float64) float64 {
	bound := price*d.capacity + penalty
	for _, c := range d.limited {
		if !d.spend(perScalar * len(c.pieces)) {
			return math.Inf(1)
		}
		gain := 0.0
		for _, a := range c.pieces {
			// The margin is inside, as a large count would magnify the rounding of a gain near 0.
			own := c.Value*a.fits*(1+boundMargin) - price*a.uses - penalty*a.overflows
			if own > gain {
				gain = own
			}
		}
		bound += float64(*c.MaxCount) * gain
	}
	return bound
}

// minimise returns the least value of a convex function that a golden-section search meets.
func minimise(f func(float64) float64, lo, hi float64) float64 {
	const shrink, rounds = math.Phi - 1, 44 // the interval shrinks to 1e-9 of its length
	least := f(lo)
	if !(hi > lo) {
		return least
	}
	left, right := hi-shrink*(hi-lo), lo+shrink*(hi-lo)
	atLeft, atRight := f(left), f(right)
	least = min(least, f(hi))
	for range rounds {
		if atLeft <= atRight {
			hi, right, atRight = right, left, atLeft
			left = hi - shrink*(hi-lo)
			atLeft = f(left)
		} else {
			lo, left, atLeft = left, right, atRight
			right = lo + shrink*(hi-lo)
			atRight = f(right)
		}
	}
	return min(least, atLeft, atRight)
}
