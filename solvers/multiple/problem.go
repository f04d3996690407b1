package multiple

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/static"
)

// The largest problems that are accepted.
const (
	MaxItems     = 2000
	MaxKnapsacks = 2000      // with every copy counted
	MaxDifferent = 200       // knapsacks that differ in more than their place in the list
	MaxCopies    = 1_000_000 // of one item in a plan
)

// Knapsack describes one knapsack, or several identical ones.
type Knapsack struct {
	Capacity float64
	Count    *int    // such as new(5); nil means 1
	Cost     float64 // paid for each one that holds anything

	OverflowCost           float64 // for each unit over the capacity, in static.Recourse only
	OverflowPenalty        float64 // for any overflow, in static.Recourse only
	MaxOverflowProbability float64 // of each one, in static.Chance only
}

// Item is a type of item.
type Item struct {
	Value    float64 // may be negative, except in static.Broken
	Weight   dist.Dist
	MaxCount *int  // the supply for all knapsacks together; nil means unlimited
	Only     []int // indices of the knapsacks that may hold it; if it is empty, all may
}

// Problem is an instance of one of the models.
type Problem struct {
	Model     static.Model
	Knapsacks []Knapsack
	Items     []Item
	Rules     Rules
	Guarantee static.Guarantee // for the limit of every knapsack, in static.Chance only
}

// Validate returns a *solvers.Error if the problem is malformed, unbounded or too large.
func (p Problem) Validate() error {
	_, err := newInstance(p)
	return err
}

// Static returns the problem of one of the Knapsacks by itself, without its cost, the supplies and
// the rules. With it, package static can say more about one load of a plan.
func (p Problem) Static(knapsack int) static.Problem {
	k := p.Knapsacks[knapsack]
	one := static.Problem{
		Model:                  p.Model,
		Capacity:               dist.Constant(k.Capacity),
		OverflowCost:           k.OverflowCost,
		OverflowPenalty:        k.OverflowPenalty,
		MaxOverflowProbability: k.MaxOverflowProbability,
		Guarantee:              p.Guarantee,
	}
	plenty := static.MaxCopies
	for _, item := range p.Items {
		one.Items = append(one.Items, static.Item{Value: item.Value, Weight: item.Weight, MaxCount: &plenty})
	}
	return one
}

// validateFields checks each number and index by itself.
func (p Problem) validateFields() error {
	if err := cmp.Or(check.ItemCount(len(p.Items), MaxItems), p.validateKnapsacks()); err != nil {
		return err
	}
	// Package static checks the items and most of the rules.
	one := p.Static(0)
	one.Rules = p.Rules.static(func(Constraint) bool { return true })
	for i, item := range p.Items {
		one.Items[i].MaxCount = cmp.Or(item.MaxCount, one.Items[i].MaxCount)
		for _, k := range item.Only {
			if k < 0 || k >= len(p.Knapsacks) {
				const reason = "has the knapsack at %d, but there are %d"
				return check.Within(i+1, "", check.Invalid("only", reason, k, len(p.Knapsacks)))
			}
		}
	}
	return cmp.Or(one.Validate(), p.validateApart())
}

func (p Problem) validateKnapsacks() error {
	if len(p.Knapsacks) == 0 {
		return check.Invalid("knapsack", "is missing; a problem needs at least one")
	}
	withOneItem := p
	withOneItem.Guarantee = static.NoGuarantee // a fault in it is not a knapsack's
	withOneItem.Items = []Item{{Weight: dist.Constant(1)}}
	total := 0
	for n, k := range p.Knapsacks {
		err := cmp.Or(
			check.NonNegative("capacity", k.Capacity),
			check.NonNegative("count", float64(k.Copies())),
			check.NonNegative("cost", k.Cost),
			withOneItem.Static(n).Validate(),
		)
		if err != nil {
			return check.Within(0, fmt.Sprintf("knapsack.%d", n+1), err)
		}
		total += min(k.Copies(), MaxKnapsacks+1)
	}
	if total > MaxKnapsacks {
		const reason = "there are more knapsacks than the limit of %d"
		return check.Refuse(solvers.ErrTooLarge, "knapsack", reason, MaxKnapsacks)
	}
	return nil
}

// Copies returns the Count, or 1 if that is nil.
func (k Knapsack) Copies() int {
	if k.Count == nil {
		return 1
	}
	return *k.Count
}

func (item Item) mayGoIn(knapsack int) bool {
	return len(item.Only) == 0 || slices.Contains(item.Only, knapsack)
}
