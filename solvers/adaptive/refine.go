package adaptive

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	maxOperations   = 6e10 // in one sweep: some seconds
	readyOperations = 2e9  // a fraction of a second
)

// outcome is the value of a policy at a state.
type outcome struct {
	value, err float64
	action     int
	grid       grid // the finest that was swept
}

// valueAt sweeps the exact lattice if there is one of moderate size, and otherwise a series of ever finer grids.
func (p *Policy) valueAt(ctx context.Context, start State) (outcome, error) {
	if p.closed != nil {
		value := p.closed.policyOne(p.closed.handover(start))
		return outcome{value: value, err: 1e-10 * value, action: p.closed.action(start)}, nil
	}
	if rows, ok := latticeRows(p.kinds, start); ok {
		if g, ok := rows.withColumns(p.kinds, true, false); ok {
			if result, err := p.certify(ctx, g, 1e-12); !errors.Is(err, solvers.ErrTooLarge) {
				return result, err
			}
		}
		if g, _ := rows.withColumns(p.kinds, false, false); rows.top == 0 || !g.exactCols && p.affordsSeries(g) {
			return p.extrapolate(ctx, g)
		}
	}
	step, coarsest := math.Inf(1), math.Inf(1)
	for _, k := range p.kinds {
		step, coarsest = min(step, k.meanWeight/2), min(coarsest, k.meanWeight)
		if !law.IsAtomic(k.Weight) {
			step = min(step, math.Sqrt(k.Weight.Moments().Variance)/2)
		}
	}
	for ; ; step *= 2 {
		rows := approximateRows(p.kinds, start, step)
		g, _ := rows.withColumns(p.kinds, false, false)
		if exact, ok := rows.withColumns(p.kinds, true, false); ok && exact.columns <= 16*g.columns && !slices.ContainsFunc(p.kinds, func(k kind) bool { return k.Value == nil }) {
			g = exact
		}
		if p.affordsSeries(g) || 2*step > coarsest {
			return p.extrapolate(ctx, g)
		}
	}
}

// affordsSeries reports whether the three grids that an error estimate needs are within the limits.
func (p *Policy) affordsSeries(g grid) bool {
	finest := p.widened(g).refined(p.kinds).refined(p.kinds)
	return p.afford(&finest) == nil
}

// widened gives PolicyN every column, since it compares policies that use the low types all the way.
func (p *Policy) widened(g grid) grid {
	if p.rule == PolicyN && g.sign < 0 {
		g.cover(p.kinds, math.Inf(1))
	}
	return g
}

func (p *Policy) operations(g *grid) (operations, cells float64) {
	operations, cells = g.cost(p.kinds)
	if p.rule == PolicyN {
		return 2 * operations, 2 * cells
	}
	if p.fixed != nil { // evaluating the rule
		operations += float64(g.top) * 1000 * float64(len(p.kinds))
	}
	return operations, cells
}

func (p *Policy) afford(g *grid) error {
	operations, cells := p.operations(g)
	if operations > maxOperations {
		return check.Refuse(solvers.ErrTooLarge, "capacity", "the sweep needs about %.2g operations, and the limit is %g", operations, maxOperations)
	}
	return check.Memory("the value table", cells)
}

func (p *Policy) extrapolate(ctx context.Context, g grid) (outcome, error) {
	series := numeric.Richardson{Orders: []int{2}}
	if g.atomsOnRows { // V jumps there
		series.Orders = []int{1, 2}
	}
	if finest := p.widened(g).refined(p.kinds).refined(p.kinds); p.afford(&finest) != nil {
		return outcome{}, p.afford(&finest)
	}
	best := outcome{err: math.Inf(1)}
	for {
		result, err := p.certify(ctx, g, 1e-9)
		if err != nil {
			if math.IsInf(best.err, 1) {
				return outcome{}, err
			}
			break
		}
		best = result
		best.value, best.err = series.Add(result.value)
		best.value, best.err = max(best.value, 0), best.err+result.err
		g = result.grid.refined(p.kinds)
		if best.err <= p.goal(&g)*best.value {
			break
		}
	}
	tie, err := p.tieError(ctx, best)
	// An estimate can be small by luck, so no more is claimed than five times the aim.
	best.err = max(best.err+tie, min(5*p.aim(), Tolerance)*best.value)
	return best, err
}

// goal returns the relative error that is small enough not to sweep the next grid.
func (p *Policy) goal(next *grid) float64 {
	switch operations, _ := p.operations(next); {
	case operations > 8*readyOperations && (p.rule != Optimal || next.atomic && !next.atomsOnRows):
		return math.MaxFloat32 // jumps converge too slowly to wait for
	case operations > readyOperations:
		return Tolerance
	case operations < readyOperations/100: // so quick that luck need not be risked
		return p.aim() / 30
	}
	return p.aim()
}

// aim is the goal while sweeps are cheap. A fixed rule's jumps make it converge more slowly.
func (p *Policy) aim() float64 {
	if p.fixed != nil {
		return Tolerance / 5
	}
	return Tolerance / 10
}

// certify sweeps a band twice, with too little and too much for the states beyond it,
// and doubles its width until the two agree to the relative tolerance.
func (p *Policy) certify(ctx context.Context, g grid, tolerance float64) (outcome, error) {
	for g = p.widened(g); ; g.cover(p.kinds, 2*g.extent()) {
		if err := p.afford(&g); err != nil {
			return outcome{}, err
		}
		low, high := p.edges(&g)
		value, action, err := p.newSweep(&g, low).run(ctx, nil)
		result := outcome{value: value, action: action, grid: g}
		if err != nil || low == high {
			return result, err
		}
		upper, _, err := p.newSweep(&g, high).run(ctx, nil)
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
