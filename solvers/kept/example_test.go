package kept_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/kept"
)

// The first item's weight shows which of the others to insert, so no fixed order is as good.
func ExampleSolve() {
	p := kept.Problem{Capacity: 10, Items: []kept.Item{
		{Value: 4, Weight: dist.Empirical{Samples: []float64{2, 6}}, MaxCount: new(1)},
		{Value: 5, Weight: dist.Constant(8), MaxCount: new(1)},
		{Value: 3, Weight: dist.Constant(4), MaxCount: new(1)},
	}}
	ctx := context.Background()
	best, err := kept.Solve(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	fixed, err := kept.BestOrder(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	next, err := best.Decide(ctx, kept.State{Room: 4, Left: []int{0, 1, 1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("adaptive %.2f, fixed %.2f\n", best.Value, fixed.Value)
	fmt.Println("first index", best.First, "and with a room of 4, index", next.Item)
	// Output:
	// adaptive 8.00, fixed 7.00
	// first index 0 and with a room of 4, index 2
}
