package adaptive

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// The two sweeps of a band must agree to this, relatively:
	exactBandTolerance  = 1e-12 // on an exact lattice, where only rounding is left
	seriesBandTolerance = 1e-9  // on a grid whose own error is far greater
)

// certify sweeps a band twice, with too little and too much for the states beyond it,
// and doubles its width until the two agree to the relative tolerance.
func (p *Policy) certify(ctx context.Context, g grid, tolerance float64) (outcome, error) {
	for g = p.widened(g); ; g.cover(p.kinds, 2*g.extent()) {
		if err := p.afford(&g); err != nil {
			return outcome{}, err
		}
		if p.byColumns(&g) {
			result, err := p.sweepColumns(ctx, g, nil)
			if ctx.Err() != nil || err == nil && result.err <= columnsTolerance*result.value {
				return result, err
			}
			g.everyState = true // rows keep their relative accuracy, however small the value
			return p.certify(ctx, g, tolerance)
		}
		low, high := p.edges(&g)
		value, action, err := p.runSweep(ctx, &g, low, nil)
		result := outcome{value: value, action: action, grid: g, policy: p}
		if err != nil || low == high || g.wideEnough {
			return result, err
		}
		upper, _, err := p.runSweep(ctx, &g, high, nil)
		if result.err = math.Abs(upper - value); err != nil || result.err <= tolerance*value {
			return result, err
		}
	}
}

// edges returns a lower and an upper bound for the states beyond the band.
func (p *Policy) edges(g *grid) (low, high edge) {
	remaining, beyond := g.start.Remaining, g.held(g.top, float64(g.columns))
	if float64(g.columns) >= g.allColumns(p.kinds) {
		return low, low
	}
	if g.sign < 0 { // the rest of the capacity at the best unit value
		return low, edge{fixed: max(beyond+g.columnStep+g.shear*remaining, 0)}
	}
	// By Wald's identity, the items that fit earn at most 2r times the best E[R; W ≤ r] / E min(W, r).
	var critical, future, unit float64
	for _, k := range p.kinds {
		gain, overflow := k.lastInsert(remaining)
		if gain > 0 { // the share is E min(W, r)/r
			share := overflow + law.Inside(k.Weight, remaining).Moment/max(remaining, math.SmallestNonzeroFloat64)
			future = max(future, 2*gain/share)
		}
		critical, unit = max(critical, k.critical(remaining)), max(unit, k.UnitValue)
	}
	high = edge{keep: 1, bonus: future}
	if p.rule != tabulated { // the other rules never do worse than stopping, and stop above every critical curve
		if low.keep = 1; beyond > including(critical) {
			high.bonus = 0
		}
	}
	if unit > 0 {
		high.fixed = beyond + unit*remaining + future
	}
	return low, high
}
