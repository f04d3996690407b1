package method_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// tiedScenarios draws small whole weights, so that many totals equal the capacity exactly. It has
// equal rows, items that weigh nothing or never fit, and values that are 0 or negative.
func tiedScenarios(rng *rand.Rand, valueScale float64) drawn {
	items, rows := 1+rng.IntN(9), 1+rng.IntN(12)
	columns, values := make([][]float64, items), make([]float64, items)
	d := drawn{capacity: dist.Constant(float64(1 + rng.IntN(2*items)))}
	for i := range columns {
		size := []float64{0, 1, 1, 1, 1, 1, 2, 1e9}[rng.IntN(8)]
		for r := range rows {
			weight := size * float64(rng.IntN(5))
			if r%3 == 2 {
				weight = columns[i][0]
			}
			columns[i] = append(columns[i], weight)
		}
		values[i] = valueScale * []float64{-1, 0, 1, 1, 1, 1}[rng.IntN(6)] * (1 + rng.Float64())
		d.weights = append(d.weights, dist.Empirical{Samples: columns[i]})
	}
	level := []float64{0, 1e-300, 1 / float64(rows+1), 0.25, 0.5, 1 - 1e-6}[rng.IntN(6)]
	single := &rules.Rules{Supply: slices.Repeat([]int{1}, items)}
	d.Instance = problem.New(values, objective.NewChance(level), risk.NewJoint(columns, d.capacity), single)
	return d
}

func TestTheBoundsOnRowsHoldWithTiesAndExtremeValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 7))
	scales := []float64{1, 1e-9, 1e15, 1e-162, 2e-162, 1e152}
	for round := range soak.Rounds(300) {
		d := tiedScenarios(rng, scales[round%len(scales)])
		if d.Types() > 4 && rng.IntN(3) == 0 {
			d.addRules(rng)
		}
		optimum := bestOfAllSets(d)
		for _, prover := range []string{"semidefinite", "hindsight"} {
			for _, nodes := range []int{4, 0} {
				request := engine.Request{}
				if optimum > 0 && rng.IntN(2) == 0 {
					request = justBelow(optimum, 0.001)
				}
				request.Nodes = nodes
				r := solve(t, d, method.Only(prover), request)
				tooLow := r.UpperBound < optimum-1e-12*math.Abs(optimum)
				if tooLow || nodes == 0 && r.Status == solvers.Limit {
					t.Errorf("round %d, %s: the optimum is %v, got %+v", round, prover, optimum, r)
				}
			}
		}
	}
}
