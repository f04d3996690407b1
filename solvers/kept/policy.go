package kept

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// Policy is a way to choose, with its expected return. Goroutines may share it.
type Policy struct {
	Value  float64
	Error  float64 // of Value: a bound if Proven, and otherwise an estimate
	Proven bool
	Exact  bool // the weights lie on a lattice, so the only error is rounding
	// Status is Optimal from Solve and otherwise Heuristic. It is Limit if Error is above
	// Tolerance, or if Solve or BestOrder could not find the best policy of its kind.
	Status solvers.Status
	// UpperBound is proven for every policy. It is close to Value if that is Optimal and Proven.
	UpperBound float64
	First      int // the first action: an index in Problem.Items, or Stop
	// Order is the whole policy if that follows an order, and otherwise nil. Only the steps of
	// items whose supply does not run out repeat.
	Order []Step

	in     *instance
	result *result
	again  solver // finds the policy for a later state; nil to go on with the order
}

// player makes the choices of one run. It is given the room left, and its choice is carried out.
type player func(room float64) (action int)

func (in *instance) newPolicy(r *result, bound float64) *Policy {
	p := &Policy{
		Value: r.value, Error: r.err, Proven: r.proven, Exact: r.layout.scheme == onLattice,
		Status: solvers.Heuristic, UpperBound: bound, in: in, result: r,
	}
	if !r.accurate() {
		p.Status = solvers.Limit
	}
	if r.player == nil {
		r.player = func() player { return in.orderPlayer(r.order) }
		p.Order = make([]Step, len(r.order))
		for s, step := range r.order {
			step.Take = slices.Clone(step.Take)
			p.Order[s] = step
		}
	}
	p.First = r.player()(in.capacity)
	return p
}

// State is a moment at which a choice is made.
type State struct {
	Room float64 // from 0 to the capacity
	// Left has the copies left of each item, from 0 to its MaxCount. An entry for an unlimited item
	// is ignored. Nil means that all copies are left.
	Left []int
	// Step is the number of steps of Policy.Order that are over. A policy from Solve or
	// AdaptiveGreedy ignores it.
	Step int
}

// Decision is what a policy does in a state.
type Decision struct {
	Item   int            // an index in Problem.Items, or Stop
	Value  float64        // the expected earnings from now on
	Error  float64        // of Value, as in Policy
	Status solvers.Status // as in Policy
}

// Decide solves the problem that remains in a state. A policy from Solve plans afresh, so it may
// do better there than its Order. Any other order goes on, past the steps that have no copy left.
func (p *Policy) Decide(ctx context.Context, s State) (Decision, error) {
	if err := check.Between("room", s.Room, 0, p.in.capacity); err != nil {
		return Decision{}, err
	}
	if s.Left != nil && len(s.Left) != len(p.in.kinds) {
		return Decision{}, check.Invalid("left", "needs a count for each of the %d items, not %d",
			len(p.in.kinds), len(s.Left))
	}
	items := make([]Item, len(p.in.kinds))
	for i, k := range p.in.kinds {
		if items[i] = k.Item; s.Left != nil && k.MaxCount != nil {
			if err := check.Between("left", float64(s.Left[i]), 0, float64(*k.MaxCount)); err != nil {
				return Decision{}, check.Within(i+1, "", err)
			}
			items[i].MaxCount = &s.Left[i]
		}
	}
	find := p.again
	if find == nil {
		order := p.result.order
		if err := check.Between("step", float64(s.Step), 0, float64(len(order))); err != nil {
			return Decision{}, err
		}
		find = following(withinSupply(order[s.Step:], items))
	}
	remaining := prepare(s.Room, items)
	if t := p.result.table; t != nil {
		if d, ok := t.lookUp(remaining); ok {
			return d, ctx.Err()
		}
		remaining.cells = min(maxCells, maxCells+spareCells-t.cells())
	}
	rest, err := find.on(ctx, remaining)
	if err != nil {
		return Decision{}, err
	}
	return Decision{Item: rest.First, Value: rest.Value, Error: rest.Error, Status: rest.Status}, nil
}

// withinSupply returns an order without the steps for which no copy is left.
func withinSupply(order []Step, items []Item) []Step {
	used := make([]int, len(items))
	return slices.DeleteFunc(slices.Clone(order), func(step Step) bool {
		used[step.Item]++
		supply := items[step.Item].MaxCount
		return supply != nil && used[step.Item] > *supply
	})
}

// Point is a policy's value and first action with some room and all copies left.
type Point struct {
	Room, Value float64
	Item        int // an index in Problem.Items, or Stop
}

// Curve returns up to about a thousand points for a plot, with rooms that rise to the capacity.
// Only the last value is as accurate as Value, unless the policy is Exact.
func (p *Policy) Curve(ctx context.Context) ([]Point, error) {
	const mostPoints, decidedPoints = 1024, 32
	l, row := p.result.layout, p.result.row
	stride := l.last/mostPoints + 1
	if row == nil { // each point takes a run of its own
		stride = l.last/decidedPoints + 1
	}
	var curve []Point
	for j := 0; j < l.start[0].at; j += stride {
		point := Point{Room: l.room(j), Item: p.result.player()(l.room(j))}
		if row != nil {
			point.Value = row[j]
		} else if d, err := p.Decide(ctx, State{Room: point.Room}); err == nil {
			point.Value = d.Value
		} else {
			return nil, err
		}
		curve = append(curve, point)
	}
	return append(curve, Point{Room: p.in.capacity, Value: p.Value, Item: p.First}), ctx.Err()
}

// Simulate runs the policy on random weights, and summarises what it earns.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	in := p.in
	samplers := make([]law.Sampler, len(in.kinds))
	for i, k := range in.kinds {
		samplers[i] = law.NewSampler(k.Weight)
	}
	draws := in.expectedInserts() + float64(len(p.result.order))
	return trial.Run(ctx, opts, draws, func(rng *stream.Stream) (earned float64, overflowed bool) {
		choose := p.result.player()
		var held, carry float64
		for {
			item := choose(max(in.capacity-held, 0))
			if item == Stop {
				return earned, false
			}
			// Kahan's sum, so that thousands of decimal weights still fill the capacity exactly.
			weight := samplers[item].Draw(rng) - carry
			sum := held + weight
			held, carry = sum, (sum-held)-weight
			if !numeric.Fits(held, in.capacity) {
				return earned, true
			}
			earned += in.kinds[item].Value
		}
	})
}

// expectedInserts is about the most inserts that a run makes on average.
func (in *instance) expectedInserts() float64 {
	var limited, unlimited float64
	for _, k := range in.kinds {
		if !k.unlimited {
			limited += k.copies
		} else if a := k.attempt(in.capacity); a.uses > 0 {
			unlimited = math.Max(unlimited, in.capacity/a.uses)
		} else {
			unlimited = math.Max(unlimited, 1/a.overflows)
		}
	}
	return 1 + limited + unlimited
}
