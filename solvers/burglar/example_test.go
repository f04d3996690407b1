package burglar_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
)

// One turn of the dice game Pig.
func Example() {
	roll := burglar.Item{Success: 5.0 / 6, Value: dist.Empirical{Samples: []float64{2, 3, 4, 5, 6}}}
	policy, err := burglar.Solve(context.Background(), burglar.Problem{Items: []burglar.Item{roll}}, burglar.Optimal)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.9f points; stop at 20: %v\n", policy.Value, policy.Action(20) == burglar.Stop)
	// Output: 8.141794894 points; stop at 20: true
}
