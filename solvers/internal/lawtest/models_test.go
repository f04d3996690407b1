package lawtest_test

import (
	"errors"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sequential"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

const capacity = 7.2

var runs = sim.Options{Samples: 20_000, Seed: 1, Workers: 1}

// TestEveryDistributionInEveryModel solves a small problem with each distribution, and simulates the answer.
func TestEveryDistributionInEveryModel(t *testing.T) {
	const shortStride = 11 // shares no factor with the number of shifts, so that all of them occur
	for i, d := range lawtest.All() {
		if testing.Short() && i%shortStride != 0 {
			continue
		}
		t.Run(d.Identity(), func(t *testing.T) {
			t.Run("static", func(t *testing.T) { solveStatic(t, d) })
			t.Run("adaptive", func(t *testing.T) { solveAdaptive(t, d) })
			t.Run("burglar", func(t *testing.T) { solveBurglar(t, d) })
			t.Run("markov", func(t *testing.T) { solveMarkov(t, d) })
			t.Run("sequential", func(t *testing.T) { solveSequential(t, d) })
		})
	}
}

func TestShiftedExponentialCapacityIsRefused(t *testing.T) {
	p := static.Problem{
		Capacity: dist.Shifted{Dist: dist.Exponential{Mean: 5}, Shift: 1},
		Items:    []static.Item{{Value: 1, Weight: dist.Constant(1)}},
	}
	if p.Validate() == nil {
		t.Error("a capacity that is not memoryless was accepted")
	}
}

func solveStatic(t *testing.T, d dist.Dist) {
	const supply = 3
	items := []static.Item{
		{Value: 1.2 * d.Moments().Mean, Weight: d, MaxCount: new(supply)},
		{Value: 1, Weight: dist.Binomial{Trials: 2, P: 0.5}, MaxCount: new(supply)},
	}
	for _, room := range []dist.Dist{dist.Constant(capacity), dist.Exponential{Mean: capacity}} {
		for _, p := range []static.Problem{
			{Model: static.Broken},
			{Model: static.Recourse, OverflowCost: 2, OverflowPenalty: 1},
			{Model: static.Chance, MaxOverflowProbability: 0.35},
		} {
			p.Capacity = room
			p.Items = items
			solution, err := static.Solve(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			checkNoCountsAreBetter(t, p, solution, supply)
			summary, err := static.Simulate(t.Context(), p, solution.Counts, runs)
			if err != nil {
				t.Fatal(err)
			}
			checkValue(t, solution.Value, solution.Error, summary)
			overflow := solution.OverflowProbability
			stdErr := math.Sqrt(overflow * (1 - overflow) / float64(runs.Samples))
			checkValue(t, overflow, solution.OverflowError, sim.Summary{Mean: summary.Overflow, StdErr: stdErr})
		}
	}
}

// checkNoCountsAreBetter checks the proof of optimality against every pair of counts.
func checkNoCountsAreBetter(t *testing.T, p static.Problem, solution static.Solution, supply int) {
	if solution.Status != solvers.Optimal {
		t.Errorf("model %v: the status is %v", p.Model, solution.Status)
	}
	for first := range supply + 1 {
		for second := range supply + 1 {
			other, err := static.Evaluate(t.Context(), p, []int{first, second})
			if err != nil {
				t.Fatal(err)
			}
			if other.Feasible && other.Value-other.Error > (solution.Value+solution.Error)*(1+static.Tolerance) {
				t.Errorf("model %v: counts %d, %d are worth %g, above the optimum %g", p.Model, first, second, other.Value, solution.Value)
			}
		}
	}
}

func solveAdaptive(t *testing.T, d dist.Dist) {
	for _, item := range []adaptive.Item{{Weight: d, UnitValue: 1}, {Weight: dist.Geometric{P: 0.5}, Value: d}} {
		policy, err := adaptive.Solve(t.Context(), adaptive.Problem{Capacity: capacity, Items: []adaptive.Item{item}}, adaptive.Optimal)
		if !accepted(t, d, err) {
			return
		}
		summary, err := policy.Simulate(t.Context(), runs)
		if err != nil {
			t.Fatal(err)
		}
		checkValue(t, policy.Value, policy.Error, summary)
	}
}

func solveSequential(t *testing.T, d dist.Dist) {
	item := sequential.Item{Value: 1.2 * d.Moments().Mean, Weight: d}
	p := sequential.Problem{Capacity: capacity, OverflowCost: 2, OverflowPenalty: 1, Items: []sequential.Item{item, item, item}}
	for _, p.Reveal = range []sequential.Reveal{sequential.After, sequential.Before} {
		policy, err := sequential.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		summary, err := policy.Simulate(t.Context(), runs)
		if err != nil {
			t.Fatal(err)
		}
		checkValue(t, policy.Value, policy.Error, summary)
	}
}

// gambles has d once as a weight that also gives the value, and once as a value.
func gambles(d dist.Dist) []burglar.Item {
	return []burglar.Item{{Weight: d, UnitValue: 1}, {Success: 0.7, Value: d}}
}

func solveBurglar(t *testing.T, d dist.Dist) {
	for _, item := range gambles(d) {
		policy, err := burglar.Solve(t.Context(), burglar.Problem{MeanCapacity: capacity, Items: []burglar.Item{item}}, burglar.Optimal)
		if !accepted(t, d, err) {
			return
		}
		summary, err := policy.Simulate(t.Context(), runs)
		if err != nil {
			t.Fatal(err)
		}
		checkValue(t, policy.Value, policy.Error, summary)
	}
}

func solveMarkov(t *testing.T, d dist.Dist) {
	p := markov.Problem{MeanCapacity: capacity, Items: gambles(d), Transition: [][]float64{{0.3, 0.7}, {0.6, 0.4}}}
	policy, err := markov.Solve(t.Context(), p, markov.Optimal)
	if !accepted(t, d, err) {
		return
	}
	summary, err := policy.Simulate(t.Context(), runs)
	if err != nil {
		t.Fatal(err)
	}
	checkValue(t, policy.Value, policy.Error, summary)
}

// accepted checks that a model without negative weights refuses d exactly if d can be negative.
func accepted(t *testing.T, d dist.Dist, err error) bool {
	t.Helper()
	signed := d.Below(-math.SmallestNonzeroFloat64).Prob > 0
	if signed && !errors.Is(err, solvers.ErrUnsupported) || !signed && err != nil {
		t.Fatalf("it can be negative: %v; the solver's error: %v", signed, err)
	}
	return !signed
}

func checkValue(t *testing.T, value, valueError float64, summary sim.Summary) {
	t.Helper()
	const (
		deviations = 5    // one comparison in a million strays this far by chance
		unseen     = 1e-3 // the share of the value that events too rare for the runs can hold
	)
	allowed := valueError + deviations*summary.StdErr + unseen*math.Abs(value)
	if !(math.Abs(value-summary.Mean) <= allowed) {
		t.Errorf("the solver gives %g ± %g, and simulation %g ± %g", value, valueError, summary.Mean, summary.StdErr)
	}
}
