// Package arrivals solves the knapsack in which offers arrive at random before a deadline.
//
// In period t at most one offer arrives, of type i with the probability p_it. Its weight W and its
// value R are seen, and it can be taken if it fits in the room r. An offer that is not taken
// costs ρ, and each unit of room that is left after period T earns s:
//
//	V_(T+1)(r) = s·r
//	V_t(r)     = (1 − Σ p_it)·V_(t+1)(r)
//	             + Σ p_it·E[max(V_(t+1)(r) − ρ, R + V_(t+1)(r − W) if W ≤ r)]
//
// The optimum is V_1(capacity). If the weights lie on one lattice of moderate size, Solve computes
// it exactly, and the error bounds the rounding. Otherwise it halves the step of a grid until the
// error is within Tolerance. If no weight or value has a density, that error is a bound, which comes
// from rounding the weights down and up. Otherwise it is an estimate. The status is Limit if the
// tolerance was not reached.
//
// Follow scores given bid prices in the same way. FirstCome and FixedPrice are two policies to
// compare with, Fluid bounds every policy, and Policy.Simulate confirms any of them.
package arrivals

import (
	"cmp"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// Tolerance is the error at which a grid is fine enough, relative to the value. If costs
	// cancel nearly all that is earned, it is relative to a thousandth of what is earned.
	Tolerance = 1e-5
	// MaxItems is the most types of offer in a problem.
	MaxItems = 1000
	// MaxPeriods is the most periods in a problem.
	MaxPeriods = 1_000_000
	// sumSlack is how far rounding may take the sum of a period's probabilities above 1.
	sumSlack = 1e-9
)

// Item is a type of offer. A Policy keeps its lists, which must not change while that is in use.
type Item struct {
	Arrival   []float64 // its probability: one for all periods, or one for each
	Weight    dist.Dist // not negative
	Value     dist.Dist // independent of the weight; nil if the value is UnitValue times the weight
	UnitValue float64   // not negative; 0 if there is a Value
}

// Problem is an instance of the model.
type Problem struct {
	Capacity   float64 // not negative
	Periods    int     // T, from 1 to MaxPeriods
	Salvage    float64 // s, for each unit of room that is left at the end; not negative
	RejectCost float64 // ρ, for each offer that is not taken, even if it cannot fit; not negative
	Items      []Item
}

// Validate returns a *solvers.Error if the problem is malformed.
func (p Problem) Validate() error {
	err := cmp.Or(
		check.ItemCount(len(p.Items), MaxItems),
		check.NonNegative("capacity", p.Capacity),
		check.NonNegative("salvage", p.Salvage),
		check.NonNegative("reject_cost", p.RejectCost),
	)
	switch {
	case err != nil:
		return err
	case p.Periods < 1:
		return check.Invalid("periods", "must be at least 1, not %d", p.Periods)
	case p.Periods > MaxPeriods:
		return check.Refuse(solvers.ErrTooLarge, "periods",
			"%d, and the limit is %d", p.Periods, MaxPeriods)
	}
	distinctPeriods := 1
	for i, item := range p.Items {
		if err := item.validate(p.Periods); err != nil {
			return check.Within(i+1, "", err)
		}
		distinctPeriods = max(distinctPeriods, len(item.Arrival))
	}
	for t := range distinctPeriods {
		sum := 0.0
		for i := range p.Items {
			sum += p.Items[i].arrival(t)
		}
		if sum > 1+sumSlack {
			return check.Invalid("arrival", "the probabilities of period %d add up to %.10g, "+
				"but at most one offer arrives in a period, so the limit is 1", t+1, sum)
		}
	}
	return nil
}

func (item Item) validate(periods int) error {
	if n := len(item.Arrival); n != 1 && n != periods {
		return check.Invalid("arrival",
			"needs one probability, or one for each of the %d periods, not %d", periods, n)
	}
	for t, prob := range item.Arrival {
		if !(prob >= 0 && prob <= 1) {
			return check.Invalid("arrival",
				"must be between 0 and 1, not %g as in period %d", prob, t+1)
		}
	}
	if err := law.ValidateNonNegative("weight", item.Weight); err != nil {
		return err
	}
	if item.Value == nil {
		return check.NonNegative("unit_value", item.UnitValue)
	}
	if item.UnitValue != 0 {
		return check.Invalid("unit_value", "cannot be given together with value")
	}
	return law.Validate("value", item.Value)
}

// arrival returns the probability in a period, which counts from 0.
func (item *Item) arrival(t int) float64 { return item.Arrival[min(t, len(item.Arrival)-1)] }

// expectedOffers returns the mean number of offers in the periods from first to before end.
func (item Item) expectedOffers(first, end int) float64 {
	if len(item.Arrival) == 1 {
		return item.Arrival[0] * float64(end-first)
	}
	sum := 0.0
	for _, prob := range item.Arrival[first:end] {
		sum += prob
	}
	return sum
}
