package sequential

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/static"
)

// ReplanLevels is the most steps into which Replan divides the capacity.
const ReplanLevels = 128

// bestPlan solves the static recourse model for the items from an index on, each a single one.
func (p Problem) bestPlan(ctx context.Context, from int, capacity float64, workers int) (static.Solution, error) {
	if from == len(p.Items) {
		return static.Solution{Status: solvers.Optimal}, nil
	}
	plan := static.Problem{
		Model: static.Recourse, Capacity: dist.Constant(capacity),
		OverflowCost: p.OverflowCost, OverflowPenalty: p.OverflowPenalty,
	}
	for _, item := range p.Items[from:] {
		plan.Items = append(plan.Items, static.Item{Value: item.Value, Weight: item.Weight, MaxCount: new(1)})
	}
	return static.BranchAndBound(ctx, plan, static.Limits{Workers: workers})
}

// StaticPlan returns the policy that chooses all items in advance, by the optimum of the static recourse model.
// Its value and error come from package static. The status is Limit if that plan was not proven the best.
func StaticPlan(ctx context.Context, p Problem) (*Policy, error) {
	err := p.Validate()
	if err != nil {
		return nil, err
	}
	plan, err := p.bestPlan(ctx, 0, p.Capacity, 0)
	if err != nil {
		return nil, err
	}
	policy := &Policy{
		Value: plan.Value, Error: plan.Error, Status: solvers.Heuristic,
		Take: make([][]Band, len(p.Items)), problem: p.simplified(),
	}
	if plan.Status != solvers.Optimal {
		policy.Status = solvers.Limit
	}
	for i, count := range plan.Counts {
		if count > 0 {
			policy.Take[i] = []Band{Always()}
		}
	}
	return policy, nil
}

// Replan returns the policy that solves the static model again at each offer, for the items and the capacity that
// are left, and takes the item if that plan does. A weight that is revealed Before enters the plan as a constant.
//
// The plans are solved once for each item and level of the weight held, and the nearest level decides. The levels are
// the points of the weights' lattice if there are at most ReplanLevels steps of it in the capacity, and otherwise
// divide it into at most that many steps. Past the capacity an item is taken if it earns more than its weight costs.
// The policy is then scored like any other, without sampling.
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
	take := make([][]Band, len(p.Items))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range p.Items {
		group.Go(func() error {
			var err error
			take[i], err = p.replanBands(groupCtx, i, levels)
			return err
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

func (p Problem) replanBands(ctx context.Context, item int, levels []float64) ([]Band, error) {
	from := item
	if p.Reveal == Before {
		from++
	}
	plans := make([]static.Solution, len(levels))
	for k, held := range levels {
		var err error
		plans[k], err = p.bestPlan(ctx, from, p.Capacity-held, 1)
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}

	var bands []Band
	start := math.Inf(-1)
	for k := range levels {
		band := Band{Above: start, UpTo: p.Capacity, MaxWeight: math.Inf(1)}
		if k+1 < len(levels) {
			band.UpTo = (levels[k] + levels[k+1]) / 2
		}
		start = band.UpTo
		if p.Reveal == Before {
			band.MaxWeight = p.heaviestWorthTaking(item, levels[k:], plans[k:])
		} else if plans[k].Counts[0] == 0 {
			continue
		}
		bands = appendBand(bands, band)
	}

	past := Band{Above: p.Capacity, UpTo: math.Inf(1), MaxWeight: math.Inf(1)}
	offer := p.Items[item]
	if p.Reveal == Before && p.OverflowCost > 0 {
		past.MaxWeight = offer.Value / p.OverflowCost
	}
	if p.Reveal == Before || offer.Value > p.OverflowCost*offer.Weight.Moments().Mean {
		bands = appendBand(bands, past)
	}
	return bands, nil
}

// heaviestWorthTaking returns the greatest weight at which an item makes up for what the plan for the later items loses.
// The weight held is the first level, and the plans' values are interpolated between levels.
func (p Problem) heaviestWorthTaking(item int, levels []float64, plans []static.Solution) float64 {
	held := levels[0]
	breakEven := plans[0].Value - p.Items[item].Value
	for k := 1; k < len(levels); k++ {
		if plans[k].Value < breakEven {
			share := (plans[k-1].Value - breakEven) / (plans[k-1].Value - plans[k].Value)
			return levels[k-1] + share*(levels[k]-levels[k-1]) - held
		}
	}
	justPast := -p.OverflowPenalty
	for _, later := range p.Items[item+1:] {
		justPast += max(later.Value-p.OverflowCost*later.Weight.Moments().Mean, 0)
	}
	switch {
	case justPast < breakEven:
		return p.Capacity - held
	case p.OverflowCost == 0:
		return math.Inf(1)
	}
	return p.Capacity - held + (justPast-breakEven)/p.OverflowCost
}
