package sequential

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static"
)

// ReplanLevels is the most steps into which Replan divides the capacity.
const ReplanLevels = 128

// Replan returns the policy that solves the static model again at each offer, for the items and the capacity that
// are left, and takes the item if that plan does. A weight that is revealed Before enters the plan as a constant.
//
// The plans are solved for each item at levels of the weight held, which divide the capacity into
// at most ReplanLevels steps. If every weight is a density wider than a step, the nearest level
// decides. Otherwise one unit can make an overflow certain, so the weights that can be held become
// levels too, if they are few, and bisection finds where the choice changes between two levels.
// Past the capacity an item is taken if it earns more than its weight costs. The policy is then
// scored like any other, without sampling. If ctx ends first, Replan returns the context's error.
func Replan(ctx context.Context, p Problem) (*Policy, error) {
	err := p.Validate()
	if err != nil {
		return nil, err
	}
	p = p.simplified()
	whole, err := newTask(ctx, p, nil)
	if err != nil {
		return nil, err
	}
	levels := whole.replanLevels()
	step := whole.heldStep()
	coarse := whole.tooCoarse(levels, step)
	take := make([][]Band, len(p.Items))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range p.Items {
		group.Go(func() error {
			r := &replanner{
				task: whole, ctx: groupCtx, item: i, step: step, coarse: coarse,
				plans: map[float64]static.Solution{},
			}
			take[i] = r.bands(levels)
			return r.err
		})
	}
	err = group.Wait()
	if err != nil {
		return nil, err
	}
	return newPolicy(ctx, p, take)
}

// replanLevels returns equally spaced weights held, from 0 to at most the capacity.
func (t *task) replanLevels() []float64 {
	if t.Capacity == 0 {
		return []float64{0}
	}
	spacing := t.Capacity / ReplanLevels
	step, ok := t.commonStep()
	_, onLattice := t.lattice()
	switch {
	case onLattice && step > 0:
		spacing = step * math.Ceil(spacing/step)
	case ok && step > 0: // the bands' ends should share a grid with the atoms
		spacing = step * math.Exp2(math.Ceil(math.Log2(spacing/step)))
	}
	levels := make([]float64, int(numeric.Steps(t.Capacity, spacing))+1)
	for k := range levels {
		levels[k] = min(float64(k)*spacing, t.Capacity)
	}
	return levels
}

// replanner finds the bands of one item.
type replanner struct {
	*task
	ctx   context.Context
	item  int
	plans map[float64]static.Solution // by the weight held
	err   error                       // the first failure, after which no plan is solved

	step     float64   // of the lattice of the weights held, or 0
	coarse   bool      // the nearest level may decide wrongly
	fewAtoms []float64 // the values of the item's weight, rising, if there are few
}

// plan returns the best plan for the items that are still open, with a weight held that fits.
func (r *replanner) plan(held float64) static.Solution {
	plan, known := r.plans[held]
	r.err = cmp.Or(r.err, r.ctx.Err())
	if known || r.err != nil {
		return plan
	}
	from := r.item
	if r.Reveal == Before {
		from++
	}
	plan, err := r.bestPlan(r.ctx, from, roomLeft(r.Capacity, held), 1)
	r.err = cmp.Or(err, r.ctx.Err()) // a plan that was cut short is not the best
	r.plans[held] = plan
	return plan
}

// bands returns where the item is taken. They mean nothing if r.err is set.
func (r *replanner) bands(levels []float64) []Band {
	if r.err = r.ctx.Err(); r.err != nil {
		return nil
	}
	var choices []choice
	weight := r.Items[r.item].Weight
	if weight.Form() == dist.Listed && len(weight.Atoms().Values) <= maxBisectedAtoms {
		r.fewAtoms = weight.Atoms().Values
	}
	if r.coarse && (r.Reveal == After || r.fewAtoms != nil) {
		choices = r.bisectedChoices(levels)
	} else {
		choices = r.nearestChoices(levels)
	}
	var bands []Band
	start := math.Inf(-1)
	for _, c := range choices {
		if c.maxWeight != skipped && c.upTo > start {
			bands = appendBand(bands, Band{Above: start, UpTo: c.upTo, MaxWeight: c.maxWeight})
		}
		start = max(start, c.upTo)
	}

	past := Band{Above: r.Capacity, UpTo: math.Inf(1), MaxWeight: math.Inf(1)}
	offer := r.Items[r.item]
	if r.Reveal == Before && r.OverflowCost > 0 {
		past.MaxWeight = offer.Value / r.OverflowCost
	}
	if r.Reveal == Before || offer.Value > r.OverflowCost*offer.Weight.Moments().Mean {
		bands = appendBand(bands, past)
	}
	return bands
}

// choice is the greatest weight at which the item is taken, up to a weight held.
type choice struct{ upTo, maxWeight float64 }

// skipped is the maxWeight of an item that is not taken.
const skipped = -math.MaxFloat64

// nearestChoices lets the nearest level decide.
func (r *replanner) nearestChoices(levels []float64) []choice {
	choices := make([]choice, len(levels))
	for k, held := range levels {
		c := &choices[k]
		c.upTo = r.Capacity
		if k+1 < len(levels) {
			c.upTo = (held + levels[k+1]) / 2
		}
		if r.Reveal == After {
			c.maxWeight = r.maxWeightAt(held)
			continue
		}
		c.maxWeight = r.heaviestWorthTaking(levels[k:])
		if r.coarse && atMost(held+c.maxWeight, r.Capacity) {
			// The plan wants no overflow, so none may come from rounding to the level.
			c.maxWeight = min(c.maxWeight, r.Capacity-c.upTo)
		}
	}
	return choices
}

// heaviestWorthTaking returns the greatest weight at which the item makes up for what the plan for
// the later items loses. The weight held is the first level, and the plans' values are interpolated
// between levels.
func (r *replanner) heaviestWorthTaking(levels []float64) float64 {
	held := levels[0]
	breakEven := r.plan(held).Value - r.Items[r.item].Value
	for k := 1; k < len(levels); k++ {
		if after := r.plan(levels[k]).Value; after < breakEven {
			before := r.plan(levels[k-1]).Value
			share := (before - breakEven) / (before - after)
			return levels[k-1] + share*(levels[k]-levels[k-1]) - held
		}
	}
	justPast := r.valueJustPast()
	switch {
	case justPast < breakEven:
		return r.Capacity - held
	case r.OverflowCost == 0:
		return math.Inf(1)
	}
	return r.Capacity - held + (justPast-breakEven)/r.OverflowCost
}

// valueJustPast returns the value of the plan for the later items just past the capacity.
func (r *replanner) valueJustPast() float64 {
	value := -r.OverflowPenalty
	for _, later := range r.Items[r.item+1:] {
		value += max(later.Value-r.OverflowCost*later.Weight.Moments().Mean, 0)
	}
	return value
}
