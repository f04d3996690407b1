// Custom is skp with one more solver, written in Go. Try: go run ./examples/custom solve FILE --solver fill
package main

import (
	"context"
	"errors"

	"github.com/stochknap/skp/harness"
)

// fill takes the items in order while their mean weights fit in nine tenths of the capacity.
type fill struct{}

func (fill) Solve(_ context.Context, job harness.Job) (harness.Decision, error) {
	if job.Static == nil {
		return harness.Decision{}, errors.New("fill solves only static models")
	}
	room, counts := 0.9*job.Static.Capacity.Moments().Mean, make([]int, len(job.Static.Items))
	for i, item := range job.Static.Items {
		mean := item.Weight.Moments().Mean
		if counts[i] = int(room / mean); item.MaxCount != nil {
			counts[i] = min(counts[i], *item.MaxCount)
		}
		room -= float64(counts[i]) * mean
	}
	return harness.Decision{Counts: counts}, nil
}

func main() { harness.Main(map[string]harness.Solver{"fill": fill{}}) }
