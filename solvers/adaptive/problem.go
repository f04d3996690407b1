package adaptive

import (
	"cmp"
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// Tolerance is the relative error above which an answer has status Limit.
	Tolerance = 1e-5
	// Stop is the action that keeps the held value. Any other action is the index of an item.
	Stop = -1

	maxTypes = 1000
)

// Item is a type of item, in unlimited supply.
type Item struct {
	Weight    dist.Dist // not negative, with a positive mean
	UnitValue float64   // the value of a unit of weight, if Value is nil
	Value     dist.Dist // a value independent of the weight, or nil
}

// Problem is an instance of the model.
type Problem struct {
	Capacity float64
	Items    []Item
}

// State is a point of the process.
type State struct {
	Remaining float64 // capacity
	Held      float64 // value
}

// Validate returns a *solvers.Error if the problem is malformed or unbounded.
func (p Problem) Validate() error {
	if err := cmp.Or(check.NonNegative("capacity", p.Capacity), check.ItemCount(len(p.Items), maxTypes)); err != nil {
		return err
	}
	for i, item := range shareLists(p.Items) {
		if err := item.validate(); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	return nil
}

// shareLists returns a copy of the items in which those with the same long list share its tables.
func shareLists(items []Item) []Item {
	items = law.ShareIn(items, func(item *Item) *dist.Dist { return &item.Weight })
	return law.ShareIn(items, func(item *Item) *dist.Dist { return &item.Value })
}

func (it Item) validate() error {
	err := cmp.Or(law.ValidateNonNegative("weight", it.Weight), check.NonNegative("unit_value", it.UnitValue))
	if err == nil && it.Value != nil {
		err = law.ValidateNonNegative("value", it.Value)
	}
	switch {
	case err != nil:
		return err
	case it.Value != nil && it.UnitValue != 0:
		return check.Invalid("value", "cannot be given together with unit_value")
	case it.Weight.Moments().Mean > 0:
		return nil
	case it.Value != nil && it.Value.Moments().Mean > 0:
		return check.Refuse(solvers.ErrUnbounded, "weight", "it has value but weighs nothing")
	}
	return check.Invalid("weight", "must have a positive mean")
}

// Critical returns the critical curve of a valid item: the held value at which stopping ties with
// one last insert, E[R; W ≤ r] / P(W > r). It is +Inf if the item is sure to fit and has value.
// It is optimal to stop exactly when the held value is at or above every item's curve.
func (it Item) Critical(remaining float64) float64 {
	return newKind(0, it).critical(remaining)
}

// kind is an item with simplified distributions, and its place in the problem.
type kind struct {
	Item
	index                 int
	meanWeight, meanValue float64
}

func newKind(index int, it Item) kind {
	k := kind{Item: it, index: index, meanWeight: it.Weight.Moments().Mean}
	k.Weight, k.meanValue = law.Simplify(it.Weight), it.UnitValue*k.meanWeight
	if it.Value != nil {
		k.Value, k.meanValue = law.Simplify(it.Value), it.Value.Moments().Mean
	}
	return k
}

// rate is the value for a unit of weight, on average.
func (k kind) rate() float64 {
	if k.Value == nil {
		return k.UnitValue
	}
	return k.meanValue / k.meanWeight
}

// lastInsert returns the expected gain of one insert and its chance of overflow.
func (k kind) lastInsert(remaining float64) (gain, overflow float64) {
	inside := law.Inside(k.Weight, remaining)
	if gain = k.UnitValue * inside.Moment; k.Value != nil {
		gain = k.meanValue * inside.Prob
	}
	return gain, law.Beyond(k.Weight, remaining).Prob
}

func (k kind) critical(remaining float64) float64 {
	gain, overflow := k.lastInsert(remaining)
	if gain == 0 {
		return 0
	}
	return gain / overflow
}

// byRate returns the kinds by rising rate and, within a rate, by falling mean weight.
func byRate(ctx context.Context, items []Item) ([]kind, error) {
	kinds := make([]kind, len(items))
	for i, item := range shareLists(items) {
		if ctx.Err() != nil { // simplifying sorts an item's observations
			return nil, ctx.Err()
		}
		kinds[i] = newKind(i, item)
	}
	slices.SortStableFunc(kinds, func(a, b kind) int {
		return cmp.Or(cmp.Compare(a.rate(), b.rate()), cmp.Compare(b.meanWeight, a.meanWeight), cmp.Compare(b.index, a.index))
	})
	return kinds, nil
}

// allWeights reports whether every kind has a unit value and a weight of type D.
func allWeights[D dist.Dist](kinds []kind) bool {
	return !slices.ContainsFunc(kinds, func(k kind) bool {
		if k.Weight == dist.Constant(1) { // what a geometric weight with p = 1 simplifies to
			k.Weight = dist.Geometric{P: 1}
		}
		_, ok := k.Weight.(D)
		return !ok || k.Value != nil
	})
}

// undominated drops, from kinds in the order of byRate, each type that has no higher a unit value and no
// lower a mean weight than another. Proposition 7 shows that it is never used if the weights are memoryless.
func undominated(kinds []kind) []kind {
	if !allWeights[dist.Exponential](kinds) && !allWeights[dist.Geometric](kinds) {
		return kinds
	}
	var kept []kind
	for _, k := range kinds {
		for len(kept) > 0 && kept[len(kept)-1].meanWeight >= k.meanWeight {
			kept = kept[:len(kept)-1]
		}
		kept = append(kept, k)
	}
	return kept
}
