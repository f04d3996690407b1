// Package lp bounds small linear programs: maximise c·x over 0 ≤ x ≤ upper and up to some hundreds of rows lo ≤ a·x ≤ hi.
//
// It is a dual simplex method with bound flipping. The bound is always recomputed from the row
// multipliers and the original data, so rounding in the pivots can weaken it but never falsify it.
package lp

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// Program is a reusable linear program. After Solve, for every feasible x,
//
//	c·x ≤ bound − Σ |Reduced[j]|·(distance of x[j] from its better end) − Σ |Dual[r]|·(the same for row r),
//
// where the better end is the upper one if the number is positive.
type Program struct {
	X       []float64 // the last basic solution
	Reduced []float64
	Dual    []float64
	Rows    []Row

	objective, upper []float64

	// Variable j < n is x[j], and variable n + r is the activity of row r. Each basic variable is
	// its tableau line times the non-basic ones, and so is the objective with cost.
	tableau  [][]float64
	basic    []int
	nonbasic []int
	value    []float64 // of the non-basic variables
	swing    []float64 // from there to their other bound
	cost     []float64
	breaks   []breakpoint
}

// Row is a constraint.
type Row struct {
	Coef   []float64
	Lo, Hi float64
	Span   float64 // the range of its activity over the box
}

type breakpoint struct {
	ratio, relief float64
	column        int
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	return s[:n]
}

// Reset starts a program without rows. It keeps both slices.
func (p *Program) Reset(objective, upper []float64) {
	n := len(objective)
	p.objective, p.upper, p.Rows = objective, upper, p.Rows[:0]
	p.X, p.Reduced, p.nonbasic = resize(p.X, n), resize(p.Reduced, n), resize(p.nonbasic, n)
	p.value, p.swing, p.cost = resize(p.value, n), resize(p.swing, n), resize(p.cost, n)
	copy(p.cost, objective)
	for j, c := range objective {
		p.nonbasic[j], p.value[j], p.swing[j] = j, 0, upper[j]
		if c > 0 {
			p.value[j], p.swing[j] = upper[j], -upper[j]
		}
	}
}

// AddRow copies in a row, whose limits may be infinite. The next Solve starts from the current basis.
func (p *Program) AddRow(coef []float64, lo, hi float64) {
	r, n := len(p.Rows), len(p.objective)
	if r == len(p.tableau) { // the memory of earlier programs' rows is kept beyond the length
		p.Rows = append(p.Rows, Row{})
		p.tableau = append(p.tableau, nil)
		p.basic = append(p.basic, 0)
	}
	p.Rows = p.Rows[:r+1]
	var least, most float64
	for j, a := range coef {
		if a > 0 {
			most += a * p.upper[j]
		} else {
			least += a * p.upper[j]
		}
	}
	// One limit may be cut to the box; if that would cross the other, the row cannot be met.
	p.Rows[r] = Row{append(p.Rows[r].Coef[:0], coef...), min(max(lo, least), hi), max(min(hi, most), lo), most - least}
	line := resize(p.tableau[r], n)
	for j, v := range p.nonbasic {
		if line[j] = 0; v < n {
			line[j] = coef[v]
		}
	}
	for i, v := range p.basic[:r] {
		if v < n {
			kernel.Axpy(line, coef[v], p.tableau[i])
		}
	}
	p.tableau[r], p.basic[r] = line, n+r
}

func (p *Program) limits(v int) (lo, hi, scale float64) {
	if v < len(p.upper) {
		return 0, p.upper[v], p.upper[v]
	}
	row := &p.Rows[v-len(p.upper)]
	return row.Lo, row.Hi, row.Span
}

// Solve returns an upper bound on the objective: the optimum up to rounding, −∞ if there is no
// feasible point, or any bound below cutoff as soon as it finds one.
func (p *Program) Solve(cutoff float64) float64 {
	for range 20 + 10*len(p.Rows) {
		leaving, miss, worst := -1, 0.0, 1e-11
		for r := range p.Rows {
			lo, hi, scale := p.limits(p.basic[r])
			value := kernel.Dot(p.tableau[r], p.value)
			if off := min(max(value, lo), hi) - value; math.Abs(off) > worst*scale {
				leaving, miss, worst = r, off, math.Abs(off)/(scale+math.SmallestNonzeroFloat64)
			}
		}
		if leaving < 0 || kernel.Dot(p.cost, p.value) < cutoff {
			break
		}
		entering := p.ratioTest(leaving, miss)
		if entering < 0 {
			if p.provesInfeasible(leaving, miss) {
				return math.Inf(-1)
			}
			break
		}
		p.pivot(leaving, entering, miss)
	}
	n := len(p.X)
	for j, v := range p.nonbasic {
		if v < n {
			p.X[v] = p.value[j]
		}
	}
	for r, v := range p.basic[:len(p.Rows)] {
		if v < n {
			p.X[v] = min(max(kernel.Dot(p.tableau[r], p.value), 0), p.upper[v])
		}
	}
	p.readDuals(p.cost, 1)
	copy(p.Reduced, p.objective)
	return p.dualBound()
}

