package arrivals

import (
	"context"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/arrivals"
)

func optimal(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
	p := &in.(*instance).problem
	policy, err := arrivals.Solve(ctx, *p)
	if err != nil {
		return nil, err
	}
	a := (&details{problem: p, policy: policy, isBest: true}).answer()
	if policy.Status == solvers.Limit && !policy.Proven {
		// The error of a grid that was too coarse is an estimate, and bounds nothing.
		a.UpperBound = promptFluidBound(ctx, p)
	}
	return a, nil
}

// fluidGrace is how long the fluid bound may go on after the run was told to stop.
const fluidGrace = time.Second

// promptFluidBound returns the fluid bound, or nil if it would hold up a run that has to stop.
func promptFluidBound(ctx context.Context, p *arrivals.Problem) *float64 {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(fluidGrace, cancel) })
	defer stop()
	fluid, err := arrivals.Fluid(extended, *p)
	if err != nil { // only the context can fail, since the problem has been solved
		return nil
	}
	return &fluid.Bound
}

func firstCome(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
	p := &in.(*instance).problem
	policy, err := arrivals.FirstCome(ctx, *p)
	if err != nil {
		return nil, err
	}
	d := &details{problem: p, policy: policy}
	if allMeetPriceZero(p) {
		d.prices = new(arrivals.OnePrice(0))
	}
	return d.answer(), nil
}

// allMeetPriceZero reports whether a bid price of 0 takes every offer that fits.
func allMeetPriceZero(p *arrivals.Problem) bool {
	for _, item := range p.Items {
		if item.Value == nil {
			continue
		}
		if least, _ := item.Value.Support(); least+p.RejectCost < 0 {
			return false
		}
	}
	return true
}

func fixedPrice(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
	p := &in.(*instance).problem
	fluid, err := arrivals.Fluid(ctx, *p)
	if err != nil {
		return nil, err
	}
	policy, err := arrivals.FixedPrice(ctx, *p)
	if err != nil {
		return nil, err
	}
	d := &details{problem: p, policy: policy, prices: policy.Prices, fluidBound: &fluid.Bound}
	a := d.answer()
	a.UpperBound = &fluid.Bound
	return a, nil
}
