package sequential

import (
	"context"
	"math"
)

const (
	// firstBracketCells is a lattice that costs little, and is fine enough to predict the step that Tolerance needs.
	firstBracketCells = 8192
	// bracketMargin makes a lattice this much finer than predicted, so that it is usually the last.
	bracketMargin = 1.1
)

// suitsBracket reports whether to try rounding the weights. A penalty puts a jump at every sum of atoms, so grids
// converge no faster than the rounding does, and each of their nodes takes far more work.
func (t *task) suitsBracket() bool {
	return t.take == nil && t.OverflowPenalty > 0 && t.Capacity > 0 && t.allAtomic()
}

// narrowBracket returns the first bracket that meets Tolerance, or else the last that it could afford, or nil.
// The width of a bracket is about proportional to its step.
func (t *task) narrowBracket(ctx context.Context) *pass {
	var best *pass
	for cells := float64(firstBracketCells); cells < maxNodes; {
		nodes := int(cells) + 1
		step := t.Capacity / cells
		if math.FMA(cells, step, -t.Capacity) > 0 {
			step = math.Nextafter(step, 0) // the last node must fit, to the unit
		}
		g := grid{step: step, high: t.high, slack: t.slack, nodes: nodes, fitting: nodes, lattice: true}
		if !t.affords(g, maxLatticeWork/2) {
			break
		}
		p, err := t.bracket(ctx, g)
		if err != nil {
			break
		}
		if p.accurate {
			return p
		}
		best = p
		cells = math.Ceil(cells * bracketMargin * p.err / (Tolerance * math.Abs(p.value)))
	}
	return best
}

// bracket proves a range for the optimum. The best value never rises with the weight held, so rounding every
// weight down to a lattice bounds it from above, and rounding up bounds it from below. The policy is that for the weights
// rounded up. It rounds up the weight held too, and so earns at least the lower bound.
func (t *task) bracket(ctx context.Context, g grid) (*pass, error) {
	g.rounding = down
	upper, err := t.run(ctx, g)
	if err != nil {
		return nil, err
	}
	high := upper.value
	g.rounding = up
	p, err := t.run(ctx, g)
	if err != nil {
		return nil, err
	}
	low := p.value
	p.value = (low + high) / 2
	p.err = math.Abs(high-low)/2 + t.latticeRounding(low) + t.excessRounding(low)
	p.accurate = p.err <= Tolerance*math.Abs(p.value)
	return p, nil
}
