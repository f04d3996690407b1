package lp

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// Status says why Solve ended. The bound holds with each of them.
type Status int

const (
	// Optimal means that X meets each row to 1e-11 of its Span, or to 1e-8 where rounding allows
	// no better, and that c·X is the bound to 1e-8 of the sizes of their terms.
	Optimal Status = iota
	// Infeasible means that a certificate was checked against the data. The bound is −∞.
	Infeasible
	// CutOff means that the bound is below the cutoff.
	CutOff
	// Stopped means that the context ended. Another Solve goes on from there.
	Stopped
	// Stalled means that rounding allows no further progress, even from a new factor.
	Stalled
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "cut off", "stopped", "stalled"}[s]
}

const (
	tightTolerance, looseTolerance = 1e-11, 1e-8
	// pollEvery is the number of pivots between two looks at the context.
	pollEvery = 4
	// The objective is perturbed after so many pivots without progress, and the search has stalled
	// after so many more, plus as many again for each hundred rows.
	perturbAfter, stalledAfter = 50, 1000
	// refactorAfter is the number of updates, beyond ten for each of its rows, that a factor lasts.
	refactorAfter = 200
)

// Solve returns an upper bound on the objective, and how it ended. It stops as soon as the bound is
// below cutoff, which may be −∞.
func (p *Program) Solve(ctx context.Context, cutoff float64) (float64, Status) {
	if len(p.shift) > 0 {
		p.shift, p.changed = p.shift[:0], true
	}
	p.prepare(ctx)
	if p.contradicted {
		p.report()
		return math.Inf(-1), Infeasible
	}
	tolerance, lowest, idle := tightTolerance, math.Inf(1), 0
	// Trouble gets a new factor, but only once unless the objective has fallen since.
	mayRetry := true
	for round := 1; ; round++ {
		p.updateValues()
		leaving, share := p.chooseLeaving(tolerance)
		objective := kernel.Dot(p.objective, p.value) + kernel.Dot(p.shift, p.value)
		if idle++; objective < lowest {
			lowest, idle, mayRetry = objective, 0, true
		}
		if objective < cutoff {
			if bound, _ := p.report(); bound < cutoff {
				return bound, CutOff
			}
		}
		troubled := false
		switch {
		case leaving < 0:
			if bound, optimal := p.confirm(); optimal {
				return bound, Optimal
			}
			troubled = true
		case round%pollEvery == 0 && ctx.Err() != nil:
			bound, _ := p.report()
			return bound, Stopped
		case idle > stalledAfter*(1+len(p.Rows)/100):
			troubled = true
		case idle > perturbAfter && len(p.shift) == 0:
			p.perturb(ctx)
			lowest = math.Inf(1)
		case p.factor.updates > refactorAfter+10*len(p.factor.rows):
			p.restart(ctx)
		case p.step(leaving):
		case p.provesInfeasible():
			p.changed = true // the groups were left at their far ends
			p.report()
			return math.Inf(-1), Infeasible
		case share < looseTolerance: // too little to mend, and too little to prove anything
			tolerance = looseTolerance
			p.restart(ctx)
		default:
			troubled = true
		}
		if troubled {
			p.restart(ctx)
			if !mayRetry {
				p.updateValues()
				bound, _ := p.report()
				return bound, Stalled
			}
			mayRetry = false
		}
	}
}

// step makes one pivot, and reports false if no variable can enter.
func (p *Program) step(leaving int) bool {
	miss := p.miss(leaving)
	sign := math.Copysign(1, miss)
	entering := p.ratioTest(math.Abs(miss), p.findSlopes(leaving, sign))
	if entering < 0 {
		return false
	}
	p.pivot(leaving, entering, sign)
	if len(p.groups) > 0 {
		p.updateValues()
		p.keyGroups()
	}
	return true
}

// prepare makes the basis dual feasible after any changes. Since every variable has two finite
// bounds, it is enough to put each non-basic one at its better end.
func (p *Program) prepare(ctx context.Context) {
	n := p.Columns()
	if p.changed {
		p.prepared, p.groups, p.contradicted = 0, p.groups[:0], false
		p.grouped = resize(p.grouped, n)
		clear(p.grouped)
	}
	for _, s := range [...]*[]float64{&p.lower, &p.upper, &p.value, &p.swing, &p.cost, &p.slope} {
		*s = slices.Grow(*s, max(n+len(p.Rows)-len(*s), 0))[:n+len(p.Rows)]
	}
	for r := p.prepared; r < len(p.Rows); r++ {
		row := &p.Rows[r]
		least := row.measure(p.lower, p.upper)
		p.lower[n+r], p.upper[n+r], p.swing[n+r], p.cost[n+r] = row.Lo, row.Hi, 0, 0
		p.contradicted = p.contradicted || row.givenLo > row.givenHi
		row.key = noKey
		p.claimGroup(r, least)
	}
	p.prepared = len(p.Rows)
	if p.basisChanged {
		p.refactor(ctx)
	}
	if p.changed {
		p.computeCosts()
		p.placeVariables()
		p.changed = false
	}
	p.keyGroups()
}

