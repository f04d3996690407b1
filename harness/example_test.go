package harness_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

func ExampleLoad() {
	p, err := harness.Load("testdata/cargo.toml")
	if err != nil {
		log.Fatal(err)
	}
	answer, err := p.Solve(context.Background(), harness.Options{
		Progress: func(now solvers.Progress) { log.Printf("best %g, at most %g", now.Value, now.UpperBound) },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Status, answer.Value, p.ItemNames(), answer.Solution.(static.Solution).Counts)
	// Output: optimal 14 [crate barrel] [2 1]
}

func ExampleWrap() {
	p, err := harness.Wrap(burglar.Problem{Items: []burglar.Item{{Success: 0.75, Value: dist.Constant(2)}}})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := p.Solve(context.Background(), harness.Options{Solver: "look-ahead"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f, stopping at %.4g\n", answer.Value, answer.Solution.(*burglar.Policy).StopAt())
	// Output: 2.531, stopping at 6
}

func ExampleProblem_Evaluate() {
	p, err := harness.Load("testdata/cargo.toml")
	if err != nil {
		log.Fatal(err)
	}
	answer, err := p.Evaluate(context.Background(), harness.Decision{Counts: []int{3, 0}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	text, err := json.Marshal(answer)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(text))
	// Output: {"model":"static-broken","status":"heuristic","value":12,"accuracy":0,"counts":[3,0],"overflow_probability":0,"overflow_accuracy":0,"total_weight":{"mean":9,"sd":0,"quantiles":[{"level":0.05,"value":9,"accuracy":0},{"level":0.5,"value":9,"accuracy":0},{"level":0.95,"value":9,"accuracy":0},{"level":0.99,"value":9,"accuracy":0}],"expected_overrun":0,"overrun_accuracy":0},"names":["crate","barrel"]}
}
