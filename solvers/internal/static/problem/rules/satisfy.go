package rules

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

// mostStackCells limits the counts that Satisfy keeps for boxes that it has yet to try.
const mostStackCells = 1 << 24

type box struct{ lo, hi []int }

// Satisfy looks for counts that meet the rules, and prefers those of low total cost. If it returns nil and
// true, there are none. If it returns nil and false, ctx ended or its patience ran out first.
func (r *Rules) Satisfy(ctx context.Context, costs []float64) (counts []int, settled bool) {
	const usualPatience = 1_000_000
	mentioned := r.Mentioned()
	// Small counts come first, since a search among a billion copies can go on for ever where two would do.
	for _, widest := range []int{4, 100, MaxCopies} {
		lo, hi := r.Box()
		whole := true
		for i := range hi {
			if lo[i] > hi[i] {
				return nil, true
			}
			if !mentioned[i] {
				hi[i] = 0
			}
			whole = whole && hi[i] <= lo[i]+widest
			hi[i] = min(hi[i], lo[i]+widest)
		}
		counts, settled = r.satisfyWithin(ctx, costs, lo, hi, cmp.Or(r.Patience, usualPatience))
		if counts != nil || whole {
			break
		}
	}
	return counts, settled
}

func (r *Rules) satisfyWithin(ctx context.Context, costs []float64, lo, hi []int, mostBoxes int) (counts []int, settled bool) {
	const alwaysTried = 200 // so that a solver whose time is up still has an answer, if one is easy to find
	var program lp.Program
	stack := []box{{lo, hi}}
	for tried := 0; len(stack) > 0; tried++ {
		if tried >= mostBoxes || tried > alwaysTried && ctx.Err() != nil || len(stack)*len(lo) > mostStackCells {
			return nil, false
		}
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !r.Narrow(b.lo, b.hi) {
			continue
		}
		if r.Allows(b.lo) {
			return b.lo, true
		}
		cheapest := r.relax(&program, b, costs)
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

// relax returns the cheapest fractional counts of a box that meet its inequalities, or nil if there are none.
func (r *Rules) relax(program *lp.Program, b box, costs []float64) []float64 {
	var gains, widths []float64
	column := make([]int, len(b.lo))
	for i := range b.lo {
		if b.lo[i] < b.hi[i] {
			column[i] = len(gains)
			gains = append(gains, -costs[i])
			widths = append(widths, float64(b.hi[i]-b.lo[i]))
		}
	}
	program.Reset(gains, widths)
	r.AddRows(program, b.lo, b.hi, column, len(gains), nil)
	if math.IsInf(program.Solve(math.Inf(-1)), -1) {
		return nil
	}
	counts := make([]float64, len(b.lo))
	for i := range counts {
		counts[i] = float64(b.lo[i])
		if b.lo[i] < b.hi[i] {
			counts[i] += program.X[column[i]]
		}
	}
	return counts
}

// split cuts a box in two at the most fractional count, or at a broken link. The half to try first comes last.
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
