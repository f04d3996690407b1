package multiple_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// meetsInequality judges the uniform weights that a bit mask selects by the inequality itself.
func meetsInequality(p multiple.Problem, k multiple.Knapsack, mask int) bool {
	var mean, squares float64
	for i, item := range p.Items {
		if u := item.Weight.(dist.Uniform); mask>>i&1 == 1 {
			mean += (u.Min + u.Max) / 2
			squares += (u.Max - u.Min) * (u.Max - u.Min)
		}
	}
	factor := (1 - k.MaxOverflowProbability) / k.MaxOverflowProbability / 12
	if p.Guarantee == static.Hoeffding {
		factor = -math.Log(k.MaxOverflowProbability) / 2
	}
	return mask == 0 || mean+math.Sqrt(factor*squares) <= k.Capacity
}

func TestGuaranteesAgreeWithBruteForce(t *testing.T) {
	const items, all = 6, 1<<6 - 1
	rng := rand.New(rand.NewPCG(23, 2))
	limits := []float64{0, 1e-200, 0.02, 0.1, 0.3, 0.6, 1}
	for round := range 60 {
		p := multiple.Problem{Model: static.Chance, Guarantee: static.Chebyshev + static.Guarantee(round%2)}
		for range 2 {
			p.Knapsacks = append(p.Knapsacks, multiple.Knapsack{
				Capacity: 15 + 15*rng.Float64(), MaxOverflowProbability: limits[rng.IntN(len(limits))],
			})
		}
		first := p.Knapsacks[0]
		packing := multiple.Packing{
			Capacity: first.Capacity, MaxOverflowProbability: first.MaxOverflowProbability, Guarantee: p.Guarantee,
		}
		for range items {
			lo := 1 + 7*rng.Float64()
			weight := dist.Uniform{Min: lo, Max: lo + 5*rng.Float64()}
			p.Items = append(p.Items, multiple.Item{Value: float64(1 + rng.IntN(9)), Weight: weight, MaxCount: new(1)})
			packing.Items = append(packing.Items, multiple.PackedItem{Weight: weight})
		}

		best := 0.0
		var fewest [all + 1]int // by set of items; above items if there is no packing
		for set := 1; set <= all; set++ {
			fewest[set] = items + 1
			value := 0.0
			for i, item := range p.Items {
				value += float64(set>>i&1) * item.Value
			}
			for part := range set + 1 {
				if part&set != part || !meetsInequality(p, first, part) {
					continue
				}
				if meetsInequality(p, p.Knapsacks[1], set^part) {
					best = max(best, value)
				}
				fewest[set] = min(fewest[set], fewest[set^part]+1)
			}
		}

		s, err := multiple.Solve(t.Context(), p)
		if err != nil || s.Status != solvers.Optimal || s.Value != best {
			t.Fatalf("round %d: want %v, got %+v, %v", round, best, s, err)
		}
		quick, err := multiple.FirstFit(t.Context(), p)
		if err != nil || !quick.Feasible || quick.Value > best || (quick.Value == 0) != (best == 0) {
			t.Errorf("round %d: the optimum is %v, and first fit gives %+v, %v", round, best, quick, err)
		}
		for n, l := range s.Plan {
			want, err := static.Evaluate(t.Context(), p.Static(l.Knapsack), l.Counts)
			got := s.Loads[n]
			if err != nil || !want.Feasible || math.Abs(got.OverflowCeiling-want.OverflowCeiling) > 1e-12 ||
				math.Abs(got.OverflowProbability-want.OverflowProbability) > 1e-6 {
				t.Errorf("round %d: want %+v, got %+v, %v", round, want, got, err)
			}
		}
		packed, err := multiple.Pack(t.Context(), packing, static.Limits{})
		if err != nil || packed.Knapsacks != fewest[all]%(items+1) ||
			(packed.Status == solvers.Infeasible) != (fewest[all] > items) {
			t.Errorf("round %d: want %d knapsacks, got %+v, %v", round, fewest[all], packed, err)
		}
	}
}
