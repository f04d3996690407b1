package sequential

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// Policy is a way to choose, with its expected return. Goroutines may share it.
type Policy struct {
	Value  float64
	Error  float64        // of Value: a bound if Exact, and otherwise an estimate
	Exact  bool           // the weights lie on a lattice, so the only error is rounding
	Status solvers.Status // Optimal from Solve and otherwise Heuristic, or Limit if Tolerance was not reached

	// Take has, for each item, the rising bands in which it is taken. On a lattice they hold for
	// its points.
	// It is nil for the best policy with weights revealed Before, which Takes gives.
	Take [][]Band

	problem Problem
	optimal bool
	later   []valueCurve
}

// Solve returns the best policy. If ctx ends, it returns the last one whose error is known, or else
// the context's error.
func Solve(ctx context.Context, p Problem) (*Policy, error) {
	err := p.Validate()
	if err != nil {
		return nil, err
	}
	return newPolicy(ctx, p.simplified(), nil)
}

// Follow scores the policy that takes each item in its bands, which must rise, and skips it
// elsewhere.
func Follow(ctx context.Context, p Problem, take [][]Band) (*Policy, error) {
	err := p.Validate()
	if err != nil {
		return nil, err
	}
	err = p.checkBands(take)
	if err != nil {
		return nil, err
	}
	return newPolicy(ctx, p.simplified(), shiftBands(take, 0))
}

// newPolicy follows the bands, or finds the best policy if they are nil.
func newPolicy(ctx context.Context, p Problem, take [][]Band) (*Policy, error) {
	t, err := newTask(ctx, p, take)
	if err != nil {
		return nil, err
	}
	result, err := t.solve(ctx)
	if err != nil {
		return nil, err
	}
	policy := &Policy{
		Value: result.value, Error: result.err, Exact: result.exact, Status: solvers.Heuristic,
		Take: take, problem: p, optimal: take == nil,
	}
	if policy.optimal {
		policy.Status = solvers.Optimal
		policy.Take = result.take
	}
	if t.choosesByWeight() {
		policy.Take = nil
		policy.later = result.later
	}
	if !result.accurate {
		policy.Status = solvers.Limit
	}
	return policy, nil
}

// shiftBands returns a copy of the bands, for weights held that are counted from the given one.
func shiftBands(take [][]Band, held float64) [][]Band {
	shifted := make([][]Band, len(take))
	for i, bands := range take {
		shifted[i] = slices.Clone(bands)
		for k, band := range bands {
			shifted[i][k].Above = roomLeft(band.Above, held)
			shifted[i][k].UpTo = roomLeft(band.UpTo, held)
		}
	}
	return shifted
}

// roomLeft returns limit − held, which is not negative if held passes the limit only by rounding.
// A small room carries the rounding of the limit, which its own slack does not absorb, so it is
// widened by that.
func roomLeft(limit, held float64) float64 {
	room := limit - held
	if math.IsInf(limit, 0) || !atMost(held, limit) {
		return room
	}
	room = max(room, 0)
	rounding := min(differenceRounding*math.Abs(limit), numeric.Slack(math.Abs(limit)))
	if room == 0 || numeric.Slack(room) >= rounding || numeric.IsWhole(limit) && numeric.IsWhole(held) {
		return room
	}
	return room + rounding
}

// Takes reports whether the policy takes the item with an index in Problem.Items. The weight
// matters only if it is revealed Before. Takes is fast, and meant for the states that the policy
// reaches; Decide is accurate in any state.
func (p *Policy) Takes(item int, held, weight float64) bool {
	if p.later == nil {
		return takes(p.Take[item], held, weight)
	}
	later := p.later[item]
	return p.problem.Items[item].Value+later.at(held+weight) > later.at(held)
}

// State is the moment at which an item is offered.
type State struct {
	Item   int     // an index in Problem.Items
	Held   float64 // the weight taken so far
	Weight float64 // of the item; used only if it is revealed Before
}

// Decision is what a policy does in a state.
type Decision struct {
	Take  bool
	Value float64 // the expected values from this item on, less the expected cost of all overflow
	Error float64 // of Value, as in Policy
}

// Decide solves the problem that remains in a state.
func (p *Policy) Decide(ctx context.Context, s State) (Decision, error) {
	if s.Item < 0 || s.Item >= len(p.problem.Items) {
		return Decision{}, invalid(0, "item", fmt.Sprintf("there are only %d", len(p.problem.Items)))
	}
	if !(math.Abs(s.Held) <= maxAmount && math.Abs(s.Weight) <= maxAmount) {
		return Decision{}, invalid(0, "state", fmt.Sprintf("its amounts must be at most %g in size", maxAmount))
	}
	if p.problem.Reveal == After {
		rest, err := p.rest(ctx, s.Item, s.Held)
		if err != nil {
			return Decision{}, err
		}
		return Decision{Take: rest.Takes(0, 0, 0), Value: rest.Value, Error: rest.Error}, nil
	}
	skip, err := p.rest(ctx, s.Item+1, s.Held)
	if err != nil {
		return Decision{}, err
	}
	take, err := p.rest(ctx, s.Item+1, s.Held+s.Weight)
	if err != nil {
		return Decision{}, err
	}
	taken := p.problem.Items[s.Item].Value + take.Value
	if p.optimal {
		lead := taken - skip.Value
		return Decision{Take: lead > 0, Value: max(taken, skip.Value), Error: errorOfBetter(lead, take.Error, skip.Error)}, nil
	}
	if p.Takes(s.Item, s.Held, s.Weight) {
		return Decision{Take: true, Value: taken, Error: take.Error}, nil
	}
	return Decision{Value: skip.Value, Error: skip.Error}, nil
}

// rest returns the policy for the items from an index on, with weights counted from the one held.
func (p *Policy) rest(ctx context.Context, item int, held float64) (*Policy, error) {
	rest := p.problem
	rest.Items = rest.Items[item:]
	rest.Capacity = roomLeft(rest.Capacity, held)
	if p.optimal {
		return newPolicy(ctx, rest, nil)
	}
	return newPolicy(ctx, rest, shiftBands(p.Take[item:], held))
}

// Simulate runs the policy on random weights, and summarises the return.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	problem := p.problem
	samplers := make([]law.Sampler, len(problem.Items))
	for i, item := range problem.Items {
		samplers[i] = law.NewSampler(item.Weight)
	}
	return trial.Run(ctx, opts, float64(len(samplers)), func(rng *stream.Stream) (float64, bool) {
		var held, earned float64
		for i, sampler := range samplers {
			weight := sampler.Draw(rng)
			if p.Takes(i, held, weight) {
				held += weight
				earned += problem.Items[i].Value
			}
		}
		if numeric.Fits(held, problem.Capacity) {
			return earned, false
		}
		return earned - problem.OverflowPenalty - problem.OverflowCost*(held-problem.Capacity), true
	})
}
