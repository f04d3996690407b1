package arrivals

import (
	"context"

	"github.com/stochknap/skp/solvers"
)

// Policy is a way to choose, with its expected return. Goroutines may share it.
type Policy struct {
	Value  float64
	Error  float64 // of Value: a bound if Proven, and otherwise an estimate
	Exact  bool    // the weights lie on a lattice, so the only error is rounding
	Proven bool    // Exact, or the optimum lies between those for weights rounded down and up
	// Status is Optimal from Solve and otherwise Heuristic, or Limit if Tolerance was not reached.
	Status solvers.Status
	// Prices are the bid prices from Follow and FixedPrice, and otherwise nil.
	Prices *BidPrices

	task *task
	grid grid
}

// Solve returns the best policy. If ctx ends, it returns the last one whose error is known, with
// the status Limit, or else the context's error. So do the other functions that return a Policy.
func Solve(ctx context.Context, p Problem) (*Policy, error) { return newPolicy(ctx, p, nil) }

// FirstCome returns the policy that takes every offer that fits, whatever its value.
func FirstCome(ctx context.Context, p Problem) (*Policy, error) {
	return newPolicy(ctx, p, OnePrice(anyOffer).clone())
}

// FixedPrice returns the policy that keeps the bid price of Fluid in every state.
func FixedPrice(ctx context.Context, p Problem) (*Policy, error) {
	relaxation, err := Fluid(ctx, p)
	if err != nil {
		return nil, err
	}
	return Follow(ctx, p, OnePrice(relaxation.Price))
}

// Follow scores the policy of the given bid prices.
func Follow(ctx context.Context, p Problem, prices BidPrices) (*Policy, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if err := prices.Validate(p.Periods); err != nil {
		return nil, err
	}
	policy, err := newPolicy(ctx, p, prices.clone())
	if err != nil {
		return nil, err
	}
	policy.Prices = prices.clone()
	return policy, nil
}

func newPolicy(ctx context.Context, p Problem, prices *BidPrices) (*Policy, error) {
	m, err := newModel(ctx, p)
	if err != nil {
		return nil, err
	}
	t, err := m.newTask(ctx, prices, 0, p.Capacity)
	if err != nil {
		return nil, err
	}
	e, err := t.solve(ctx)
	if err != nil {
		return nil, err
	}
	return &Policy{
		Value: e.value, Error: e.err, Exact: e.exact, Proven: e.proven,
		Status: t.status(e.accurate), task: t, grid: e.grid,
	}, nil
}

func (t *task) status(accurate bool) solvers.Status {
	switch {
	case !accurate:
		return solvers.Limit
	case t.prices == nil:
		return solvers.Optimal
	}
	return solvers.Heuristic
}
