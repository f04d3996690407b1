package markov_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/markov"
)

// The example of §5.4.
func Example() {
	policy, err := markov.Solve(context.Background(), markov.Problem{
		Items: []markov.Item{
			{Success: 0.4, Value: dist.Exponential{Mean: 3}},
			{Success: 0.5, Value: dist.Exponential{Mean: 4}},
			{Success: 0.6, Value: dist.Exponential{Mean: 6}},
		},
		Transition: [][]float64{{0.5, 0.25, 0.25}, {0.25, 0.5, 0.25}, {0.25, 0.25, 0.5}},
	}, markov.Optimal)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", policy.AcceptBelow())
	// Output: [2.34 4.21 9.00]
}
