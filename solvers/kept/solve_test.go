package kept

import (
	"context"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
)

// The budget allows one pass over the lattice, but a search only on a grid of 64 nodes.
func TestACoarseSearchDoesNotLoseToTheGreedyOrder(t *testing.T) {
	var items []Item
	for i := range 400 {
		weight := dist.Empirical{Samples: []float64{float64(1 + i%7), float64(9 + i%11)}}
		items = append(items, Item{Value: float64(5 + i%13), Weight: weight, MaxCount: new(1)})
	}
	in := prepare(2000, items)
	in.budget = 4e7
	policy, err := solver((*instance).solve).on(context.Background(), in)
	if err != nil {
		t.Fatal(err)
	}
	if policy.Value < 0.98*policy.UpperBound {
		t.Errorf("%g of at most %g", policy.Value, policy.UpperBound)
	}
}
