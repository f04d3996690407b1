package sequential

import (
	"context"
	"math"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// stageRounding bounds the rounding of one stage, relative to the amounts in it. The masses
	// have 12 digits.
	stageRounding = 1e-12
	// tieShare is the share of the values at stake that taking must gain to be listed, so that
	// rounding does not split the bands.
	tieShare = 1e-12
	// leastGrids is how many grids an estimate of the error needs.
	leastGrids = 3
	// maxWork limits one pass, in units of about a nanosecond.
	maxWork = 4e9
	// maxLatticeWork is the same for the single pass on a lattice, which is worth a longer wait.
	maxLatticeWork = 3e10
	// maxKeptNodes limits the value functions that are kept for weights revealed Before, to about
	// 500 MB.
	maxKeptNodes = 1 << 25
)

// pass is the result of the recursion on one grid.
type pass struct {
	value    float64
	err      float64
	exact    bool
	accurate bool
	take     [][]Band     // the best bands, if weights are revealed After
	later    []valueCurve // F_(i+1) for each item, if the best choice depends on the weight
}

// valueCurve is a value function at every weight held.
type valueCurve struct {
	grid  grid
	curve curve
	tail  line
}

func (v valueCurve) at(held float64) float64 {
	if !atMost(held, v.grid.high) {
		return v.tail.at(held)
	}
	j, fraction := v.grid.locate(held)
	if v.grid.lattice {
		j = min(j+v.grid.rounding.carry(fraction), v.grid.nodes-1)
		fraction = 0
	}
	switch {
	case j < 0:
		return v.curve.at[0]
	case j < v.grid.nodes && fraction == 0:
		return v.curve.at[j]
	case j+1 < v.grid.nodes:
		return v.curve.inside(j, fraction)
	}
	return v.tail.at(held)
}

// errorAt returns the local error at a weight held that lies in the grid.
func (v valueCurve) errorAt(held float64) float64 {
	j, fraction := v.grid.locate(held)
	switch {
	case v.grid.lattice:
		return 0
	case fraction == 0:
		return max(v.curve.nodeError[j], 0)
	}
	return max(v.curve.cellError[j], 0)
}

// solve carries out the task exactly if it can, and otherwise within a proven range or on ever
// finer grids.
func (t *task) solve(ctx context.Context) (*pass, error) {
	g, ok := t.lattice()
	if ok && t.affords(g, maxLatticeWork) {
		p, err := t.run(ctx, g)
		if err != nil {
			return nil, err
		}
		lost := t.excessRounding(p.value)
		p.err = t.latticeRounding(p.value) + lost
		p.exact = lost <= max(Tolerance*math.Abs(p.value), t.latticeRounding(p.value))
		p.accurate = p.exact
		return p, nil
	}
	var proven *pass
	if t.suitsBracket() {
		proven = t.narrowBracket(ctx)
	}
	if proven != nil && proven.accurate {
		return proven, nil
	}
	refined, err := t.refine(ctx)
	if proven != nil && (err != nil || proven.err < refined.err) {
		return proven, nil
	}
	return refined, err
}

// latticeRounding bounds the rounding in a value from a lattice.
// The expected cost is the expected value taken, which is at most the total, less the return.
func (t *task) latticeRounding(value float64) float64 {
	return stageRounding * float64(len(t.Items)) * (2*t.totalValue() - value)
}

// excessRounding bounds the digits lost on a lattice to a weight that is itself just above the
// capacity.
// An overflow by such a weight costs at least the penalty and its least excess, which bounds the
// probability of one.
func (t *task) excessRounding(value float64) float64 {
	if t.Capacity <= 0 {
		return 0
	}
	const covered = momentRounding / stageRounding // latticeRounding allows for an excess of this share of the capacity
	least := covered * t.Capacity
	found := false
	for _, item := range t.Items {
		heavy := item.Weight.Above(withSlack(t.Capacity)).Prob
		for least > numeric.Slack(t.Capacity) && item.Weight.Above(t.Capacity+least).Prob < heavy {
			least /= 2
			found = true
		}
	}
	if !found || t.OverflowCost == 0 {
		return 0
	}
	overflow := max(t.totalValue()-value, 0) / (t.OverflowPenalty + t.OverflowCost*least)
	return momentRounding * t.OverflowCost * t.Capacity * min(overflow, 1)
}

