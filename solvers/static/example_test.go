package static_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func Example() {
	s, err := static.Solve(context.Background(), static.Problem{
		Model: static.Recourse, Capacity: dist.Constant(15), OverflowCost: 20, OverflowPenalty: 5,
		Items: []static.Item{
			{Value: 3, Weight: dist.Exponential{Mean: 0.4}},
			{Value: 4, Weight: dist.Exponential{Mean: 0.52}, MaxCount: new(30)},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %v is worth %.4f\n", s.Status, s.Counts, s.Value)
	// Output: optimal: [1 26] is worth 92.6319
}

func ExampleEvaluate() {
	p := static.Problem{Capacity: dist.Constant(100), Items: []static.Item{{Value: 1, Weight: dist.Normal{Mean: 1, SD: 0.1}}}}
	e, err := static.Evaluate(context.Background(), p, []int{91})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2g\n", e.OverflowProbability)
	// Output: 2e-21
}
