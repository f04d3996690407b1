// Library solves a problem without the skp command.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func main() {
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
	fmt.Println(s.Status, s.Counts, s.Value)
}