// refine halves the step of a grid until the error is small enough. The error is the last change,
// or a quarter of the one before if that is more, plus the local error. A method of second order
// has a third of the last change left to go.
func (t *task) refine(ctx context.Context) (*pass, error) {
	var best *pass
	var value, change float64
	step := t.firstStep()
	for grids := 1; ; grids++ {
		g := t.gridOf(step)
		if best != nil && !t.affords(g, maxWork) {
			return best, nil
		}
		p, err := t.run(ctx, g)
		if err != nil && best != nil {
			return best, nil
		}
		if err != nil {
			return nil, err
		}
		earlierChange := change
		change = math.Abs(p.value - value)
		value = p.value
		step /= 2
		if grids < leastGrids {
			continue
		}
		p.err += max(change, earlierChange/4) + stageRounding*float64(len(t.Items))*math.Abs(p.value)
		if math.IsNaN(p.err) || math.IsInf(p.err, 0) {
			return nil, &solvers.Error{Kind: solvers.ErrTooLarge, Reason: "the amounts are too far apart to compute with"}
		}
		p.accurate = p.err <= Tolerance*math.Abs(p.value)
		if p.accurate || g.nodes == 1 {
			return p, nil
		}
		best = p
	}
}

// choosesByWeight reports whether the task finds a policy that bands cannot state.
func (t *task) choosesByWeight() bool { return t.take == nil && t.Reveal == Before }

// affords reports whether a pass over a grid stays within the limits on memory and work.
func (t *task) affords(g grid, limit float64) bool {
	if g.nodes > maxNodes+2 || t.choosesByWeight() && g.nodes*len(t.Items) > maxKeptNodes {
		return false
	}
	return t.operations(g) <= limit
}

// operations returns about the work of a pass over a grid.
func (t *task) operations(g grid) float64 {
	const perAtom, perStage, perTransform = 8, 40, 400 // for each node, off a lattice
	perNode := 0.0
	for i := range t.Items {
		cells := min((t.extents[i].high-t.extents[i].low)/g.step, float64(g.nodes))
		switch {
		case g.lattice:
			perNode += float64(len(t.atoms[i]))
		case t.atomic[i]:
			perNode += perStage + perAtom*float64(len(t.atoms[i]))
		case t.choosesByWeight():
			perNode += 2*perStage + cells/2
		default:
			perNode += 2*perStage + min(cells, perTransform)
		}
	}
	return perNode * float64(g.nodes)
}

// run carries out the recursion on one grid. The error of the pass is its local error.
func (t *task) run(ctx context.Context, g grid) (*pass, error) {
	work.Add(ctx, int(t.operations(g)))
	p := &pass{take: make([][]Band, len(t.Items)), later: make([]valueCurve, len(t.Items))}
	tail := line{level: -t.OverflowPenalty, cost: t.OverflowCost, capacity: t.Capacity}
	values := finalCurve(g, tail)
	var c correlator
	for i := len(t.Items) - 1; i >= 0; i-- {
		s := &stage{Item: t.Items[i], ctx: ctx, grid: g, next: values, tail: tail}
		if t.atomic[i] {
			s.weight = newAtomicWeight(s, t.atoms[i])
		} else {
			s.weight = newSpreadWeight(s, t.extents[i], &c)
		}
		s.pad()
		var rise float64
		switch {
		case t.take != nil:
			values, rise = s.follow(t.take[i])
		case t.Reveal == After:
			values, rise, p.take[i] = s.bestAfter()
		default:
			p.later[i] = valueCurve{g, curve{at: values.at, above: values.above}, tail}
			values, rise = s.bestBefore()
		}
		tail.level += rise
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	first := valueCurve{g, values, tail}
	p.value = first.at(0)
	p.err = first.errorAt(0)
	return p, nil
}

// finalCurve returns F_(n+1).
func finalCurve(g grid, overflow line) curve {
	c := newCurve(g.nodes, g.lattice)
	for j := g.fitting; j < g.nodes; j++ {
		c.raiseNode(j, overflow.atNode(g, j))
	}
	if !g.lattice && g.fitting > 0 {
		c.above[g.fitting-1] = overflow.level
	}
	return c
}
