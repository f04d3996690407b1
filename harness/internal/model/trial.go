package model

import "context"

// Triable is a Load that can be scored on weights that have happened. With a Logged instance, that
// is all that a backtest needs of a model.
type Triable interface {
	Load
	// Try takes, for each item, the weight of each of its copies in the load. An item without any
	// keeps its own weight, which may be random.
	Try(ctx context.Context, weights [][]float64) (Trial, error)
}

// Trial is how a load did. Its figures are means over whatever is still random, so they are exact
// outcomes if all weights are given and the capacity is a number.
type Trial struct {
	Overflow float64 // the probability
	Value    float64
	Weight   float64 // the total
	Capacity float64 // that the total had to fit in
}

// Divided is a Triable with several knapsacks. The Overflow of its Trial is the mean over those
// that are used, since each has its own limit, and the other figures are sums.
type Divided interface {
	// RiskOfEach returns the mean risk of a knapsack that is used. The forecast is 0 if there is none.
	RiskOfEach() (onRows, forecast float64)
}
