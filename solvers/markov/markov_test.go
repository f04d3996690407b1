package markov

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/renewal"
	"github.com/stochknap/skp/solvers/sim"
)

func example54(cost, money float64) Problem {
	return Problem{
		Items: []Item{
			{Success: 0.4, Value: dist.Exponential{Mean: 3 * money}}, {Success: 0.5, Value: dist.Exponential{Mean: 4 * money}}, {Success: 0.6, Value: dist.Exponential{Mean: 6 * money}},
		},
		Transition:  [][]float64{{0.5, 0.25, 0.25}, {0.25, 0.5, 0.25}, {0.25, 0.25, 0.5}},
		ObserveCost: cost * money,
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestIndependentlyComputedValuesInAnyUnit(t *testing.T) {
	for cost, want := range map[float64][]float64{ // values, accept thresholds, continue thresholds
		0:   {1.702428925404232, 2.601588202470581, 4.344437102863908, 2.3394232162087385, 4.2145373808415485, 9, 9, 9, 9},
		0.5: {1.4720761171917187, 2.339459738878399, 4.064028576180443, 2.086898626900191, 4.000224863111225, 9, 4.1284845239333805, 4.1284845239333805, 6.5},
		2.5: {1.2, 2, 3.601044068952624, 2, 4, 9, 0, 0, 0.21052631873258087},
	} {
		for _, money := range []float64{1, 1e-9} {
			p := must(Solve(t.Context(), example54(cost, money), Optimal))
			got := append(append(p.Values, p.AcceptBelow()...), p.ContinueBelow...)
			if floats.Scale(1/money, got); !floats.EqualApprox(got, want, 1e-6) || p.Status != solvers.Optimal {
				t.Errorf("at cost %v: got %v, want %v", cost, got, want)
			}
		}
	}
}

func randomProblem(rng *rand.Rand, trial int) Problem {
	n := 2 + rng.IntN(3)
	p := Problem{ObserveCost: []float64{0, 0.1, 0.6}[trial%3]}
	if trial%2 == 1 {
		p.RejectCost = new([]float64{0, 0.05, 0.3}[rng.IntN(3)])
	}
	for range n {
		row := make([]float64, n)
		for j := range row {
			row[j] = float64(rng.IntN(4))
		}
		row[rng.IntN(n)]++
		floats.Scale(1/floats.Sum(row), row)
		value := []func(*rand.Rand) dist.Dist{lawtest.Smooth, lawtest.Lattice}[trial/6%2](rng)
		p.Items, p.Transition = append(p.Items, Item{Success: lawtest.Between(rng, 0.4, 0.85), Value: value}), append(p.Transition, row)
	}
	return p
}

func TestSimulationThresholdBoundsAndOptimality(t *testing.T) {
	rng, rejecting := rand.New(rand.NewPCG(5, 1)), 0
	const usualRounds = 36
	rounds := soak.Rounds(usualRounds)
	for trial := range rounds {
		p := randomProblem(rng, trial)
		optimum, rule := must(Solve(t.Context(), p, Optimal)), must(Solve(t.Context(), p, LookAhead))
		for _, policy := range []*Policy{optimum, rule} {
			s := must(policy.Simulate(t.Context(), sim.Options{Samples: 100_000, Seed: uint64(trial)}))
			if math.Abs(s.Mean-policy.Value) > 4*s.StdErr || policy.Value > optimum.Value*(1+2e-6) || policy.Status == solvers.Limit {
				t.Errorf("trial %d, %+v: %v ± %v, simulated %v ± %v, optimum %v", trial, p, policy.Value, policy.Error, s.Mean, s.StdErr, optimum.Value)
			}
		}
		if p.RejectCost != nil {
			if p.RejectCost = nil; must(Solve(t.Context(), p, Optimal)).Value < optimum.Value-1e-3 {
				rejecting++
			}
			continue
		}
		top := renewal.StopAt(optimum.items)
		for i, below := range optimum.AcceptBelow() { // Lemmas 13 and 16
			if below < optimum.items[i].Critical()-1e-5 || below > top || optimum.ContinueBelow[i] > top {
				t.Errorf("%+v: type %d has thresholds %v and %v", p, i, below, optimum.ContinueBelow[i])
			}
		}
		if again := must(Follow(t.Context(), p, optimum.AcceptBelow(), optimum.ContinueBelow)); math.Abs(again.Value/optimum.Value-1) > 2e-6 {
			t.Errorf("%+v: the thresholds are worth %v, not %v", p, again.Value, optimum.Value)
		}
	}
	// Rejecting must pay in five of the usual problems, and in the same share of a shorter run.
	if rejecting*usualRounds < 5*min(rounds, usualRounds) {
		t.Errorf("rejecting paid in only %d of %d problems", rejecting, rounds)
	}
}

// If looking and rejecting are free, any type can be had, which is the burglar problem.
func TestFreeRejectionIsTheBurglarProblem(t *testing.T) {
	p := example54(0, 1)
	p.Items[1].Value, p.RejectCost = dist.Exponential{Mean: 8}, new(0.0)
	policy, want := must(Solve(t.Context(), p, Optimal)), must(burglar.Solve(t.Context(), burglar.Problem{Items: p.Items}, burglar.Optimal))
	got := must(policy.Decide(t.Context(), State{Type: 0, Held: 2}))
	if math.Abs(policy.Value-want.Value) > 1e-6 || math.Abs(got.Value-must(want.ValueAt(t.Context(), 2))) > 1e-6 || got.Action != Reject {
		t.Errorf("got %v and %+v, want %v", policy.Value, got, want.Value)
	}
}

func TestBadTransitionsAreNamed(t *testing.T) {
	p := example54(0, 1)
	p.Transition[1][1] = 0.6
	var refusal *solvers.Error
	if err := p.Validate(); !errors.As(err, &refusal) || refusal.Field != "transition.2" {
		t.Errorf("got %v", err)
	}
}
