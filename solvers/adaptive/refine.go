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
	maxOperations     = 6e10                // in one sweep: some seconds
	readyOperations   = 2e9                 // a fraction of a second
	readyRows         = 1 << 16             // as quick, where rows are so short that their number is the cost
	patientOperations = 8 * readyOperations // a few seconds

	// closedTolerance is the relative error of the closed forms, whose roots and integrals are numerical.
	closedTolerance = 1e-10
	// exactColumnsWorth is how many times more columns are worth having for gains to lead from nodes to nodes.
	exactColumnsWorth = 16
	// fewColumns is the number of deficits on the first grid of a series for the optimum.
	fewColumns = 16
	// unsettledMargin widens the estimate of a series that shrinks unevenly and was cut short. Such a series has been off by 1.8 times its last two changes.
	unsettledMargin = 4
)

// outcome is the value of a policy at a state.
type outcome struct {
	value, err float64
	onGrid     float64 // in a series, the value on the finest grid, before extrapolation
	policy     *Policy // the rule on the kinds that were swept
	action     int     // among those kinds
	grid       grid    // the finest that was swept
}

// bestAt is valueAt, except that the rule Optimal falls back on a simpler policy if ctx ends or the problem is too large.
func (p *Policy) bestAt(ctx context.Context, start State) (outcome, error) {
	result, err := p.valueAt(ctx, start)
	if p.rule == Optimal && err != nil && (ctx.Err() != nil || errors.Is(err, solvers.ErrTooLarge)) {
		return p.fallback(start), nil
	}
	return result, err
}

// valueAt sweeps the exact lattice if there is one of moderate size, and otherwise a series of ever finer grids.
func (p *Policy) valueAt(ctx context.Context, start State) (outcome, error) {
	if ctx.Err() != nil {
		return outcome{}, ctx.Err()
	}
	p = p.using(fitting(p.kinds, start.Remaining))
	if optimum := p.memorylessOptimum(start.Remaining); optimum != nil {
		result, err := optimum.outcome(ctx, p.rule, start)
		if !errors.Is(err, solvers.ErrTooLarge) {
			return result, err
		}
	}
	if p.closed != nil {
		value := p.closed.policyOne(p.closed.handover(start))
		return outcome{value: value, err: closedTolerance * value, policy: p, action: p.closed.action(start)}, nil
	}
	if rows, ok := latticeRows(p.kinds, start); ok {
		if g, ok := rows.withColumns(p.kinds, true, false); ok && !p.prefersFewColumns(&g) {
			result, err := p.certify(ctx, g, exactBandTolerance)
			if !errors.Is(err, solvers.ErrTooLarge) {
				return result, err
			}
		}
		g, _ := rows.withColumns(p.kinds, false, false)
		g = p.withFewColumns(g)
		if rows.top == 0 || !g.exactCols && p.affordsSeries(g) {
			return p.extrapolate(ctx, g)
		}
	}
	if result, ok := p.optimumByListing(ctx, start); ok {
		return result, nil
	}
	g, err := p.coarsestGrid(ctx, start)
	if err != nil {
		return outcome{}, err
	}
	result, err := p.extrapolate(ctx, g)
	if err != nil {
		return outcome{}, err
	}
	return p.withoutIdleKinds(ctx, result), nil
}

// coarsestGrid returns the first grid of a series. Its rows resolve every weight and hold every atom, as far as the limits allow.
func (p *Policy) coarsestGrid(ctx context.Context, start State) (grid, error) {
	step := math.Inf(1)
	lightest := math.Inf(1)
	for _, k := range p.kinds {
		lightest = min(lightest, k.meanWeight)
		step = min(step, k.meanWeight/2)
		if !law.IsAtomic(k.Weight) {
			step = min(step, math.Sqrt(k.Weight.Moments().Variance)/2)
		}
	}
	for ; ctx.Err() == nil; step *= 2 {
		rows := approximateRows(p.kinds, start, step)
		if aligned, ok := rows.alignedWithAtoms(p.kinds); ok && !rows.atomsOnRows() {
			g := p.seriesColumns(aligned)
			finest := p.thirdGrid(g)
			operations, _ := p.operations(&finest)
			if operations <= patientOperations && p.affordsSeries(g) {
				return g, nil
			}
		}
		g := p.seriesColumns(rows)
		if p.affordsSeries(g) || 2*step > lightest {
			return g, nil
		}
	}
	return grid{}, ctx.Err()
}

// seriesColumns gives rows their columns, on the gains' own lattice where that pays.
func (p *Policy) seriesColumns(rows grid) grid {
	g, _ := rows.withColumns(p.kinds, false, false)
	exact, ok := rows.withColumns(p.kinds, true, false)
	hasUnitValue := slices.ContainsFunc(p.kinds, func(k kind) bool { return k.Value == nil })
	if ok && !hasUnitValue && exact.columns <= exactColumnsWorth*g.columns {
		return exact
	}
	return p.withFewColumns(g)
}

// maximises reports whether the rule takes the best action in every state.
func (p *Policy) maximises() bool { return p.rule == Optimal || p.rule == SingleType }

// allowsFewColumns reports whether the columns may be much coarser than an insert's move. The optimal value is convex
// in the deficit and nearly straight, and the best kind stays in its column. Memoryless weights are quick as they are.
func (p *Policy) allowsFewColumns(g *grid) bool {
	sums := slices.ContainsFunc(p.kinds, func(k kind) bool { return !g.memoryless(&k) })
	return p.maximises() && g.sign < 0 && g.columns > fewColumns && sums
}

