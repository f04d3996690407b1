package adaptive_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/dist"
)

func Example() {
	ctx := context.Background()
	policy, err := adaptive.Solve(ctx, adaptive.Problem{Capacity: 20, Items: []adaptive.Item{
		{UnitValue: 2, Weight: dist.Geometric{P: 0.8}},
		{UnitValue: 3, Weight: dist.Geometric{P: 0.6}},
		{UnitValue: 4, Weight: dist.Geometric{P: 0.4}},
	}}, adaptive.Optimal)
	if err != nil {
		log.Fatal(err)
	}
	d, err := policy.Decide(ctx, adaptive.State{Remaining: 3, Held: 60})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("worth %.2f; with 3 left and 60 held, insert item %d for %.2f\n", policy.Value, d.Action, d.Value)
	// Output: worth 65.98; with 3 left and 60 held, insert item 0 for 61.95
}
