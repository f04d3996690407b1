package method_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// The weights are on a lattice, where a copula is evaluated quickly and almost exactly.
func TestTheCopulaSearchMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 1))
	rounds, settled := soak.Rounds(24), 0
	for round := range rounds {
		d := randomInstance(rng, lawtest.Lattice, 6, 1, float64(8+rng.IntN(16))/2)
		for i, supply := range d.Rules.Supply {
			d.Rules.Supply[i] = min(supply, 1)
		}
		if d.Risk.Capacity().Variance > 0 {
			rounds--
			continue
		}
		d.Risk = risk.NewCopula(d.weights, []float64{0.1, 0.5, 0.9, 1}[round%4], d.capacity)
		if rng.IntN(2) == 0 {
			d.addRules(rng)
		}
		optimum := bruteForce(t.Context(), d.Instance, math.Inf(-1))
		full := solve(t, d, method.All(), engine.Request{})
		checkResult(t, "in full", d, full, optimum)
		alone := method.Only("factor")
		checkResult(t, "in two nodes", d, solve(t, d, alone, engine.Request{Nodes: 2}), optimum)
		if !math.IsInf(optimum, -1) {
			checkResult(t, "from just below", d, solve(t, d, alone, justBelow(optimum, 0.001)), optimum)
		}
		if full.Status != solvers.Limit {
			settled++
		}
	}
	if rounds == 0 || settled < rounds*3/4 {
		t.Errorf("only %d of %d were settled", settled, rounds)
	}
}
