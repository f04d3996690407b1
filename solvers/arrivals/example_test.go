package arrivals_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

// Ten seats are sold over 50 periods, at a low fare to parties and at a high fare to single people.
func Example() {
	ctx := context.Background()
	problem := arrivals.Problem{Capacity: 10, Periods: 50, Items: []arrivals.Item{
		{Arrival: []float64{0.3}, Weight: dist.Empirical{Samples: []float64{1, 2, 2}}, UnitValue: 100},
		{Arrival: []float64{0.1}, Weight: dist.Constant(1), UnitValue: 250},
	}}
	policy, err := arrivals.Solve(ctx, problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f\n", policy.Status, policy.Value)

	decision, err := policy.Decide(ctx, arrivals.State{Period: 10, Room: 4, Item: 0, Weight: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("take: %v, least value: %.2f\n", decision.Take, decision.LeastValue)
	// Output:
	// optimal: 1681.23
	// take: false, least value: 379.38
}
