// Package sequential solves the knapsack in which items are offered once each, in a fixed order, to take or skip.
//
// Item i has the value v_i and the random weight W_i, and the weights are independent. With s the weight held and w
// the capacity, overflow stops nothing and is paid for at the end:
//
//	F_(n+1)(s) = −d·(s − w)⁺ − c·1{s > w}
//	After      F_i(s) = max(F_(i+1)(s), v_i + E[F_(i+1)(s + W_i)])
//	Before     F_i(s) = E[max(F_(i+1)(s), v_i + F_(i+1)(s + W_i))]
//
// The optimum is F_1(0). If all weights lie on one lattice of moderate size, Solve computes it exactly, and the error
// bounds the rounding. Otherwise Solve halves the step of a grid until the error is within Tolerance. That error
// is an estimate, not a bound. With a penalty and only atoms, it first tries rounding the weights down and up to
// a lattice, which is quicker there. The status is Limit if the tolerance was not reached.
//
// Follow scores a given policy in the same way. StaticPlan and Replan are two policies to compare with, and
// Policy.Simulate confirms any of them.
package sequential

import (
	"errors"
	"fmt"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// Tolerance is the relative error at which a grid is fine enough.
	Tolerance = 1e-5
	// MaxItems is the most items in a problem.
	MaxItems = 1000
	// maxAmount keeps sums and products of amounts far from overflow.
	maxAmount = 1e100
)

// Reveal says when an item's weight becomes known.
type Reveal int

const (
	After  Reveal = iota // once the item is taken
	Before               // when the item is offered
)

// Item is one offer.
type Item struct {
	Value  float64   // not negative
	Weight dist.Dist // any distribution; a normal one is not truncated
}

// Problem is an instance of the model.
type Problem struct {
	Capacity        float64 // w, not negative
	OverflowCost    float64 // d, for each unit above the capacity; not negative
	OverflowPenalty float64 // c, for any overflow; not negative
	Reveal          Reveal
	Items           []Item // in the order in which they are offered
}

// Validate returns a *solvers.Error if the problem is malformed.
func (p Problem) Validate() error {
	if len(p.Items) == 0 {
		return invalid(0, "item", "at least one is needed")
	}
	if len(p.Items) > MaxItems {
		return &solvers.Error{Kind: solvers.ErrTooLarge, Field: "item", Reason: fmt.Sprintf("at most %d are allowed, not %d", MaxItems, len(p.Items))}
	}
	if p.Reveal != After && p.Reveal != Before {
		return invalid(0, "reveal", "must be After or Before")
	}
	faults := []error{
		checkAmount(0, "capacity", p.Capacity),
		checkAmount(0, "overflow_cost", p.OverflowCost),
		checkAmount(0, "overflow_penalty", p.OverflowPenalty),
	}
	for i, item := range p.sharedItems() {
		faults = append(faults, checkAmount(i+1, "value", item.Value), checkWeight(i+1, item.Weight))
	}
	for _, err := range faults {
		if err != nil {
			return err
		}
	}
	return nil
}

func checkAmount(item int, field string, x float64) error {
	if x >= 0 && x <= maxAmount {
		return nil
	}
	return invalid(item, field, fmt.Sprintf("must be from 0 to %g, not %g", maxAmount, x))
}

func checkWeight(item int, weight dist.Dist) error {
	err := law.Validate("weight", weight)
	fault, ok := errors.AsType[*solvers.Error](err)
	if ok {
		fault.Item = item
	}
	return err
}

func invalid(item int, field, reason string) error {
	return &solvers.Error{Kind: solvers.ErrInvalid, Item: item, Field: field, Reason: reason}
}

// simplified returns a copy that shares no items with p, with each weight in its simplest form.
func (p Problem) simplified() Problem {
	p.Items = p.sharedItems()
	for i, item := range p.Items {
		p.Items[i].Weight = law.Simplify(item.Weight)
	}
	return p
}

// sharedItems returns a copy of the items in which those with the same long list share its tables.
func (p Problem) sharedItems() []Item {
	return law.ShareIn(p.Items, func(item *Item) *dist.Dist { return &item.Weight })
}

func (p Problem) totalValue() float64 {
	total := 0.0
	for _, item := range p.Items {
		total += item.Value
	}
	return total
}