// prefersFewColumns reports whether an exact lattice is so dear that a series on few columns should replace it.
func (p *Policy) prefersFewColumns(exact *grid) bool {
	operations, _ := p.operations(exact)
	if p.byColumns(exact) { // values such as prices in cents have a lattice far finer than V needs
		coarse, _ := exact.withColumns(p.kinds, false, false)
		return operations > 2*readyOperations && exact.columns > 2*exactColumnsWorth*coarse.columns
	}
	return operations > readyOperations && p.allowsFewColumns(exact)
}

// withFewColumns thins out the columns of the first grid of a series, where that is allowed.
func (p *Policy) withFewColumns(g grid) grid {
	if p.allowsFewColumns(&g) {
		g.columnStep = g.extent() / fewColumns
		g.columns = fewColumns
		g.exactCols = false
	}
	return g
}

// thirdGrid returns the first grid of a series on which the error can be estimated.
func (p *Policy) thirdGrid(first grid) grid {
	return p.widened(first).refined(p.kinds).refined(p.kinds)
}

// affordsSeries reports whether the three grids that an error estimate needs are within the limits.
func (p *Policy) affordsSeries(g grid) bool {
	finest := p.thirdGrid(g)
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
	if p.byColumns(g) {
		return g.costByColumns(p.kinds)
	}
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

// extrapolate sweeps ever finer grids until their extrapolated results settle. If ctx ends or a
// limit is met once the error can be estimated, it returns the result so far.
func (p *Policy) extrapolate(ctx context.Context, g grid) (outcome, error) {
	series := numeric.Richardson{Orders: []int{2}}
	if g.atomsOnRows() { // V jumps there
		series.Orders = []int{1, 2}
	}
	third := p.thirdGrid(g)
	if err := p.afford(&third); err != nil {
		return outcome{}, err
	}
	var best outcome
	var coarser grid      // the one before the finest
	var ties *tieEstimate // from the first grid that has an error estimate
	var earlier float64   // the error estimate on the coarser grid, if it had one
	for {
		result, err := p.valueOn(ctx, g)
		if err != nil && ties == nil {
			return outcome{}, err
		}
		if err != nil {
			if g.splitsGains(p.kinds) { // the results have not settled, and the last change may be small by luck
				best.err = unsettledMargin * max(best.err, earlier)
			}
			break
		}
		if ties != nil {
			earlier = best.err
		}
		coarser = best.grid
		value, change := series.Add(result.value)
		best = result
		best.onGrid = result.value
		best.value = max(value, 0)
		best.err += change
		g = result.grid.refined(p.kinds)
		// Where no atom is blurred, a finer grid only spreads the paths less.
		g.wideEnough = p.maximises() && (g.exactRows || !g.atomic) && !p.byColumns(&result.grid)
		if math.IsInf(change, 1) {
			continue
		}
		if ties == nil {
			ties, err = p.estimateTies(ctx, best)
			if err != nil {
				return outcome{}, err
			}
		}
		operations, _ := p.operations(&g)
		dear := operations > readyOperations || g.top > readyRows
		// A corner in a density gives an error of order h² whose factor depends on where it falls
		// between the rows. Extrapolation does not remove that, and can seem to settle twice in a row,
		// so while grids are cheap the whole term of order h² must be small.
		if !dear && p.hasCorners() && math.Abs(best.value-best.onGrid) > p.aim()*best.value {
			continue
		}
		if best.err <= p.goal(&g)*best.value || best.err <= ties.err && dear {
			break
		}
	}
	if ties.shrinks && ties.grid != best.grid {
		finer, err := p.estimateTies(ctx, best)
		if err == nil { // otherwise the coarser estimate still holds
			ties = finer
		}
	}
	best.err = max(best.err+ties.err, p.leastClaim()*best.value)
	if ctx.Err() != nil { // a simulation sweeps the grid again, and has little time left
		best.grid = coarser
	}
	return best, nil
}

// hasCorners reports whether some weight has a density that ends, as a uniform or a triangle does.
func (p *Policy) hasCorners() bool {
	return slices.ContainsFunc(p.kinds, func(k kind) bool {
		_, heaviest := k.Weight.Support()
		return !law.IsAtomic(k.Weight) && !math.IsInf(heaviest, 1)
	})
}

// valueOn returns the value on one grid of a series.
//
// Where atoms lie on rows, the capacity may end between two rows, and a density would lose that leftover.
// So the grid is swept again with one more row at the bottom, and the two values are interpolated. V jumps where
// another total of atoms comes to fit, so in the upper half of a lattice step both sweeps take its limit from below.
func (p *Policy) valueOn(ctx context.Context, g grid) (outcome, error) {
	if !g.atomsOnRows() || g.endsOnARow() {
		return p.certify(ctx, g, seriesBandTolerance)
	}
	_, partOfStep := math.Modf(g.start.Remaining / (float64(g.rowsPerAtom) * g.rowStep))
	g.fromBelow = partOfStep >= 0.5
	result, err := p.certify(ctx, g, seriesBandTolerance)
	if err != nil {
		return outcome{}, err
	}
	taller := result.grid
	taller.top++
	taller.cover(p.kinds, taller.extent())
	above, err := p.certify(ctx, taller, seriesBandTolerance)
	if err != nil {
		return outcome{}, err
	}
	share := g.leftover() / g.rowStep
	result.value += share * (above.value - result.value)
	result.err += above.err
	if share > 0.5 {
		result.action = above.action
	}
	result.grid.fromBelow = false
	return result, nil
}

// leastClaim is the least relative error that a series claims, since an estimate can be small by luck.
func (p *Policy) leastClaim() float64 { return min(5*p.aim(), Tolerance) }

// goal returns the relative error that is small enough not to sweep the next grid.
func (p *Policy) goal(next *grid) float64 {
	switch operations, _ := p.operations(next); {
	case operations > patientOperations && (p.rule != Optimal && p.rule != SingleType || next.splitsAtoms()):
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
