// File solves a problem file of any model, shows its progress, and prints the answer as JSON.
// Try: go run ./examples/file FILE
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"
	"time"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give one problem file")
	}
	p, err := harness.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	answer, err := p.Solve(context.Background(), harness.Options{
		TimeLimit: 10 * time.Second,
		Progress:  func(now solvers.Progress) { log.Printf("best %g, at most %g", now.Value, now.UpperBound) },
	})
	if err != nil {
		log.Fatal(err)
	}
	err = json.NewEncoder(os.Stdout).Encode(answer)
	if err != nil {
		log.Fatal(err)
	}
}
