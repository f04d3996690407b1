package risk

import "github.com/stochknap/skp/solvers/dist"

// A method that suits only some weights asks a Risk for one of these.

// Convolvable is a Risk that can offer its weights for convolution.
type Convolvable interface {
	// Laws returns the weights, if they are independent, the capacity is fixed, and the total has
	// no closed form. Otherwise it returns nil.
	Laws() []dist.Dist
}

// Gaussian is a Risk whose totals may be normal.
type Gaussian interface {
	// VariancesAdd reports whether the capacity is fixed and every total is normal or constant,
	// with the sum of its weights' means and the sum of their variances.
	VariancesAdd() bool
}

// Chained is a Risk of jointly normal weights whose correlation may be a chain: that of two items
// is the product of the correlations of the neighbours between them.
type Chained interface {
	// Chain returns each item's correlation with the next, and the most by which a true
	// correlation differs from the chain's. It reports false if there is no chain.
	Chain() (links []float64, misfit float64, ok bool)
}

// Tabulated is a Risk whose weights are one of some equally likely rows.
type Tabulated interface {
	// Columns returns the weights by item, then by row. They are not negative.
	Columns() [][]float64
}

// Exchangeable is a Risk in which some types can stand in for each other.
type Exchangeable interface {
	// Kinds returns, for each type, the first type whose copies add the same to every total.
	Kinds() []int
}
