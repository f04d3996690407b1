package objective

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
)

// Broken is V·P(S ≤ w): an overflow loses everything. Its merit is the square root of that.
// No value may be negative.
type Broken struct{}

// leastReturn is the smallest return that is told from none. A search needs a positive floor to have a finite box.
const leastReturn = 1e-300

func (Broken) Price() Price                             { return Price{Penalty: 1} }
func (Broken) Limit() (float64, bool)                   { return 0, false }
func (Broken) Worth(gross, risk float64) float64        { return gross * (1 - risk) }
func (Broken) Overflowed(_, _ float64) float64          { return 0 }
func (Broken) CertainExcess() (price, penalty float64)  { return math.Inf(1), 0 }
func (Broken) Floor(best float64) float64               { return max(best, leastReturn) }
func (Broken) LogLeastFit(gross, floor float64) float64 { return math.Log(floor) - math.Log(gross) }
func (Broken) Merit(objective float64) float64          { return math.Sqrt(objective) }
func (Broken) FromMerit(merit float64) float64          { return merit * merit }

// Ceiling uses √(V·P) ≤ (slope·V + P/slope)/2: a geometric mean is at most the arithmetic one.
func (Broken) Ceiling(slope float64) Ceiling {
	const roundUp = 1 + 1e-15 // P = 1 − risk cancels when the risk is near 1
	return Ceiling{Const: 0.5 / slope * roundUp, PerValue: slope / 2, PerRisk: 0.5 / slope}
}

// Touch cuts off a point below the floor by the tangent to the floor's curve.
func (Broken) Touch(gross, risk, floor float64) (slope, merit float64) {
	raised := max(gross, floor)
	fit := max(1-risk, floor/raised)
	slope = math.Sqrt(fit / raised)
	return slope, (slope*gross + (1-risk)/slope) / 2
}

func (Broken) Score(gross float64, t *load.Tails) Score { return Score{Value: t.Fit.Times(gross)} }

func (Broken) BelowAny(float64) float64 { return -1 }
