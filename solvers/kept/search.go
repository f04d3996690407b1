package kept

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// searchOperations limits the local search over orders.
const searchOperations = 2e9

// byRate returns all useful copies, written out, in the falling order of a rate.
func (in *instance) byRate(rate func(kind) float64) ([]Step, error) {
	var order []Step
	rates := make([]float64, len(in.kinds))
	for i, k := range in.kinds {
		if k.useful() {
			order, rates[i] = append(order, Step{Item: i, Take: Always(), Repeat: true}), rate(k)
		}
	}
	slices.SortStableFunc(order, func(a, b Step) int {
		return cmp.Compare(rates[b.Item], rates[a.Item])
	})
	return in.writtenOut(order)
}

func valuePerMeanWeight(k kind) float64 { return k.Value / k.Weight.Moments().Mean }

// reached cuts an order that never skips after its first repeating step, which only overflow ends.
func reached(order []Step) []Step {
	if s := slices.IndexFunc(order, func(step Step) bool { return step.Repeat }); s >= 0 {
		return order[:s+1]
	}
	return order
}

// searchGrid returns a grid on which a pass over an order is affordable: the lattice if it can be.
func (in *instance) searchGrid(ctx context.Context, order []Step) (*grid, error) {
	m := in.newMeter(ctx)
	defer m.report()
	m.planned = 4
	var candidates []layout
	s, finest := in.shape(m), 16*float64(len(order)+64)
	if l, ok := s.exactLayout(in.capacity); ok {
		candidates = append(candidates, l)
	} else if parts := math.Ceil(finest * s.latticeStep / in.capacity); s.hasLattice && parts > 1 {
		// The ranges then end exactly where the value jumps.
		if l, ok := alignedLayout(in.capacity, s.latticeStep, parts); ok {
			candidates = append(candidates, l)
		}
	}
	for _, nodes := range []float64{finest, 1024, 64} {
		if l, ok := newLayout(splitRounded, in.capacity, in.capacity/(nodes+0.5)); ok {
			candidates = append(candidates, l)
		}
	}
	for _, l := range candidates {
		g, err := in.newGrid(m, l, false)
		if err == nil {
			err = g.afford(g.orderCost(order), 0)
		}
		if !errors.Is(err, errTooLarge) {
			return g, err
		}
	}
	return nil, errTooLarge
}

// rateOrder returns the value of an order on the grid, and ignores its ranges. If maySkip, each
// step is taken where that is better than to skip it, and chosen, unless nil, is told where.
func (g *grid) rateOrder(order []Step, maySkip bool, chosen func(s int, take []Range)) float64 {
	row, next := g.newRow(), g.newRow()
	for s := len(order) - 1; s >= 0 && g.err == nil; s-- {
		op := &g.inserts[order[s].Item]
		if order[s].Repeat {
			for j := 0; j < len(row) && g.spend(op.nodeCost()); j++ {
				if row[j] = op.moved(row, j) / op.moves; maySkip {
					row[j] = max(row[j], next[j])
				}
			}
		} else if g.once(op, row, next); maySkip {
			kernel.Max(row, next)
		}
		if chosen != nil {
			chosen(s, g.rangesWhereBetter(row, next))
		}
		row, next = next, row
	}
	return g.atCapacity(next)
}

// rangesWhereBetter returns the rooms at which take is above skip. Where the two differ only by
// rounding, the action of the node below goes on, which keeps the ranges few.
func (g *grid) rangesWhereBetter(take, skip []float64) []Range {
	const tie = 1e-14
	var ranges []Range
	taking := false
	for j := range take {
		edge := float64(j) * g.step
		switch {
		case !taking && take[j] > skip[j]*(1+tie):
			ranges, taking = append(ranges, Range{From: edge, Below: math.Inf(1)}), true
		case taking && take[j] <= skip[j]:
			ranges[len(ranges)-1].Below, taking = edge, false
		}
	}
	return ranges
}

