package adaptive

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sim"
)

func fallbackFor(t *testing.T, p Problem) outcome {
	policy := &Policy{kinds: must(byRate(t.Context(), p.Items))}
	return policy.fallback(State{Remaining: p.Capacity})
}

func TestTheFallbackBracketsItsOwnValueAndTheOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 4))
	for round := range soak.Rounds(40) {
		p := observedTicks(rng, 1+rng.IntN(3), 1+rng.IntN(4), 6, float64(rng.IntN(70)))
		for i := range p.Items {
			item := &p.Items[i]
			for j := range item.Weight.(dist.Empirical).Samples {
				item.Weight.(dist.Empirical).Samples[j]++
			}
			if rng.IntN(2) == 0 {
				item.Value = nil
				item.UnitValue = float64(1+rng.IntN(4)) / 4
			}
		}
		got := fallbackFor(t, p)
		own := must(Follow(t.Context(), p, got.policy.bands))
		optimum := must(Solve(t.Context(), p, Optimal))
		if got.value > own.Value+own.Error || got.value+got.err < optimum.Value-optimum.Error {
			t.Errorf("round %d: got %v to %v; the policy is worth %v and the optimum %v", round, got.value, got.value+got.err, own.Value, optimum.Value)
		}
	}
}

func TestTheFallbackEarnsItsValueOnDensities(t *testing.T) {
	for _, items := range [][]Item{
		{{Weight: dist.Gamma{Shape: 0.3, Scale: 3}, UnitValue: 2}, {Weight: dist.Uniform{Min: 0, Max: 1}, UnitValue: 1}},
		{{Weight: dist.LogNormal{Mu: 0, Sigma: 1.5}, Value: dist.Exponential{Mean: 3}}},
		{{Weight: dist.Discrete{Values: []float64{0, 1, 500}, Probs: []float64{0.5, 0.499, 0.001}}, Value: dist.Constant(1)}},
	} {
		for _, capacity := range []float64{3, 100, 700} {
			got := fallbackFor(t, Problem{capacity, items})
			played := must(got.policy.simulate(t.Context(), sim.Options{Samples: 2000, Seed: 1}))
			noise := played.High - played.Low
			if got.value <= 0 || got.value > played.Mean+noise || got.value+got.err < played.Mean-noise {
				t.Errorf("%v in %v: got %v to %v, simulated %v", items, capacity, got.value, got.value+got.err, played.Mean)
			}
		}
	}
}

func TestTheQuickBoundIsNotBelowTheClosedForm(t *testing.T) {
	for _, capacity := range []float64{1e-3, 0.5, 7, 100, 1e4, 1e9} {
		got := fallbackFor(t, exponentials(capacity, 1, 1))
		want := capacity - math.Log1p(capacity)
		if got.value > want || got.value+got.err < want {
			t.Errorf("capacity %v: got %v to %v, want %v", capacity, got.value, got.value+got.err, want)
		}
	}
}

func TestASearchCutShortGivesAUsablePolicy(t *testing.T) {
	p := manyObserved(300, 2)
	policy := must(Solve(endAfter(50), p, Optimal))
	if policy.Status != solvers.Limit || policy.Error > 0.005*policy.Value || policy.First == Stop {
		t.Fatalf("got %+v", policy)
	}
	played := must(policy.Simulate(t.Context(), sim.Options{Samples: 2000, Seed: 1}))
	if played.High < policy.Value || played.Low > policy.Value+policy.Error {
		t.Errorf("simulated %+v, want %v to %v", played, policy.Value, policy.Value+policy.Error)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	decision := must(policy.Decide(ended, State{Remaining: 0.5, Held: 400}))
	if decision.Action != Stop || decision.Value != 400 {
		t.Errorf("got %+v with the knapsack nearly full", decision)
	}
}

func TestAProblemTooLargeToSweepGetsABoundedAnswer(t *testing.T) {
	const capacity = 1e12
	got := must(Solve(t.Context(), Problem{capacity, []Item{{Weight: dist.Uniform{Min: 1, Max: 3}, Value: dist.Constant(4)}}}, Optimal))
	// By the renewal theorem, all but a few of capacity/2 items fit.
	if math.Abs(got.Value-2*capacity) > got.Error || got.Error > 1e-6*got.Value {
		t.Errorf("got %v ± %v", got.Value, got.Error)
	}
}

func TestTheQuickBoundCountsAWeightThatFitsByRounding(t *testing.T) {
	got := fallbackFor(t, Problem{0.3, []Item{{Weight: dist.Constant(math.Nextafter(0.3, 1)), UnitValue: 10}}})
	if got.value+got.err < 3 {
		t.Errorf("got the bound %v, below the optimum of 3", got.value+got.err)
	}
}
