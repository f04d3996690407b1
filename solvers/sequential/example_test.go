package sequential_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
)

func Example() {
	p := sequential.Problem{
		Capacity:     10,
		OverflowCost: 3,
		Items: []sequential.Item{
			{Value: 5, Weight: dist.Empirical{Samples: []float64{2, 8}}},
			{Value: 4, Weight: dist.Constant(6)},
		},
	}
	policy, err := sequential.Solve(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, worth %.2f\n", policy.Status, policy.Value)
	fmt.Println("second item after a light first one:", policy.Takes(1, 2, 0))
	fmt.Println("second item after a heavy first one:", policy.Takes(1, 8, 0))
	// Output:
	// optimal, worth 7.00
	// second item after a light first one: true
	// second item after a heavy first one: false
}
