package problem

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/load"
)

// WithoutNeedless returns a feasible load's counts without the copies that earn nothing and that
// no rule needs. A copy that lowers the risk, as a hedge does, stays. It works for a short while
// even if ctx has ended.
func (in *Instance) WithoutNeedless(ctx context.Context, counts []int) []int {
	ctx, cancel := WithGrace(ctx)
	defer cancel()
	for dropped := true; dropped; {
		dropped = false
		for i := range counts {
			if counts[i] == 0 || in.Values[i] > 0 || ctx.Err() != nil {
				continue
			}
			if fewer := in.withFewer(counts, i); fewer != nil && in.noWorse(ctx, fewer, counts) {
				counts = fewer
				dropped = true
			}
		}
	}
	return counts
}

// withFewer returns allowed counts with fewer copies of a type and all that earns, or nil.
func (in *Instance) withFewer(counts []int, i int) []int {
	// Other items that earn nothing may have to go with it, such as two that require each other.
	lo, hi := slices.Clone(counts), slices.Clone(counts)
	for j, value := range in.Values {
		if value <= 0 {
			lo[j] = 0
		}
	}
	hi[i] = 0
	if in.Rules.Narrow(lo, hi) && in.Rules.Allows(hi) {
		return hi
	}
	fewer := slices.Clone(counts)
	// The counts of one type that the rules allow have no gaps, so bisection finds the least.
	fewer[i] = sort.Search(counts[i], func(count int) bool {
		fewer[i] = count
		return in.Rules.Allows(fewer)
	})
	if fewer[i] < counts[i] {
		return fewer
	}
	return nil
}

// noWorse reports whether a load is as good as one with more copies that earn nothing.
func (in *Instance) noWorse(ctx context.Context, fewer, more []int) bool {
	mayHedge := false
	for i := range more {
		mayHedge = mayHedge || fewer[i] < more[i] && in.Risk.MayLower(i)
	}
	if !mayHedge {
		return true
	}
	noFloor := math.Inf(-1)
	without, tailsWithout := in.Score(ctx, in.Gather(fewer, nil), load.Careful, FinePrecision, noFloor)
	with, tailsWith := in.Score(ctx, in.Gather(more, nil), load.Careful, FinePrecision, noFloor)
	if math.IsInf(without.Proven(), -1) || without.Value.Hi < with.Value.Lo {
		return false
	}
	return without.Value.Lo > with.Value.Hi || tailsWithout.Over.Lo <= tailsWith.Over.Hi
}
