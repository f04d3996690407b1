package static

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
)

func TestNoHeuristicBeatsTheOptimumAndLocalSearchBeatsCoordinate(t *testing.T) {
	rng, wins := rand.New(rand.NewPCG(6, 6)), 0
	for range soak.Rounds(30) {
		p := randomProblem(rng, lawtest.Smooth, 4, 0, 30)
		single, coordinate := must(SingleType(t.Context(), p)), must(Coordinate(t.Context(), p, nil))
		local, optimum := must(LocalSearch(t.Context(), p)), must(Solve(t.Context(), p))
		if chain := []float64{single.Value, coordinate.Value + 1e-5, local.Value + 2e-5, optimum.UpperBound + 3e-5}; !slices.IsSorted(chain) {
			t.Fatalf("%#v: %v should rise", p, chain)
		}
		if local.Value > coordinate.Value*(1+Tolerance) {
			wins++
		}
	}
	if wins == 0 {
		t.Error("local search never beat coordinate")
	}
}

func TestStoppingEarlyKeepsAValidBound(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(1, 3)), lawtest.Smooth, 40, 2, 50)
	p.Model, p.Capacity, p.OverflowCost, p.OverflowPenalty, p.MaxOverflowProbability = Broken, dist.Constant(50), 0, 0, 0
	optimum := must(Solve(t.Context(), p))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, s := range map[string]Solution{
		"context": must(Solve(ended, p)),
		"nodes":   must(BranchAndBound(t.Context(), p, Limits{Nodes: 5})),
		"gap":     must(BranchAndBound(t.Context(), p, Limits{Gap: 0.02})),
	} {
		if s.Status != solvers.Limit || s.UpperBound < optimum.Value || math.IsInf(s.UpperBound, 1) || name == "gap" && s.UpperBound > s.Value*1.02 {
			t.Errorf("%s: got %+v beside the optimum %v", name, s, optimum.Value)
		}
	}
}

func TestIdenticalItemsAreOneType(t *testing.T) {
	p := table22(60)
	items := p.Items
	p.Items = nil
	for i := range 900 {
		item := items[i%3]
		item.MaxCount = new(1)
		p.Items = append(p.Items, item)
	}
	got, want := must(Solve(t.Context(), p)), must(Solve(t.Context(), table22(60)))
	if !near(got.Value, want.Value, Tolerance) || got.Nodes > 2*want.Nodes || slices.Max(got.Counts) != 1 {
		t.Errorf("got %v in %d nodes, want %v in %d", got.Value, got.Nodes, want.Value, want.Nodes)
	}
}

func TestProgressRisesToTheAnswerUnderItsBounds(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(1, 3)), lawtest.Smooth, 40, 2, 50)
	var seen []solvers.Progress
	s := must(Solve(solvers.WithProgress(t.Context(), func(p solvers.Progress) { seen = append(seen, p) }), p))
	for i, p := range seen {
		if p.UpperBound < s.Value-s.Error || i > 0 && p.Value < seen[i-1].Value*(1-Tolerance) {
			t.Errorf("report %d is %+v, and the answer %+v", i, p, s)
		}
	}
	if want := (solvers.Progress{Value: s.Value, UpperBound: s.UpperBound, Nodes: s.Nodes}); len(seen) < 3 || seen[len(seen)-1] != want {
		t.Errorf("got %+v, which should end in %+v", seen, want)
	}
}
