package markov

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// lookAhead returns the thresholds at which one last item stops paying.
func (c *chain) lookAhead() (acceptBelow, continueBelow []float64) {
	for i := range c.items {
		acceptBelow = append(acceptBelow, c.items[i].Critical())
	}
	for _, row := range c.transition {
		pays := func(held float64) bool {
			gain := -c.observe
			for j, prob := range row {
				gain += prob * c.items[j].Failure * max(acceptBelow[j]-held, 0)
			}
			return gain > 0
		}
		if continueBelow = append(continueBelow, 0); pays(0) {
			continueBelow[len(continueBelow)-1] = numeric.Bisect(0, slices.Max(acceptBelow), pays)
		}
	}
	return acceptBelow, continueBelow
}

// follow evaluates fixed thresholds. The values jump there, so gains with a density see each
// node's average over its cell, while atoms see the node itself.
func (p *Policy) follow(ctx context.Context, g renewal.Grid, attempts []renewal.Attempt) (*surpluses, error) {
	n := len(p.items)
	point, average := newSurpluses(n, g), newSurpluses(n, g)
	atPoint, onAverage := newNode(p.chain), newNode(p.chain)
	acceptBelow := p.AcceptBelow()
	indicator := func(held, threshold float64) float64 {
		if renewal.Below(held, threshold) {
			return 1
		}
		return 0
	}
	for j := g.Last; j >= 0; j-- {
		if j%64 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for i := range attempts {
			a, seen := &attempts[i], average
			if a.Atomic {
				seen = point
			}
			beyond := a.Beyond(j, seen.after[i])
			accept, see := indicator(g.Held(j), acceptBelow[i]), indicator(g.Held(j), p.ContinueBelow[i])
			atPoint.choose(i, accept*beyond, accept*a.Stay, see)
			accept, see = g.Share(j, acceptBelow[i]), g.Share(j, p.ContinueBelow[i])
			onAverage.choose(i, accept*beyond, accept*a.Stay, see)
		}
		atPoint.solve()
		onAverage.solve()
		point.store(j, atPoint)
		average.store(j, onAverage)
	}
	return point, nil
}
