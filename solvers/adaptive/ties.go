package adaptive

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
)

// tieError guards against a fault that refining cannot reveal. Splitting atoms between rows blurs the total
// weight, so a likely total within that blur of the capacity half fits on every grid alike. If there is one,
// it returns how far the value moves when the capacity moves by the blur, and otherwise 0.
func (p *Policy) tieError(ctx context.Context, result outcome) (float64, error) {
	g := result.grid
	if !g.atomic || g.exactRows || g.atomsOnRows {
		return 0, nil
	}
	lightest := math.Inf(1)
	for _, k := range p.kinds {
		lightest = min(lightest, k.meanWeight)
	}
	rows := int(2*math.Sqrt(1+g.start.Remaining/lightest)) + 1 // four standard deviations of the blur
	if !p.likelyTotalNear(g.start.Remaining, float64(rows)*g.rowStep) {
		return 0, nil
	}
	spread := 0.0
	for _, change := range [2]int{max(-rows, -g.top), rows} {
		moved := g
		moved.top += change
		moved.start.Remaining = float64(moved.top) * g.rowStep
		other, err := p.certify(ctx, moved, 1e-9)
		if err != nil {
			return 0, err
		}
		spread = max(spread, math.Abs(other.value-result.value))
	}
	return spread, nil
}

// likelyTotalNear reports whether some sequence of atomic items reaches a total near the capacity with a chance of 1% or more.
func (p *Policy) likelyTotalNear(capacity, margin float64) bool {
	const likely, maxTotals = 0.01, 100_000
	var items [][]law.Atom
	for _, k := range p.kinds {
		if law.IsAtomic(k.Weight) {
			atoms, _ := law.Atoms(k.Weight, capacity+margin, 1<<12) // any more, and none is likely
			items = append(items, atoms)
		}
	}
	// Each entry is the law of the total after one sequence of items, in any order.
	pending, seen := [][]law.Atom{{{Prob: 1}}}, map[[2]int64]bool{}
	for len(pending) > 0 && len(seen) < maxTotals {
		totals := pending[0]
		pending = pending[1:]
		for _, item := range items {
			var next []law.Atom
			for _, total := range totals {
				for _, atom := range item {
					next = append(next, law.Atom{At: total.At + atom.At, Prob: total.Prob * atom.Prob})
				}
			}
			kept, mass, moment := next[:0], 0.0, 0.0
			for _, total := range law.Merge(next) {
				if total.Prob >= likely && math.Abs(total.At-capacity) <= margin {
					return true
				} else if total.Prob >= likely/10 && total.At < capacity {
					kept, mass, moment = append(kept, total), mass+total.Prob, moment+total.Prob*total.At/capacity
				}
			}
			if key := [2]int64{int64(mass * 1e9), int64(moment * 1e9)}; mass >= likely && !seen[key] {
				seen[key], pending = true, append(pending, kept)
			}
		}
	}
	return len(pending) > 0
}
