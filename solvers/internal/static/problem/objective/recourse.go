package objective

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
)

// Recourse is V less the risk: an overflow is paid for.
type Recourse struct {
	Penalty, Cost float64
	linear
}

func (r Recourse) Price() Price                             { return Price{Penalty: r.Penalty, Cost: r.Cost} }
func (Recourse) Limit() (float64, bool)                     { return 0, false }
func (Recourse) Worth(gross, risk float64) float64          { return gross - risk }
func (r Recourse) Overflowed(gross, excess float64) float64 { return gross - r.Penalty - r.Cost*excess }
func (r Recourse) CertainExcess() (price, penalty float64)  { return r.Cost, r.Penalty }
func (Recourse) LogLeastFit(_, _ float64) float64           { return math.Inf(-1) }
func (Recourse) Ceiling(float64) Ceiling                    { return Ceiling{PerValue: 1, PerRisk: 1} }

func (r Recourse) Score(gross float64, t *load.Tails) Score {
	paid := load.Exactly(gross).Plus(t.Over.Times(-r.Penalty)).Plus(t.Excess.Times(-r.Cost))
	return Score{Value: paid}
}

func (Recourse) Touch(gross, risk, _ float64) (slope, merit float64) { return 1, gross - risk }

func (Recourse) BelowAny(float64) float64 { return math.Inf(-1) }
