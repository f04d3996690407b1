package arrivals

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/arrivals"
)

// StateKeys asks for the offer's value only if its type and weight may leave that open.
func (in *instance) StateKeys() []model.StateKey {
	keys := []model.StateKey{
		{Name: "period"}, {Name: "remaining"}, {Name: "type", IsItem: true}, {Name: "weight"},
	}
	if slices.ContainsFunc(in.problem.Items, hasRandomValue) {
		keys = append(keys, model.StateKey{Name: "value"})
	}
	return keys
}

func hasRandomValue(item arrivals.Item) bool {
	if item.Value == nil {
		return false
	}
	least, greatest := item.Value.Support()
	return least < greatest
}

// offerValue returns what the offer in a state pays.
func offerValue(item arrivals.Item, s model.State) float64 {
	if item.Value == nil {
		return item.UnitValue * s["weight"]
	}
	if value, given := s["value"]; given {
		return value
	}
	return item.Value.Moments().Mean
}

type choice struct {
	Period     int      `json:"period"`
	Remaining  float64  `json:"remaining"`
	Type       int      `json:"type"` // from 1
	Weight     float64  `json:"weight"`
	OfferValue float64  `json:"offer_value"`
	Action     string   `json:"action"`                // take or reject
	LeastValue *float64 `json:"least_value,omitempty"` // nil if every value is taken, or none
	Value      float64  `json:"value"`
	Accuracy   float64  `json:"accuracy,omitempty"` // only where it is worse than usual
}

// Lines implements model.Choice.
func (c choice) Lines(names model.Names, digits int) []model.Line {
	worth := table.Readable(c.Value, digits)
	if c.Accuracy > 0 {
		worth += " ± " + table.Readable(c.Accuracy, 2)
	}
	offer := "pays " + table.Short(c.OfferValue)
	if c.LeastValue != nil {
		offer += "; the least that is accepted for its weight is " + table.Short(*c.LeastValue)
	} else if c.Action == "reject" {
		offer += ", but does not fit"
	}
	return []model.Line{
		model.Linef("in that state", "%s %s, worth %s", c.Action, names.Of(c.Type-1), worth),
		{Label: "the offer", Text: offer},
	}
}

func invalidState(format string, args ...any) error {
	return &solvers.Error{Kind: solvers.ErrInvalid, Reason: fmt.Sprintf(format, args...)}
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	period := s["period"]
	if period < 1 || period > float64(d.problem.Periods) || period != math.Floor(period) {
		return nil, invalidState("period must be a whole number from 1 to %d, not %g",
			d.problem.Periods, period)
	}
	if s["remaining"] > d.problem.Capacity {
		return nil, invalidState("remaining must be at most the capacity of %g, not %g",
			d.problem.Capacity, s["remaining"])
	}
	c := choice{
		Period: int(period), Remaining: s["remaining"], Type: int(s["type"]), Weight: s["weight"],
		Action: "reject",
	}
	c.OfferValue = offerValue(d.problem.Items[c.Type-1], s)
	decision, err := d.policy.Decide(ctx, arrivals.State{
		Period: c.Period, Room: c.Remaining, Item: c.Type - 1, Weight: c.Weight, Value: c.OfferValue,
	})
	if err != nil {
		return nil, err
	}
	c.Value = decision.Value
	if decision.Take {
		c.Action = "take"
	}
	if !math.IsInf(decision.LeastValue, 0) {
		c.LeastValue = &decision.LeastValue
	}
	if decision.Status == solvers.Limit {
		c.Accuracy = decision.Error
	}
	return c, nil
}
