// Package kept solves the adaptive knapsack of Dean, Goemans and Vondrák, in which an overflow ends
// the run and what was earned is kept.
//
// Copies go in one at a time, and each shows its weight W_i once it is in. A copy that fits earns
// its value v_i. With S the copies left and r the room left,
//
//	V(S, r) = max over i in S of E[v_i + V(S − i, r − W_i); W_i ≤ r],    V(∅, r) = 0.
//
// If the weights lie on one lattice, [Solve] computes V exactly. Otherwise it refines a grid until
// the error is within [Tolerance]. That error is a bound if all weights are made of atoms, and
// usually an estimate if one has a density. If there are too many states, Solve returns a policy
// that takes or skips in a fixed order, with its value, the status Limit and a proven upper bound.
//
// [GreedyOrder], [BestOrder] and [AdaptiveGreedy] are policies to compare with, [Follow] scores a
// given order, and [Policy.Simulate] confirms any of them. docs/theory/kept.md has the methods.
package kept

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// Tolerance is the relative error above which an answer has the status Limit.
	Tolerance = 1e-5
	// MaxTypes is the most item types in a problem.
	MaxTypes = 10_000
	// Stop is the action that ends the run. Any other action is an index in Problem.Items.
	Stop = -1

	// negligible is a share of a value that is far below its rounding.
	negligible = 1e-18
)

// Item is a type of item.
type Item struct {
	Value    float64   // of a copy that fits, or its mean if it is random; not negative
	Weight   dist.Dist // any distribution that cannot be negative
	MaxCount *int      // the number of copies; nil means unlimited
}

// Problem is an instance of the model.
type Problem struct {
	Capacity float64 // not negative
	Items    []Item
}

// Validate returns a *solvers.Error if the problem is malformed or unbounded.
func (p Problem) Validate() error {
	err := cmp.Or(check.NonNegative("capacity", p.Capacity), check.ItemCount(len(p.Items), MaxTypes))
	if err != nil {
		return err
	}
	for i, item := range p.sharedItems() {
		if err := item.validate(); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	return nil
}

func (it Item) validate() error {
	err := cmp.Or(check.NonNegative("value", it.Value), law.ValidateNonNegative("weight", it.Weight))
	if err != nil {
		return err
	}
	if it.MaxCount != nil {
		return check.NonNegative("max_count", float64(*it.MaxCount))
	}
	if _, heaviest := law.Simplify(it.Weight).Support(); heaviest == 0 {
		return check.Refuse(solvers.ErrUnbounded, "max_count",
			"is needed, because the item weighs nothing and could be inserted for ever")
	}
	return nil
}

// sharedItems returns a copy of the items in which those with the same long list share its tables.
func (p Problem) sharedItems() []Item {
	return law.ShareIn(p.Items, func(item *Item) *dist.Dist { return &item.Weight })
}

// kind is an item with its weight in the simplest form, and with what the capacity implies for it.
type kind struct {
	Item
	// copies is MaxCount, or the most copies that have a noticeable chance to fit if that is less.
	copies float64
	// unlimited says that the supply does not run out before the room does.
	unlimited bool
}

// instance is a valid problem, prepared for the solvers.
type instance struct {
	capacity float64
	kinds    []kind
	budget   float64 // the most operations of one method
	cells    float64 // the most values that one method may hold
}

func newInstance(p Problem) (*instance, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return prepare(p.Capacity, p.sharedItems()), nil
}

func prepare(capacity float64, items []Item) *instance {
	in := &instance{capacity: capacity, budget: maxOperations, cells: maxCells}
	for _, item := range items {
		item.Weight = law.Simplify(item.Weight)
		k := kind{Item: item, copies: mostThatFit(item.Weight, capacity), unlimited: true}
		if item.MaxCount != nil {
			k.MaxCount = new(*item.MaxCount)
			if supply := float64(*item.MaxCount); supply < k.copies || supply == 0 {
				k.copies, k.unlimited = supply, false
			}
		}
		in.kinds = append(in.kinds, k)
	}
	return in
}

// useful reports whether a copy can earn anything.
func (k kind) useful() bool { return k.Value > 0 && k.copies > 0 }

// mostThatFit returns a number of copies beyond which the expected number that fit is negligible.
func mostThatFit(weight dist.Dist, capacity float64) float64 {
	fits := law.Inside(weight, capacity).Prob
	lightest, heaviest := weight.Support()
	switch {
	case fits == 0:
		return 0
	case heaviest == 0:
		return math.Inf(1)
	}
	most := math.Inf(1)
	if lightest > 0 {
		most = math.Floor(capacity / lightest * (1 + 1e-11))
	}
	// Chernoff: n copies fit with a probability of at most exp(θ·capacity)·Lⁿ, with L = E exp(−θW).
	scale := cmp.Or(capacity, weight.Moments().Mean)
	for _, tilt := range []float64{8, 64, 512} {
		theta := tilt / scale
		// The margin covers the error of the transform.
		l := math.Exp(real(weight.LogLaplace(complex(theta, 0))))*(1+1e-9) + 1e-12
		if l < 1 {
			logTarget := math.Log(negligible*(1-l)) + math.Log(fits)
			most = min(most, math.Ceil((logTarget-theta*capacity)/math.Log(l)))
		}
	}
	return most
}

// attempt describes one insert with a given room.
type attempt struct {
	fits, overflows float64 // P(W ≤ room) and P(W > room)
	uses            float64 // E[min(W, room)]
}

func (k kind) attempt(room float64) attempt {
	inside, overflows := law.Inside(k.Weight, room), law.Beyond(k.Weight, room).Prob
	return attempt{fits: inside.Prob, overflows: overflows, uses: inside.Moment + room*overflows}
}

// rate is what an insert earns for each unit of room that it uses, on average. It may be +Inf.
func (k kind) rate(room float64) float64 {
	a := k.attempt(room)
	if !k.useful() || a.fits == 0 {
		return 0
	}
	return k.Value * a.fits / a.uses
}
