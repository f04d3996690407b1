// Package guarantee poses a distribution-free limit on the risk as an ordinary one.
//
// Each inequality has the form mean + c·√(Σ spread²) ≤ w, where c depends on the limit α alone.
// That is also the condition under which normal weights with the deviations c·spread overflow no
// more often than a standard normal exceeds 1. docs/theory/guarantees.md has the argument.
package guarantee

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Inequality bounds the probability of overflow by a few facts about the weights.
type Inequality int

// The inequalities. With None, limits and weights are posed as they are.
const (
	None Inequality = iota
	Chebyshev
	Hoeffding
)

// Spread returns the standard deviation of a weight for Chebyshev, and its range for Hoeffding.
func (q Inequality) Spread(weight dist.Dist) float64 {
	if q == Hoeffding {
		lo, hi := weight.Support()
		return hi - lo
	}
	return math.Sqrt(weight.Moments().Variance)
}

// Limit returns the limit on the risk that the posed weights must keep.
func (q Inequality) Limit(limit float64) float64 {
	if q == None || limit == 0 {
		return limit
	}
	return numeric.NormalTail(1)
}

// Deviation returns that of the normal weight that stands in for a weight.
func (q Inequality) Deviation(weight dist.Dist, limit float64) float64 {
	if limit == 0 { // c is infinite, and a posed limit of 0 rules out any spread just as well
		return q.Spread(weight)
	}
	return q.Factor(limit) * q.Spread(weight)
}

// Factor returns c, which falls from +Inf at the limit 0 to 0 at the limit 1.
func (q Inequality) Factor(limit float64) float64 {
	if q == Hoeffding {
		return math.Sqrt(math.Abs(math.Log(limit)) / 2)
	}
	return math.Sqrt((1 - limit) / math.Abs(limit)) // −0 is a limit of 0 too
}

// Weight returns what stands in for a weight. It cuts the deviation off at most, since a tiny limit
// would take that beyond the numbers that the solvers can handle.
func (q Inequality) Weight(weight dist.Dist, limit, most float64) dist.Dist {
	if q == None {
		return weight
	}
	deviation := min(q.Deviation(weight, limit), most)
	return dist.Normal{Mean: weight.Moments().Mean, SD: deviation}.Simplest()
}

// TooWide returns a deviation with which no independent weight is allowed in a capacity.
func TooWide(capacity float64) float64 { return 2*capacity + 1 }

// Ceiling returns the inequality's bound on the probability that a total exceeds the capacity.
// squares is the total's variance for Chebyshev, and the sum of the squared ranges for Hoeffding.
func (q Inequality) Ceiling(mean, squares, capacity float64) float64 {
	room := capacity - mean
	switch {
	case squares == 0 && numeric.Fits(mean, capacity):
		return 0
	case room <= 0:
		return 1
	case q == Hoeffding:
		return math.Exp(-2 * room * room / squares)
	}
	return squares / (squares + room*room)
}

// Total adds up what an inequality needs to know of independent weights.
type Total struct{ mean, squares numeric.Sum }

// Add adds so many copies of a weight.
func (t *Total) Add(q Inequality, weight dist.Dist, count int) {
	if count == 0 {
		return
	}
	spread := q.Spread(weight)
	t.mean.Add(float64(count) * weight.Moments().Mean)
	t.squares.Add(float64(count) * spread * spread)
}

// Ceiling is Inequality.Ceiling for the total.
func (t *Total) Ceiling(q Inequality, capacity float64) float64 {
	return q.Ceiling(t.mean.Value(), t.squares.Value(), capacity)
}