// withRanges returns an order with the best ranges, and without the steps that are never taken.
func (g *grid) withRanges(order []Step) ([]Step, error) {
	order = slices.Clone(order)
	g.rateOrder(order, true, func(s int, take []Range) { order[s].Take = take })
	never := func(step Step) bool { return len(step.Take) == 0 }
	return slices.DeleteFunc(order, never), g.report()
}

// improve returns the best order that it finds from some starts by moving single steps. It ends
// when no move helps, at its limit or with the context.
func (g *grid) improve(starts [][]Step, maySkip bool) []Step {
	defer g.report()
	const leastGain = 1e-12
	floor := g.operations - searchOperations
	best, most := starts[0], 0.0
	try := func(order []Step) bool {
		value := g.rateOrder(order, maySkip, nil)
		if g.err != nil || value <= most*(1+leastGain) {
			return false
		}
		best, most = order, value
		return true
	}
	for _, order := range starts {
		try(order)
	}
	for improved := true; improved; {
		improved = false
		for distance := 1; distance < len(best); distance *= 2 {
			for s := 0; s+distance < len(best); s++ {
				if g.operations < floor || !g.spend(perScalar*len(best)) {
					return best
				}
				improved = try(moveStep(best, s+distance, s)) || improved
				improved = distance > 1 && try(moveStep(best, s, s+distance)) || improved
			}
		}
	}
	return best
}

func moveStep(order []Step, from, to int) []Step {
	return slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, order[from])
}

// bestOrder finds the best order that never skips. A copy earns its value if it fits together with
// those before it, and their order does not change that chance. So the best value of a set is
//
//	B(S) = max over i in S of B(S − i) + v_i·P(S fits).
func bestOrder(g *grid) (outcome, error) {
	c, ok := newCounter(g, func(kind) bool { return true })
	if !ok {
		return outcome{}, errTooLarge
	}
	fits, err := g.chancesToFit(c)
	if err != nil {
		return outcome{}, err
	}
	// The recursion runs from the full set down, as the most that the copies not yet used can add.
	ahead, first := make([]float64, c.states), make([]int8, c.states)
	used := c.used(c.states - 1)
	for state := c.states - 1; state >= 0 && g.spend(perScalar*len(used)); state-- {
		for d, i := range c.items {
			if next := state + c.stride[d]; used[d] < c.copies[d] {
				if value := g.kinds[i].Value*fits[next] + ahead[next]; value > ahead[state] {
					ahead[state], first[state] = value, int8(d)
				}
			}
		}
		c.countDown(used)
	}
	var items []int
	for state := 0; ahead[state] > negligible*ahead[0]; state += c.stride[first[state]] {
		items = append(items, c.nextItem(g.kinds, state, int(first[state])))
	}
	return outcome{value: ahead[0], order: Fixed(items...)}, g.err
}

// chancesToFit returns P(S fits) for each state, with one convolution for each.
func (g *grid) chancesToFit(c counter) ([]float64, error) {
	operations := 0.0
	for d, i := range c.items {
		sets := c.states / (c.stride[d] * (c.copies[d] + 1)) * c.copies[d]
		operations += float64(sets) * float64(g.inserts[i].rowCost(g.last+1))
	}
	if err := g.afford(operations, float64(3*c.states+2*len(c.items)*(g.last+1))); err != nil {
		return nil, err
	}
	fits := make([]float64, c.states)
	rows := make([][2][]float64, len(c.items))
	for d := range rows {
		rows[d] = [2][]float64{g.newRow(), g.newRow()}
	}
	// visit adds the first so many items to a set that fits in each room with the given chances.
	var visit func(items, state int, chances []float64)
	visit = func(items, state int, chances []float64) {
		fits[state] = g.atCapacity(chances)
		for d := range items {
			before := chances
			for n := 1; n <= c.copies[d] && before[g.last] > 0 && g.err == nil; n++ {
				after := rows[d][n%2]
				clear(after)
				g.convolve(&g.inserts[c.items[d]], after, before)
				visit(d, state+n*c.stride[d], after)
				before = after
			}
		}
	}
	visit(len(c.items), 0, slices.Repeat([]float64{1}, g.last+1))
	return fits, g.err
}
