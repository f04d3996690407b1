package multiple_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// The fewest days for a waiting list of operations, if each day may run over one time in ten.
func ExamplePack() {
	p := multiple.Packing{
		Capacity:               480,
		MaxOverflowProbability: 0.1,
		Items: []multiple.PackedItem{
			{Weight: dist.Normal{Mean: 170, SD: 30}, Count: new(4)},
			{Weight: dist.Normal{Mean: 90, SD: 15}, Count: new(5)},
			{Weight: dist.Normal{Mean: 45, SD: 10}, Count: new(6)},
		},
	}
	packed, err := multiple.Pack(context.Background(), p, static.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %d days, and at least %d\n", packed.Status, packed.Knapsacks, packed.LowerBound)
	// Output: optimal: 4 days, and at least 4
}
