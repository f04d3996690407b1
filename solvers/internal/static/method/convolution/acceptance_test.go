package convolution

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// A walk that kept the worse loads would still meet the optimum of a small problem by chance, so
// this test looks at each move. A loss of k temperatures is kept with the probability exp(−k).
func TestAnnealingKeepsGainsAndRefusesLargeLosses(t *testing.T) {
	const implausibleLoss = 30 // temperatures
	rng := rand.New(rand.NewPCG(6, 13))
	gains := 0
	for range soak.Rounds(5) {
		p := randomProblem(rng, 30, func() dist.Dist { return listed(rng, 1) })
		p.Objective = objective.Recourse{Cost: 5, Penalty: 9}
		c := newWalk(p, p.closeGrid(annealingConvolution), 0, temperatures[0])
		for range 5 {
			c.chooseCore()
			for move := range movesPerCore {
				before := c.worth
				c.floor, c.found = before, nil // so the move's load is remembered only if it gains
				c.move(move == 0)
				if len(c.found) > 0 {
					gains++
					if c.worth != c.found[0].worth {
						t.Fatalf("a move from %v to %v was refused", before, c.found[0].worth)
					}
				}
				if before-c.worth > implausibleLoss*c.temperature*math.Abs(before) {
					t.Fatalf("a move from %v to %v was kept", before, c.worth)
				}
			}
		}
	}
	if gains == 0 {
		t.Error("no move gained")
	}
}
