// Package objective says what each static model maximises, in terms of a load's gross value V and its risk
//
//	Penalty·P(S > w) + Cost·E[(S − w)⁺].
//
// It is one of the three parts of a static problem, beside risk and rules.
package objective

import "github.com/stochknap/skp/solvers/internal/load"

// Objective is one model's objective. It never falls as V rises, never rises with the risk, and is
// at most V.
type Objective interface {
	// Price returns what counts as risk.
	Price() Price
	// Limit returns the most risk that a load may have, if the model has such a constraint.
	// The objective of a load that meets it is then V itself.
	Limit() (level float64, limited bool)

	// Score returns what the tails prove of a load.
	Score(gross float64, tails *load.Tails) Score
	// Worth returns the objective at a given risk, or −∞ if that is over the limit.
	Worth(gross, risk float64) float64
	// Overflowed returns the result of one run whose load overflows by the given excess.
	Overflowed(gross, excess float64) float64
	// CertainExcess returns the cost of a certain overflow: for each unit, which is +∞ if that loses everything, and once.
	CertainExcess() (price, penalty float64)

	// BelowAny returns a number below the objective of every feasible load with at least this V.
	BelowAny(leastGross float64) float64
	// Floor returns the objective below which no load matters to a search whose best is the given one.
	Floor(best float64) float64
	// LogLeastFit returns the least ln P(S ≤ w) with which a load of at most this V is worth the floor; −∞ if any will do.
	LogLeastFit(gross, floor float64) float64

	// Merit maps the objective, without changing its order, to a scale on which it is concave in V and the risk.
	Merit(objective float64) float64
	// FromMerit is the inverse of Merit.
	FromMerit(merit float64) float64
	// Ceiling returns a plane that is nowhere below the merit. Any positive slope chooses one.
	Ceiling(slope float64) Ceiling
	// Touch returns the slope of the ceiling that best cuts off a point, and that ceiling's height there.
	Touch(gross, risk, floor float64) (slope, merit float64)
}

// Price weighs the two parts of the risk.
type Price struct{ Penalty, Cost float64 }

// Ceiling is the plane Const + PerValue·V − PerRisk·risk.
type Ceiling struct{ Const, PerValue, PerRisk float64 }

// MustFit reports whether a load is feasible only if it fits for certain.
func MustFit(o Objective) bool {
	level, limited := o.Limit()
	return limited && level == 0
}

// linear has the methods of an objective that is its own merit.
type linear struct{}

func (linear) Floor(best float64) float64      { return best }
func (linear) Merit(objective float64) float64 { return objective }
func (linear) FromMerit(merit float64) float64 { return merit }
