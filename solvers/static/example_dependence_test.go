package static_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// The first two items overrun on the same day, so a plan with both overflows on one day in four.
func ExampleProblem_Independent() {
	p := static.Problem{
		Model:                  static.Chance,
		MaxOverflowProbability: 0.25,
		Capacity:               dist.Constant(10),
		Items:                  []static.Item{{Value: 5}, {Value: 5}, {Value: 3}},
		Scenarios:              [][]float64{{3, 3, 5}, {3, 3, 5}, {3, 3, 5}, {6, 6, 5}},
	}
	best, err := static.Solve(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	claimed, err := static.Evaluate(context.Background(), p.Independent(), best.Counts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v overflows with probability %.4f, where independence claims %.4f\n", best.Counts, best.OverflowProbability, claimed.OverflowProbability)
	// Output: [1 1 0] overflows with probability 0.2500, where independence claims 0.0625
}