// ratioTest flips the cheapest non-basic variables while that leaves some of the miss,
// and returns the column that takes up the rest, or −1 if all of them together cannot.
func (p *Program) ratioTest(r int, miss float64) int {
	all := p.breaks[:0]
	need, sign := math.Abs(miss)*(1-1e-9), math.Copysign(1, miss) // just enough must not look like too little
	for j, a := range p.tableau[r] {
		if relief := a * p.swing[j] * sign; relief > 1e-12*need {
			all = append(all, breakpoint{math.Abs(p.cost[j] / a), relief, j})
		}
	}
	p.breaks = all
	// A weighted quickselect: all[:from] are flipped, and the answer is in all[from:to].
	for from, to := 0, len(all); from < to; {
		last := to - 1
		mid := (from + to) / 2
		all[mid], all[last] = all[last], all[mid]
		split, relief := from, 0.0
		for i := from; i < last; i++ {
			if all[i].ratio < all[last].ratio || all[i].ratio == all[last].ratio && i%2 == 0 {
				relief += all[i].relief
				all[i], all[split] = all[split], all[i]
				split++
			}
		}
		all[split], all[last] = all[last], all[split]
		switch {
		case relief >= need:
			to = split
		case relief+all[split].relief >= need:
			for _, b := range all[:split] {
				p.value[b.column] += p.swing[b.column]
				p.swing[b.column] = -p.swing[b.column]
			}
			return all[split].column
		default:
			need, from = need-relief-all[split].relief, split+1
		}
	}
	return -1
}

func (p *Program) pivot(r, j int, miss float64) {
	line := p.tableau[r]
	inverse := 1 / line[j]
	for i := range line {
		line[i] *= -inverse
	}
	line[j] = inverse
	substitute := func(other []float64) {
		factor := other[j]
		other[j] = 0
		kernel.Axpy(other, factor, line)
	}
	for i := range p.Rows {
		if i != r {
			substitute(p.tableau[i])
		}
	}
	substitute(p.cost)
	p.basic[r], p.nonbasic[j] = p.nonbasic[j], p.basic[r]
	lo, hi, _ := p.limits(p.nonbasic[j])
	if miss < 0 {
		lo, hi = hi, lo
	}
	p.value[j], p.swing[j] = lo, hi-lo
}

// readDuals sets Dual from the coefficients that a line gives to the non-basic rows.
func (p *Program) readDuals(line []float64, sign float64) {
	p.Dual = resize(p.Dual, len(p.Rows))
	clear(p.Dual)
	for j, v := range p.nonbasic {
		if v >= len(p.X) {
			p.Dual[v-len(p.X)] = sign * line[j]
		}
	}
}

// dualBound turns Reduced from an objective into its reduced costs, and returns
// Lagrange's bound on it with a margin for the rounding in this sum.
func (p *Program) dualBound() float64 {
	var bound, size float64
	for r, row := range p.Rows {
		if y := p.Dual[r]; y != 0 {
			kernel.Axpy(p.Reduced, -y, row.Coef)
			term := max(y*row.Lo, y*row.Hi)
			bound, size = bound+term, size+math.Abs(term)+math.Abs(y)*row.Span
		}
	}
	for j, d := range p.Reduced {
		if d > 0 {
			bound, size = bound+d*p.upper[j], size+d*p.upper[j]
		}
	}
	return bound + 1e-13*size
}

// provesInfeasible checks the Farkas certificate in a line that cannot reach its limit.
func (p *Program) provesInfeasible(r int, miss float64) bool {
	sign := math.Copysign(1, miss)
	p.readDuals(p.tableau[r], sign)
	if v := p.basic[r]; v >= len(p.X) {
		p.Dual[v-len(p.X)] = -sign
	}
	clear(p.Reduced)
	return p.dualBound() < 0
}
