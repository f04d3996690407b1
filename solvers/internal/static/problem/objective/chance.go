package objective

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
)

// LevelSlack lets an overflow probability equal to the limit count as feasible despite rounding.
const LevelSlack = 1e-9

// Chance is V, subject to P(S > w) ≤ level.
type Chance struct {
	level float64
	linear
}

// NewChance returns the objective with the given limit on the overflow probability.
func NewChance(limit float64) Chance { return Chance{level: limit * (1 + LevelSlack)} }

func (Chance) Price() Price                        { return Price{Penalty: 1} }
func (c Chance) Limit() (float64, bool)            { return c.level, true }
func (Chance) Overflowed(gross, _ float64) float64 { return gross }
func (c Chance) LogLeastFit(_, _ float64) float64  { return math.Log1p(-min(c.level, 1)) }
func (Chance) Ceiling(float64) Ceiling             { return Ceiling{PerValue: 1} }

func (c Chance) Score(gross float64, t *load.Tails) Score {
	score := Score{Value: load.Exactly(gross), Feasibility: Infeasible}
	switch {
	case t.Over.Hi <= c.level && (c.level > 0 || t.Certain): // a probability can be 0 by underflow
		score.Feasibility = Feasible
	case t.Over.Lo <= c.level && c.level > 0:
		score.Feasibility = Undecided
	}
	return score
}

func (c Chance) Worth(gross, risk float64) float64 {
	if risk > c.level {
		return math.Inf(-1)
	}
	return gross
}

func (c Chance) CertainExcess() (price, penalty float64) {
	if c.level >= 1 {
		return 0, 0
	}
	return math.Inf(1), 0
}

// Touch accepts a point on the limit, where the linear program puts it, despite rounding.
func (c Chance) Touch(gross, risk, _ float64) (slope, merit float64) {
	return 1, c.Worth(gross, risk/(1+LevelSlack))
}

func (Chance) BelowAny(leastGross float64) float64 {
	const sumRounding = 1e-6 // far more than another order of adding could change
	return min(leastGross, 0)*(1+sumRounding) - 0.5
}
