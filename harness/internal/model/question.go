package model

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
)

// Load is the Details of an answer that takes a count of each item. Its Instance is Counted.
type Load interface {
	Counts() []int
	// Risk returns the probability of overflow, and its accuracy.
	Risk() (probability, accuracy float64)
}

// Explainer is an Instance that can say what it costs to overrule an answer on each item.
type Explainer interface {
	// Explain takes an answer that has a Load. When ctx ends, it returns what is known by then.
	Explain(ctx context.Context, answer *Answer, s Settings) ([]Alternative, error)
}

// Alternative is the best plan with one item forced in or out. Its JSON is public; docs/reference/json.md describes it.
type Alternative struct {
	Item     int            `json:"item"` // from 1
	Name     string         `json:"name,omitempty"`
	Force    string         `json:"force"`              // "in" or "out"
	Status   solvers.Status `json:"status"`             // optimal, limit or infeasible
	Conflict []string       `json:"conflict,omitempty"` // if infeasible, the rules that forbid the forcing

	// The cost is the answer's value less that of the best plan with the item forced.
	Cost        *float64 `json:"cost,omitempty"`          // nil unless it is proven
	CostAtLeast *float64 `json:"cost_at_least,omitempty"` // nil if there is no such bound
	CostAtMost  *float64 `json:"cost_at_most,omitempty"`  // nil if no plan was found

	// These describe the best plan found, and are nil if there is none.
	Value   *float64 `json:"value,omitempty"`
	Risk    *float64 `json:"overflow_probability,omitempty"`
	Changes []Change `json:"changes,omitempty"`
}

// Change is a difference between two plans in the count of an item.
type Change struct {
	Item int    `json:"item,omitempty"` // from 1; 0 if the later problem does not have it
	Name string `json:"name,omitempty"`
	From int    `json:"from"`
	To   int    `json:"to"`
}

// IfAny returns the names, or nil if no item has one.
func (n Names) IfAny() Names {
	if slices.ContainsFunc(n, func(name string) bool { return name != "" }) {
		return n
	}
	return nil
}

// Counts returns the answer's count of each item, or nil if it is no Load.
func (a *Answer) Counts() []int {
	load, ok := a.Details.(Load)
	if !ok {
		return nil
	}
	return load.Counts()
}

// itemFields returns the keys of the answer's JSON that have an entry for each item in any model.
func (a *Answer) itemFields() any {
	return struct {
		Names       Names         `json:"names,omitempty"`
		Explanation []Alternative `json:"explanation,omitempty"`
	}{a.Names, a.Explanation}
}
