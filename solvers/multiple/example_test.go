package multiple_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// Two whole days and a half day of operations, each of which may run over one time in ten.
func ExampleSolve() {
	p := multiple.Problem{
		Model: static.Chance,
		Knapsacks: []multiple.Knapsack{
			{Capacity: 480, Count: new(2), MaxOverflowProbability: 0.1},
			{Capacity: 240, MaxOverflowProbability: 0.1},
		},
		Items: []multiple.Item{
			{Value: 21, Weight: dist.Normal{Mean: 170, SD: 30}, MaxCount: new(4)},
			{Value: 10, Weight: dist.Normal{Mean: 90, SD: 15}, MaxCount: new(5)},
			{Value: 4, Weight: dist.Normal{Mean: 45, SD: 10}, MaxCount: new(6)},
		},
	}
	s, err := multiple.Solve(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, worth %g, with %v in all\n", s.Status, s.Value, s.Plan.Counts(len(p.Items)))
	// Output: optimal, worth 112, with [4 2 2] in all
}
