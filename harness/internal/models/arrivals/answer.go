package arrivals

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/sim"
)

// boundDigits are as many as the expected return has.
const boundDigits = 9

type details struct {
	problem    *arrivals.Problem
	policy     *arrivals.Policy
	isBest     bool
	prices     *arrivals.BidPrices // nil unless they are the policy
	fluidBound *float64            // nil unless the policy comes from the fluid relaxation
}

func (d *details) answer() *model.Answer {
	return model.PolicyAnswer(d.policy.Status, d.policy.Value, d.policy.Error, d.isBest, d)
}

type fields struct {
	Exact         bool      `json:"exact"`
	BidPrices     any       `json:"bid_prices,omitempty"`
	RemainingFrom []float64 `json:"remaining_from,omitempty"`
}

func (d *details) Fields() any {
	f := fields{Exact: d.policy.Exact}
	if price, isFixed := d.onePrice(); isFixed {
		f.BidPrices = price
	} else if d.prices != nil {
		f.BidPrices, f.RemainingFrom = d.prices.Prices, d.prices.Rooms
	}
	return f
}

// onePrice returns the policy's bid price, if it has only one.
func (d *details) onePrice() (float64, bool) {
	if d.prices == nil || len(d.prices.Prices) > 1 || len(d.prices.Prices[0]) > 1 {
		return 0, false
	}
	return d.prices.Prices[0][0], true
}

func (d *details) Solution() any { return d.policy }

func (d *details) Brief() string {
	if price, isFixed := d.onePrice(); isFixed {
		return "price " + table.Short(price)
	}
	return ""
}

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Describe(model.Names) ([]model.Line, table.Table) {
	lines := []model.Line{{Label: "policy", Text: d.inWords()}}
	if d.fluidBound != nil {
		bound := table.Readable(*d.fluidBound, boundDigits)
		lines = append(lines, model.Linef("fluid bound", "no policy earns more than %s", bound))
	}
	return lines, table.Table{}
}

func (d *details) inWords() string {
	price, isFixed := d.onePrice()
	switch {
	case !d.isBest && d.policy.Prices == nil:
		return "take every offer that fits"
	case !isFixed:
		return "depends on the period and the room left; --plot maps it, and --state gives one choice"
	}
	words := "take an offer that fits and pays at least " + table.Short(price) + " per unit of weight"
	if d.problem.RejectCost > 0 {
		words += ", counting the reject cost that it saves"
	}
	return words
}
