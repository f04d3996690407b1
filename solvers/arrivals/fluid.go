package arrivals

import (
	"context"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// fluidPieces is the number of equal pieces into which the relaxation cuts a density.
	fluidPieces = 1024
	// fluidMargin, of all the terms of the bound, covers their rounding and that of the tails.
	fluidMargin = 1e-9
)

// Relaxation is the solution of the fluid relaxation, in which the weight that is taken has to
// fit only on average.
type Relaxation struct {
	Bound float64 // no policy has a greater expected return; proven for any distributions
	Price float64 // the bid price at which the expected demand meets the capacity; at least Salvage
}

// Fluid solves the fluid relaxation.
func Fluid(ctx context.Context, p Problem) (Relaxation, error) {
	m, err := newModel(ctx, p)
	if err != nil {
		return Relaxation{}, err
	}
	f := fluid{model: m, ctx: ctx}
	if f.supplies, err = m.supplies(ctx, 0, p.Capacity); err != nil {
		return Relaxation{}, err
	}
	for _, s := range f.supplies {
		if err := ctx.Err(); err != nil {
			return Relaxation{}, err
		}
		f.pieces = append(f.pieces, s.evenPieces())
	}
	price := f.clearingPrice()
	bound := f.bound(price)
	if err := ctx.Err(); err != nil {
		return Relaxation{}, err
	}
	return Relaxation{Bound: bound, Price: price}, nil
}

type fluid struct {
	*model
	ctx      context.Context
	supplies []supply
	pieces   [][]piece
}

// evenPieces returns the atoms, or equal pieces of a density. The first is halved again and
// again, since it holds most of a distribution with a long tail.
func (s supply) evenPieces() []piece {
	if s.atoms != nil {
		return s.atoms
	}
	var cuts []float64
	width := (s.top - s.bottom) / fluidPieces
	for x := 1e-9; x < fluidPieces; x = min(2*x, x+1) {
		cuts = append(cuts, s.bottom+x*width)
	}
	return s.split([]piece{between(s.Weight, 0, s.top)}, cuts)
}

// total sums f over the offers that are expected to fit. It stops short if the context ends.
func (f fluid) total(price float64, term func(*offer, piece) float64) float64 {
	sum := 0.0
	for i := 0; i < len(f.supplies) && f.ctx.Err() == nil; i++ {
		s := &f.supplies[i]
		pieces := s.split(f.pieces[i], f.cuts(s, price, fluidPieces))
		for _, p := range pieces {
			sum += s.expected * p.prob * term(&s.offer, p)
		}
		work.Add(f.ctx, len(pieces)*exactTailCost)
	}
	return sum
}

// clearingPrice returns the price above which the expected demand fits.
func (f fluid) clearingPrice() float64 {
	tooLow := func(price float64) bool {
		demand := f.total(price, func(o *offer, p piece) float64 {
			return p.mean * f.taken(o, price, p.mean).Prob
		})
		return !numeric.Fits(demand, f.Capacity)
	}
	if !tooLow(f.Salvage) {
		return f.Salvage
	}
	// Any price gives a bound, so the limits on this search cannot make it wrong.
	const factor, least, most = 256, 1e-100, 1e100
	lo, hi := 1.0/factor, 1.0
	for hi < most && tooLow(hi) {
		lo, hi = hi, hi*factor
	}
	for lo > least && !tooLow(lo) {
		lo, hi = lo/factor, lo
	}
	return max(numeric.Bisect(lo, hi, tooLow), f.Salvage)
}

// bound returns the return if the capacity is sold at the price, and each offer may buy room at it.
func (f fluid) bound(price float64) float64 {
	surplus := f.total(price, func(o *offer, p piece) float64 {
		at := func(weight float64) float64 {
			return o.value.excess((price-o.UnitValue)*weight - f.RejectCost)
		}
		if p.lo == p.hi {
			return at(p.mean)
		}
		// The surplus is convex in the weight, so its chord lies above it.
		share := (p.mean - p.lo) / (p.hi - p.lo)
		return (1-share)*at(p.lo) + share*at(p.hi)
	})
	_, cost := f.baseline(0, f.Capacity)
	earned := price*f.Capacity + surplus
	return earned - cost + fluidMargin*(earned+cost)
}
