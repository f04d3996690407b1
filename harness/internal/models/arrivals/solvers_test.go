package arrivals

import (
	"context"
	"testing"

	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

func TestAStoppedRunGivesUpOnASlowFluidBound(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	gamma := dist.Gamma{Shape: 2.5, Scale: 1}
	item := arrivals.Item{Arrival: []float64{1.0 / arrivals.MaxItems}, Weight: gamma, Value: gamma}
	p := &arrivals.Problem{Capacity: 20, Periods: 100, Items: []arrivals.Item{item}}
	if promptFluidBound(stopped, p) == nil {
		t.Error("one type has no bound")
	}
	for len(p.Items) < arrivals.MaxItems { // their bound takes about 1e9 tails
		p.Items = append(p.Items, item)
	}
	if bound := promptFluidBound(stopped, p); bound != nil {
		t.Errorf("the run went on until it had the bound %g", *bound)
	}
}
