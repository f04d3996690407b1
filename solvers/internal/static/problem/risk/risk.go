// Package risk says how the total weight S of a load compares with the capacity w.
// It is one of the three parts of a static problem, beside objective and rules.
package risk

import (
	"context"
	"iter"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// Risk evaluates, bounds and samples the totals of one problem. It is not safe for concurrent use.
type Risk interface {
	// Weights describes one copy of each type.
	Weights() []Quantity
	// Capacity describes the capacity.
	Capacity() Quantity
	// MayLower reports whether adding a copy of the type can lower a load's risk.
	MayLower(i int) bool
	// GreatestAdds reports whether the greatest total of a load is the sum of its greatest weights.
	GreatestAdds() bool

	// Tails returns proven ranges for a load, as narrow as it takes to satisfy enough, or as the effort allows.
	Tails(ctx context.Context, terms []load.Term, effort load.Effort, enough func(*load.Tails) bool) load.Tails
	// Total returns the whole distribution of a load's total weight. It fails only if ctx ends.
	Total(ctx context.Context, terms []load.Term) (Total, error)
	// Bounder returns the lower bounds on the risk that branch and bound uses.
	Bounder(ctx context.Context, price relax.Price) relax.Bounder
	// FitBounds returns bounds on the chance of a fit, from the most widely useful on.
	FitBounds() iter.Seq[FitBound]

	// Fork returns a Risk with the same results, for one of so many goroutines that share the memory of one.
	Fork(sharers int) Risk

	// Sampler returns a function that draws a load's total and the capacity, and the number of draws that this takes.
	// Several goroutines may call the function at once.
	Sampler(terms []load.Term) (sample func(*stream.Stream) (total, capacity float64), draws float64)
	// Scenarios returns a fixed set of outcomes, which never coincide with a simulation's at the same seed.
	Scenarios(samples int, seed uint64) Scenarios
}

// Quantity summarises a weight or the capacity.
type Quantity struct {
	Mean, Variance  float64
	Least, Greatest float64
}

// FitBound says that P(S ≤ w) ≤ exp(Allowance − Σ count·Price) for every load.
type FitBound struct {
	Allowance float64
	Prices    []float64 // by type
}

// Scenarios are outcomes on which all loads are compared. Each method gives one number for each outcome.
type Scenarios interface {
	Capacities() []float64
	// Totals returns the weight of some copies of a type. The slice is kept, and must not be changed.
	Totals(t load.Term) []float64
}
