package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// idleEffect is the relative change in a value below which kinds count as unused. It is far below the least error claimed.
	idleEffect = 1e-7
	// maxLatticeRows is the most rows in a lattice that is worth falling back on.
	maxLatticeRows = 1e6
)

// fitting returns the kinds that may fit in a capacity, so that the others have no say in the grid.
// If there is none, it returns the first with a constant weight, which needs a single row.
func fitting(kinds []kind, capacity float64) []kind {
	kept := slices.DeleteFunc(slices.Clone(kinds), func(k kind) bool { return law.Inside(k.Weight, capacity).Prob == 0 })
	if len(kept) > 0 {
		return kept
	}
	only := kinds[0]
	only.Weight = dist.Constant(only.meanWeight)
	return []kind{only}
}

// onOneLattice returns kinds whose weights share a lattice of moderate size, preferring those of a high rate.
func onOneLattice(kinds []kind, capacity float64) []kind {
	var kept []kind
	lattice := 0.0
	for _, k := range slices.Backward(kinds) {
		own, ok := k.atomStep(capacity)
		if !ok || !law.IsAtomic(k.Weight) {
			continue
		}
		shared, ok := numeric.CommonStep(lattice, own)
		if ok && capacity <= maxLatticeRows*shared {
			lattice = shared
			kept = append(kept, k)
		}
	}
	slices.Reverse(kept)
	return kept
}

// withoutIdleKinds improves a series' result where the kinds that keep the weights off a lattice are never used.
// If leaving them out changes nothing on the finest grid, the rest are solved on their lattice.
// Otherwise, or if that fails, the result stands.
func (p *Policy) withoutIdleKinds(ctx context.Context, result outcome) outcome {
	g := result.grid
	kinds := onOneLattice(p.kinds, g.start.Remaining)
	if len(kinds) == 0 || len(kinds) == len(p.kinds) || result.err <= p.leastClaim()*result.value {
		return result
	}
	rest := p.using(kinds)
	exact, err := rest.valueAt(ctx, g.start)
	exact.err = max(exact.err, p.leastClaim()*exact.value)
	if err != nil || exact.err >= result.err || math.Abs(exact.value-result.value) > result.err {
		return result
	}
	if !rest.isWorth(ctx, result.onGrid, g) {
		return result
	}
	if !g.splitsAtoms() {
		return exact
	}
	// The blur could hide the need for a kind, but not on both sides of the capacity.
	for _, direction := range []int{-1, 1} {
		moved := g.withMoreRows(p.kinds, direction*p.blur(&g))
		all, err := p.valueOn(ctx, moved)
		if err != nil || !rest.isWorth(ctx, all.value, moved) {
			return result
		}
	}
	return exact
}

// isWorth reports whether the policy is found to have a value on a grid.
func (p *Policy) isWorth(ctx context.Context, value float64, g grid) bool {
	result, err := p.valueOn(ctx, g)
	return err == nil && math.Abs(result.value-value) <= idleEffect*value
}
