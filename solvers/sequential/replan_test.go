package sequential_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
)

// With certain weights nothing is learnt, so replanning earns the optimum.
func TestReplanCountsTheLastUnitOfCapacity(t *testing.T) {
	expect := func(want float64, p sequential.Problem) {
		t.Helper()
		for _, p.Reveal = range []sequential.Reveal{sequential.After, sequential.Before} {
			policy, err := sequential.Replan(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			played := bruteForce(p, policy.Take, 0, 0)
			if math.Abs(played-want) > 1e-6 || math.Abs(policy.Value-want) > policy.Error+1e-6 {
				t.Errorf("%+v: claims %v ± %v and earns %v, want %v", p, policy.Value, policy.Error, played, want)
			}
		}
	}
	p := sequential.Problem{Capacity: 480, OverflowCost: 4, OverflowPenalty: 1000}
	for first, want := range map[float64]float64{239: 500, 240: 500, 241: 300, 240.0001: 300} {
		p.Items = []sequential.Item{
			{Value: 300, Weight: dist.Constant(first)}, {Value: 200, Weight: dist.Constant(240)},
		}
		expect(want, p)
	}
	rng := rand.New(rand.NewPCG(6, 6))
	for round := range soak.Rounds(10) {
		p.Items = nil
		for range 5 {
			weight := 157 + 6*rng.Float64()
			if round%2 == 0 {
				weight = math.Round(weight)
			}
			p.Items = append(p.Items, sequential.Item{Value: 100 + 50*rng.Float64(), Weight: dist.Constant(weight)})
		}
		expect(bruteForce(p, nil, 0, 0), p)
	}
}
