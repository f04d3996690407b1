package renewal

import (
	"cmp"
	"context"
	"slices"

	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// A gain is slight beside a held value that is this many times its mean: a first grid cannot
	// see it there.
	slightRatio = 256
	// A sum is close to a threshold that is within this share of it, which is one step of a first
	// grid.
	closeShare = 1.0 / 32
	// maxLocalGrids bounds the extra sweeps.
	maxLocalGrids = 4
)

// isSlight reports whether an item has a density that the grid cannot resolve at a held value.
func (f *Follower) isSlight(it *Item, held float64) bool {
	return it.Critical() > 0 && !law.IsAtomic(it.gain) && slightRatio*it.Mean < held-f.origin
}

// needsLocalGrid reports whether a slight gain is tried just below a threshold. Whether it passes
// the threshold then depends on distances that the grid does not have.
func (f *Follower) needsLocalGrid(held float64) bool {
	next, _ := slices.BinarySearchFunc(f.thresholds, held, func(threshold, held float64) int {
		if Below(held, threshold) {
			return 1
		}
		return -1
	})
	if next == len(f.thresholds) || f.thresholds[next]-held > closeShare*(held-f.origin) {
		return false
	}
	for i := range f.items {
		if f.isSlight(&f.items[i], held) && f.rule.Tries(i, held) {
			return true
		}
	}
	return false
}

// worthsOnLocalGrids returns every item's worth at the likeliest sums that need it, by the sum's
// index. Each comes from a sweep whose grid is graded from that sum. The other sums that need one
// are counted in the residual error.
func (f *Follower) worthsOnLocalGrids(ctx context.Context, g Grid) (map[int][]float64, error) {
	var needy []int
	for j, held := range f.sums.held {
		if f.needsLocalGrid(held) {
			needy = append(needy, j)
		}
	}
	slices.SortStableFunc(needy, func(a, b int) int { return cmp.Compare(f.sums.chance[b], f.sums.chance[a]) })
	worths := map[int][]float64{}
	f.residualError = 0
	for rank, j := range needy {
		if rank >= maxLocalGrids {
			f.residualError += f.sums.chance[j] * f.sums.held[j]
			continue
		}
		g.Origin = f.sums.held[j]
		_, blurred, err := f.overCells(ctx, g)
		if err != nil {
			return nil, err
		}
		worths[j] = column(blurred, 0)
	}
	return worths, nil
}
