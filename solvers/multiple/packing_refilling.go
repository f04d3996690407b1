package multiple

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Each round draws its settings from these ranges.
const (
	mostEmptied             = 40            // knapsacks, besides the last
	leastVisits, mostVisits = 2000, 200_000 // in the search for one load
	leastNoise, mostNoise   = 3e-5, 3e-3    // the share by which a piece's worth may be raised
)

// refilling improves a packing of normal totals. In each round it empties the last knapsack and
// some others, and fills them again. It keeps the result if that leaves no more in the last one.
type refilling struct {
	filling
	random    *rand.Rand
	knapsacks [][]piece // nil during the first round, which packs all pieces
	idle      int       // rounds since the last knapsack became smaller
	patience  int       // the most idle rounds

	// The present round.
	emptied []int // rising indices into knapsacks
	filled  [][]piece
	visits  int
	noise   float64
}

func newRefilling(s *packer) *refilling {
	pieces := s.pieces()
	return &refilling{
		filling:  filling{packer: s, limit: s.tightLimit(), left: pieces},
		patience: 2 * len(pieces),
		visits:   mostVisits / 10,
		random:   rand.New(rand.NewPCG(1, 2)),
	}
}

// share grows with the kinds, since branch and price then has less hope.
func (r *refilling) share() float64 {
	if r.idle > r.patience {
		return 0
	}
	const kindsForEqualShare = 100
	return math.Pow(float64(len(r.kinds))/kindsForEqualShare, 2) + 1
}

// packAll does the first round.
func (r *refilling) packAll() {
	for r.knapsacks == nil && !r.stopped() {
		r.step()
	}
}

// step fills one knapsack.
func (r *refilling) step() {
	if len(r.left) == 0 {
		r.startRound()
	}
	draw := func() float64 { return 1 + r.noise*r.random.Float64() }
	r.filled = append(r.filled, r.fillNext(r.visits+len(r.left), draw))
	if len(r.left) == 0 && r.isNoWorse() {
		r.keepRound()
	}
}

// startRound empties the last knapsack, and others at random, half of the time from those near it.
func (r *refilling) startRound() {
	last := len(r.knapsacks) - 1
	count := min(2+r.random.IntN(mostEmptied-1), last)
	stretch := last
	if r.random.IntN(2) == 0 {
		stretch = count + r.random.IntN(last-count+1)
	}
	r.emptied = r.random.Perm(stretch)[:count]
	for n := range r.emptied {
		r.emptied[n] += last - stretch
	}
	r.emptied = append(r.emptied, last)
	slices.Sort(r.emptied)
	for _, n := range r.emptied {
		r.left = append(r.left, r.knapsacks[n]...)
	}
	slices.SortFunc(r.left, func(a, b piece) int { return a.rank - b.rank })
	r.filled, r.idle = nil, r.idle+1
	r.visits, r.noise = int(r.between(leastVisits, mostVisits)), r.between(leastNoise, mostNoise)
}

// between draws a number whose logarithm is uniform.
func (r *refilling) between(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.random.Float64()) }

// isNoWorse compares the knapsacks that the round has filled with those that it emptied.
func (r *refilling) isNoWorse() bool {
	if r.knapsacks == nil || len(r.filled) != len(r.emptied) {
		return r.knapsacks == nil || len(r.filled) < len(r.emptied)
	}
	return r.sizeOfLast(r.filled) <= r.sizeOfLast(r.knapsacks)
}

func (r *refilling) sizeOfLast(knapsacks [][]piece) float64 {
	var total moments
	for _, p := range knapsacks[len(knapsacks)-1] {
		total = total.plus(p.moments)
	}
	return r.limit.size(total)
}

// keepRound replaces the emptied knapsacks by the filled ones.
func (r *refilling) keepRound() {
	if len(r.filled) != len(r.emptied) ||
		r.sizeOfLast(r.filled) < r.sizeOfLast(r.knapsacks)-packingMargin*r.limit.capacity {
		r.idle = 0
	}
	for _, n := range slices.Backward(r.emptied) {
		r.knapsacks = slices.Delete(r.knapsacks, n, n+1)
	}
	r.knapsacks = append(r.knapsacks, r.filled...)
	// A knapsack lists its first piece last.
	slices.SortFunc(r.knapsacks[:len(r.knapsacks)-1], func(a, b []piece) int {
		return a[len(a)-1].rank - b[len(b)-1].rank
	})
	r.offerPieces(r.knapsacks)
}
