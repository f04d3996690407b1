package forecast_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

// Eight past jobs suggest that ten fit into a day. New jobs leave room for fewer.
func Example() {
	ctx := context.Background()
	minutes := dist.Empirical{Samples: []float64{31, 44, 38, 52, 35, 61, 40, 47}}
	p := static.Problem{
		Model: static.Chance, Capacity: dist.Constant(485), MaxOverflowProbability: 0.05,
		Items: []static.Item{{Value: 1, Weight: minutes}},
	}
	model, err := forecast.Fit(p, nil)
	if err != nil {
		log.Fatal(err)
	}
	calibrated, err := model.Calibrated(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, problem := range []static.Problem{p, calibrated} {
		plan, err := static.Solve(ctx, problem)
		if err != nil {
			log.Fatal(err)
		}
		f, err := model.Forecast(ctx, plan.Counts)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d jobs, within 5%% on new ones: %t\n", plan.Counts[0], f.OverflowProbability <= 0.05)
	}
	// Output:
	// 10 jobs, within 5% on new ones: false
	// 7 jobs, within 5% on new ones: true
}
