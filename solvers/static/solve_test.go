package static

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
)

func constant(rng *rand.Rand) dist.Dist { return dist.Constant(lawtest.Between(rng, 1, 3)) }

var families = map[string]func(*rand.Rand) dist.Dist{
	"smooth": lawtest.Smooth, "lattice": lawtest.Lattice, "normal": lawtest.Normal, "observed": lawtest.Observed,
	"mixed": lawtest.Any, "constant": constant,
}

// bruteForce returns a value that some vector is sure to reach. It uses no bound but V ≥ the objective.
func bruteForce(ctx context.Context, p Problem, most []int, floor float64) float64 {
	in := must(newInstance(p))
	walk(ctx, most, func(counts []int) {
		if terms, gross := in.gather(counts); gross > floor {
			floor = max(floor, in.score(ctx, terms, gross, load.Quick, finePrecision, floor).Lo)
		}
	})
	return floor
}

// searchFromNothing makes the tree find the optimum by itself, so that a bound which cuts it off cannot hide behind the first answer.
func searchFromNothing(ctx context.Context, p Problem, floor float64) Solution {
	best := newIncumbent(ctx, must(newInstance(p)))
	best.value = load.Exactly(floor)
	return best.solution(newTree(best, Limits{}).search(must(best.boxAbove(ctx, floor))))
}

func TestBranchAndBoundMatchesBruteForce(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng, trials, proven := rand.New(rand.NewPCG(1, uint64(len(name))+uint64(name[0]))), soak.Rounds(400), 0
			if name == "smooth" || name == "mixed" {
				trials /= 2
			}
			for trial := range trials {
				types, supply, capacity := 3, 0, float64(8+rng.IntN(24))/2
				if trial%2 == 0 {
					types, supply, capacity = 7, 2, float64(8+rng.IntN(36))/2
				}
				p := randomProblem(rng, family, types, supply, capacity)
				most := make([]int, types)
				for i, item := range p.Items {
					if most[i] = 3 + int(1.5*p.Capacity.Moments().Mean/item.Weight.Moments().Mean); supply > 0 {
						most[i] = *item.MaxCount
					}
				}
				s := must(Solve(t.Context(), p))
				optimum := bruteForce(t.Context(), p, most, 0.98*s.Value)
				if s.Status == solvers.Optimal {
					proven++
				}
				check := func(how string, s Solution) {
					if s.UpperBound < optimum*(1-1e-9) || s.Status == solvers.Optimal && s.Value+s.Error < optimum*(1-Tolerance) || !s.Feasible {
						t.Fatalf("trial %d, %s: %#v\ngot %+v, but brute force reaches %v", trial, how, p, s, optimum)
					}
				}
				check("in full", s)
				check("in three nodes", must(BranchAndBound(t.Context(), p, Limits{Nodes: 3})))
				if optimum > 0 && (p.Model != Chance || p.MaxOverflowProbability > 0) {
					check("from nothing", searchFromNothing(t.Context(), p, optimum*0.999))
				}
				if rescored := must(Evaluate(t.Context(), p, s.Counts)); !near(rescored.Value, s.Value, Tolerance) {
					t.Fatalf("trial %d: %+v is worth %+v", trial, s, rescored)
				}
			}
			if proven < trials*99/100 {
				t.Errorf("only %d of %d were proven", proven, trials)
			}
		})
	}
}

// These are large enough for the risk bounds, not the listing of vectors, to do the work.
func TestBranchAndBoundMatchesExhaustiveOnLargerBoxes(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(2, uint64(len(name))+uint64(name[0])))
			for trial := range soak.Rounds(8) {
				p := randomProblem(rng, family, 14, 1, 18)
				if name == "observed" || p.Model == Chance && p.MaxOverflowProbability < 1e-3 {
					continue
				}
				want := must(Exhaustive(t.Context(), p, nil))
				if want.Value == 0 {
					continue
				}
				if got := searchFromNothing(t.Context(), p, want.Value*0.9); !near(got.Value, want.Value, Tolerance) || got.Status != want.Status {
					t.Fatalf("trial %d: %#v\ngot %+v, want %+v", trial, p, got, want)
				}
			}
		})
	}
}

func TestNoHeuristicBeatsTheOptimumAndLocalSearchBeatsCoordinate(t *testing.T) {
	rng, wins := rand.New(rand.NewPCG(6, 6)), 0
	for range 30 {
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
		if s.Status != solvers.Limit || s.UpperBound < optimum.Value || s.UpperBound == noBound || name == "gap" && s.UpperBound > s.Value*1.02 {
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