// placeVariables puts each non-basic variable at its better end.
func (p *Program) placeVariables() {
	n := p.Columns()
	for j, d := range p.cost[:n] {
		p.putAtBound(j, d > 0)
		if p.lower[j] > p.upper[j] {
			p.contradicted = true
		}
	}
	for _, j := range p.factor.columns {
		p.cost[j], p.swing[j] = 0, 0
	}
	for _, r := range p.factor.rows {
		// Without a multiplier either end will do, but only a given limit is of use.
		d, row := p.cost[n+r], &p.Rows[r]
		p.putAtBound(n+r, d > 0 || d == 0 && row.Hi == row.givenHi)
	}
	p.updateValues()
}

// restart computes everything anew from the basis.
func (p *Program) restart(ctx context.Context) {
	p.changed, p.basisChanged = true, true
	p.prepare(ctx)
}

// perturb changes each cost a little, so that ties cannot make the pivots cycle.
func (p *Program) perturb(ctx context.Context) {
	const share, goldenRatio = 1e-9, 0.6180339887498949
	n := p.Columns()
	typical := p.objectiveSize() / float64(n)
	p.shift = resize(p.shift, n)
	for j := range p.shift {
		_, spread := math.Modf(float64(j) * goldenRatio)
		p.shift[j] = 0
		if size := p.magnitude(j); size > 0 { // towards the bound at which the column stands
			p.shift[j] = -math.Copysign(share*(1+spread)*typical/size, p.swing[j])
		}
	}
	p.restart(ctx)
}

// objectiveSize returns the greatest sum of the sizes of the objective's terms, or 1 if that is 0.
func (p *Program) objectiveSize() float64 {
	size := 0.0
	for j, c := range p.objective {
		size += math.Abs(c) * p.magnitude(j)
	}
	if size == 0 {
		return 1
	}
	return size
}

// confirm reports the solution, and whether it is as accurate as Optimal promises.
func (p *Program) confirm() (bound float64, optimal bool) {
	residual := p.updateValues()
	bound, size := p.report()
	gap := math.Abs(bound - kernel.Dot(p.objective, p.X))
	closed := gap <= looseTolerance*size || gap <= looseTolerance*p.objectiveSize()
	return bound, closed && residual <= tightTolerance
}

// report sets X, Dual and Reduced. It returns the bound, and the sum of the sizes of its terms.
func (p *Program) report() (bound, size float64) {
	n := p.Columns()
	p.X = append(p.X[:0], p.value[:n]...)
	for _, j := range p.factor.columns {
		p.X[j] = min(max(p.X[j], p.lower[j]), p.upper[j])
	}
	for _, r := range p.groups {
		if row := &p.Rows[r]; row.key != noKey && row.key < len(row.entries) {
			j := row.entries[row.key].Index
			p.X[j] = min(max(p.X[j], p.lower[j]), p.upper[j])
		}
	}
	p.Reduced = append(p.Reduced[:0], p.objective...)
	return p.lagrangeBound(p.cost)
}

// provesInfeasible checks the Farkas certificate in the slopes of a variable that cannot reach its
// bounds: under those multipliers, the bound on the objective 0 is negative.
func (p *Program) provesInfeasible() bool {
	p.Reduced = resize(p.Reduced, p.Columns())
	clear(p.Reduced)
	bound, _ := p.lagrangeBound(p.slope)
	return bound < 0
}

// lagrangeBound reads Dual from a line of reduced costs or slopes, and turns Reduced from an
// objective into its reduced costs. It returns Lagrange's bound, which holds for any multipliers,
// with a margin for the rounding in these sums, and the sum of the sizes of its terms.
func (p *Program) lagrangeBound(line []float64) (bound, size float64) {
	n := p.Columns()
	p.Dual = append(p.Dual[:0], line[n:]...)
	for r := range p.Rows {
		row := &p.Rows[r]
		if row.key != noKey {
			key, a := p.member(r, row.key)
			p.Dual[r] += line[key] / a
		}
		if y := p.Dual[r]; y != 0 {
			row.addTo(p.Reduced, -y)
			term := max(y*row.Lo, y*row.Hi)
			bound, size = bound+term, size+math.Abs(term)+float64(math.Abs(y)*row.Span)
		}
	}
	lower, upper := p.lower[:n], p.upper[:n]
	for j, d := range p.Reduced {
		term := float64(d * lower[j])
		if d > 0 {
			term = float64(d * upper[j])
		}
		bound, size = bound+term, size+math.Abs(term)
	}
	// A sum of k terms is off by at most k·2⁻⁵³ of their sizes.
	rounding := max(1e-13, float64(n+2*len(p.Rows))*0x1p-53)
	return bound + float64(rounding*size), size
}
