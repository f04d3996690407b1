package objective

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers/internal/load"
)

// The search relies on these agreements between an objective's methods.
func TestEveryObjectiveAgreesWithItself(t *testing.T) {
	const rounding = 1e-12
	rng := rand.New(rand.NewPCG(1, 1))
	for _, o := range []Objective{Broken{}, Recourse{Penalty: 3, Cost: 2}, NewChance(0.4)} {
		for range 1000 {
			gross, over, excess := 20*rng.Float64(), rng.Float64(), rng.Float64()
			risk := o.Price().Penalty*over + o.Price().Cost*excess
			worth := o.Worth(gross, risk)
			score := o.Score(gross, &load.Tails{Fit: load.Exactly(1 - over), Over: load.Exactly(over), Excess: load.Exactly(excess)})
			if math.IsInf(worth, -1) {
				if score.Feasibility != Infeasible {
					t.Fatalf("%#v: an infeasible load scores %+v", o, score)
				}
				continue
			}
			if math.Abs(score.Proven()-worth)+math.Abs(o.FromMerit(o.Merit(worth))-worth) > rounding {
				t.Fatalf("%#v: worth %v, but score %+v and merit %v", o, worth, score, o.Merit(worth))
			}
			height := func(slope float64) float64 {
				c := o.Ceiling(slope)
				return c.Const + c.PerValue*gross - c.PerRisk*risk
			}
			if slope := math.Exp(4 * rng.NormFloat64()); height(slope) < o.Merit(worth)-rounding {
				t.Fatalf("%#v: the ceiling of slope %v is below the merit at %v, %v", o, slope, gross, risk)
			}
			if slope, merit := o.Touch(gross, risk, worth/2); math.Abs(height(slope)-o.Merit(worth))+math.Abs(merit-o.Merit(worth)) > rounding {
				t.Fatalf("%#v: the ceiling does not touch at %v, %v", o, gross, risk)
			}
			if math.Log(1-over) < o.LogLeastFit(gross, worth)-rounding {
				t.Fatalf("%#v: a load worth %v fits less often than it must", o, worth)
			}
		}
	}
}
