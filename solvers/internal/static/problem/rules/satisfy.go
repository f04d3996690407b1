package rules

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

const (
	// usualPatience is the most boxes that Satisfy tries for one part of the rules.
	usualPatience = 1_000_000
	// mostStackCells limits the counts that Satisfy keeps for boxes that it has yet to try.
	mostStackCells = 1 << 24
	// graceCells is the work, in types and rules visited, that goes on after the context has ended,
	// so that a solver without time still has an answer if one is easy to find.
	graceCells = 40_000
)

type box struct{ lo, hi []int }

// satisfier searches depth first, guided by a linear program.
type satisfier struct {
	ctx        context.Context
	patience   int
	grace      int
	program    lp.Program
	relaxation Relaxation
}

// Satisfy looks for counts that meet the rules, and prefers those of low total cost. If it returns
// nil and true, there are none. If it returns nil and false, ctx ended or its patience ran out.
func (r *Rules) Satisfy(ctx context.Context, costs []float64) (counts []int, settled bool) {
	counts, hi := r.Box()
	for i := range counts {
		if counts[i] > hi[i] {
			return nil, true
		}
	}
	if r.Allows(counts) {
		return counts, true
	}
	s := satisfier{ctx: ctx, patience: cmp.Or(r.Patience, usualPatience), grace: graceCells}
	settled = true
	for _, p := range r.parts() {
		found, sure := s.satisfy(&p.Rules, pick(costs, p.types))
		if found == nil && (sure || ctx.Err() != nil) {
			return nil, sure
		}
		settled = settled && found != nil // a later part may still prove that there are none
		for place, count := range found {
			counts[p.types[place]] = count
		}
	}
	if !settled {
		return nil, false
	}
	return counts, true
}

func (s *satisfier) satisfy(r *Rules, costs []float64) (counts []int, settled bool) {
	// Small counts come first, since a search among a billion copies can go on for ever where two
	// would do.
	for _, widest := range []int{4, 100, MaxCopies} {
		lo, hi := r.Box()
		whole := true
		for i := range hi {
			whole = whole && hi[i] <= lo[i]+widest
			hi[i] = min(hi[i], lo[i]+widest)
		}
		counts, settled = s.search(r, costs, box{lo, hi})
		if counts != nil || whole {
			break
		}
	}
	return counts, settled
}

func (s *satisfier) search(r *Rules, costs []float64, whole box) (counts []int, settled bool) {
	cells := len(costs) + r.count()
	stack := []box{whole}
	for tried := 0; len(stack) > 0; tried++ {
		if tried >= s.patience || s.grace < 0 || len(stack)*len(costs) > mostStackCells {
			return nil, false
		}
		if s.ctx.Err() != nil {
			s.grace -= cells
		}
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !r.Narrow(b.lo, b.hi) {
			continue
		}
		if r.Allows(b.lo) {
			return b.lo, true
		}
		cheapest := s.relax(r, b, costs)
		if cheapest == nil {
			continue
		}
		rounded := make([]int, len(cheapest))
		for i, x := range cheapest {
			rounded[i] = int(math.Round(x))
		}
		if r.Allows(rounded) {
			return rounded, true
		}
		stack = append(stack, r.split(b, cheapest, rounded)...)
	}
	return nil, true
}

// relax returns the cheapest fractional counts of a box that meet its inequalities, or nil if there
// are none. If the context ends, they are only some counts of the box.
func (s *satisfier) relax(r *Rules, b box, costs []float64) []float64 {
	var gains, widths []float64
	column := make([]int, len(b.lo))
	for i := range b.lo {
		if b.lo[i] < b.hi[i] {
			column[i] = len(gains)
			gains = append(gains, -costs[i])
			widths = append(widths, float64(b.hi[i]-b.lo[i]))
		}
	}
	s.program.Reset(gains, widths)
	s.relaxation.Start(r, &s.program, b.lo, b.hi, column)
	for more := true; more; {
		_, status := s.program.Solve(s.ctx, math.Inf(-1))
		if status == lp.Infeasible {
			return nil
		}
		more = s.ctx.Err() == nil && s.relaxation.AddViolated()
	}
	counts := make([]float64, len(b.lo))
	for i := range counts {
		counts[i] = s.relaxation.Count(i)
	}
	return counts
}

// split cuts a box in two at the most fractional count, or at a broken link. The half to try
// first comes last.
func (r *Rules) split(b box, cheapest []float64, rounded []int) []box {
	const whole = 1e-6
	i, furthest := -1, -1.0
	for j, x := range cheapest {
		if off := math.Abs(x - float64(rounded[j])); b.lo[j] < b.hi[j] && off > furthest {
			i, furthest = j, off
		}
	}
	cut := min(int(cheapest[i]), b.hi[i]-1)
	if linked := r.BrokenLink(rounded, b.lo, b.hi); furthest < whole && linked >= 0 {
		i, cut = linked, 0
	}
	low, high := b, box{slices.Clone(b.lo), slices.Clone(b.hi)}
	low.hi[i] = cut
	high.lo[i] = cut + 1
	if rounded[i] > cut {
		return []box{low, high}
	}
	return []box{high, low}
}
