package multiple

import (
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
)

// workPerVisit is the work of trying one piece in one load.
const workPerVisit = 20

// filling packs normal totals one knapsack after another. Each takes the first piece that is left,
// and with it the pieces that would take the most room in the later knapsacks.
type filling struct {
	*packer
	limit normalLimit
	left  []piece // in the order of first fit

	// The search for one load. The first two slices go with left, and the others index it.
	worth        []float64
	worthPerRoom []float64 // the most of any piece from this one on
	taken, best  []int
	bestWorth    float64
	visitsLeft   int
}

// fillNext takes the pieces of one knapsack out of those that are left. It tries so many pieces
// at most, and multiplies the worth of each by a number that it draws.
func (f *filling) fillNext(visits int, draw func() float64) []piece {
	f.appraise(draw)
	f.taken, f.bestWorth, f.visitsLeft = append(f.taken[:0], 0), -1, visits
	f.best = append(f.best[:0], 0)
	f.extend(1, f.left[0].moments, 0)
	work.Add(f.ctx, workPerVisit*(visits-f.visitsLeft+3*len(f.left)))

	var chosen []piece
	for _, i := range slices.Backward(f.best) {
		chosen = append(chosen, f.left[i])
		f.left = slices.Delete(f.left, i, i+1)
	}
	return chosen
}

// appraise gives each piece the room that it would take after this knapsack, if pieces could be
// split as in the bound.
func (f *filling) appraise(draw func() float64) {
	totals, homes := f.limit.split(f.left)
	const visitsPerSplit = 100
	work.Add(f.ctx, workPerVisit*visitsPerSplit*len(totals))
	// A unit of variance takes this much room in a knapsack.
	slope := func(n int) float64 {
		return f.limit.z / (2*math.Sqrt(totals[n].variance) + packingMargin*f.limit.capacity)
	}
	room := func(p piece, n int) float64 { return p.mean + slope(n)*p.variance }
	// The last knapsack is not full, and is priced as the one before it.
	last := max(len(totals)-2, 0)
	f.worth, f.worthPerRoom = f.worth[:0], f.worthPerRoom[:0]
	n, price := min(1, last), 1.0
	for i, p := range f.left {
		// A piece that is split costs the same in both of its knapsacks.
		for ; n < min(homes[i], last); n++ {
			if next := room(p, n+1); next > 0 {
				price *= room(p, n) / next
			}
		}
		worth := price * room(p, n) * draw()
		f.worth = append(f.worth, worth)
		f.worthPerRoom = append(f.worthPerRoom, worth/max(room(p, 0), math.SmallestNonzeroFloat64))
	}
	for i := len(f.left) - 2; i >= 0; i-- {
		f.worthPerRoom[i] = max(f.worthPerRoom[i], f.worthPerRoom[i+1])
	}
}

// extend searches, depth first, the loads that add pieces from an index on to those taken.
func (f *filling) extend(from int, total moments, worth float64) {
	if worth >= f.bestWorth {
		f.best, f.bestWorth = append(f.best[:0], f.taken...), worth
	}
	room := f.limit.capacity - f.limit.size(total)
	for i := from; i < len(f.left) && f.visitsLeft > 0; i++ {
		if worth+room*f.worthPerRoom[i] < f.bestWorth {
			return
		}
		f.visitsLeft--
		if i > from && f.left[i].kind == f.left[i-1].kind {
			continue // the same loads again
		}
		if more := total.plus(f.left[i].moments); f.limit.allows(more) {
			f.taken = append(f.taken, i)
			f.extend(i+1, more, worth+f.worth[i])
			f.taken = f.taken[:len(f.taken)-1]
		}
	}
}
