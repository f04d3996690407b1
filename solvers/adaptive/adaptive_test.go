package adaptive

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/sim"
)

func table31(capacity float64) Problem {
	return Problem{capacity, []Item{
		{Weight: dist.Geometric{P: 0.8}, UnitValue: 2}, {Weight: dist.Geometric{P: 0.6}, UnitValue: 3}, {Weight: dist.Geometric{P: 0.4}, UnitValue: 4},
	}}
}

// exponentials takes pairs of unit value and mean weight.
func exponentials(capacity float64, pairs ...float64) Problem {
	p := Problem{Capacity: capacity}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		p.Items = append(p.Items, Item{UnitValue: pairs[0], Weight: dist.Exponential{Mean: pairs[1]}})
	}
	return p
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func TestIndependentlyComputedValues(t *testing.T) {
	for _, c := range []struct {
		p               Problem
		rule            Rule
		want, tolerance float64
	}{
		{table31(20), Optimal, 65.9814912, 1e-12}, {table31(20), PolicyN, 65.9814912, 1e-12}, {table31(20), Greedy, 65.08032, 1e-12},
		{table31(200), Optimal, 775.6938315694081, 1e-12}, {table31(200), PolicyN, 775.6938315694081, 1e-12}, {table31(200), Greedy, 772.412768256, 1e-12},
		{table31(1e4), Optimal, 39958.12226327324, 1e-11}, {table31(1e6), Optimal, 3999938.4827870307, 1e-9},
		{exponentials(11.6, 3, 2.24), Optimal, 22.562294723232906, 2e-6}, {exponentials(11.6, 3, 2.24), SingleType, 22.562294723232906, 1e-7},
		{exponentials(11.1, 7, 0.51, 8, 0.89), PolicyTwo, 73.6114821474059, 1e-7},
		{exponentials(11.2, 2, 0.74, 3, 1.56, 5, 1.89), Optimal, 38.447534511655014, 2e-6},
		{exponentials(13.7, 5, 1.21, 8, 1.27, 9, 1.31, 10, 1.87, 11, 1.89), Optimal, 109.38901437882107, 2e-6},
	} {
		if got := must(Solve(t.Context(), c.p, c.rule)); !near(got.Value, c.want, c.tolerance) || got.Status == solvers.Limit {
			t.Errorf("rule %d at capacity %v: got %v ± %v (%s), want %v", c.rule, c.p.Capacity, got.Value, got.Error, got.Status, c.want)
		}
	}
}

// recursion is Bellman's equation written out, for atomic weights and values. choose limits the actions.
func recursion(p Problem, s State, choose func(State) int, memo map[State]float64) float64 {
	key := State{math.Round(s.Remaining * 1e6), math.Round(s.Held * 1e6)}
	if value, ok := memo[key]; ok {
		return value
	}
	best := s.Held
	for i, item := range p.Items {
		if choose != nil && choose(s) != i {
			continue
		}
		weights, _ := law.Atoms(law.Simplify(item.Weight), s.Remaining+1e-9, 1000)
		values, sum := []law.Atom{{Prob: 1}}, 0.0
		if item.Value != nil {
			values, _ = law.Atoms(law.Simplify(item.Value), 1000, 2000)
		}
		for _, w := range weights {
			for _, v := range values {
				sum += w.Prob * v.Prob * recursion(p, State{s.Remaining - w.At, s.Held + item.UnitValue*w.At + v.At}, choose, memo)
			}
		}
		if choose != nil || sum > best {
			best = sum
		}
	}
	memo[key] = best
	return best
}

func TestLatticeProblemsMatchThePlainRecursion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 90 {
		p := Problem{Capacity: float64(rng.IntN(50)) / 4}
		for len(p.Items) < 1+trial%3 {
			item := Item{Weight: lawtest.Lattice(rng), UnitValue: float64(10+rng.IntN(20)) / 10}
			if mode := trial / 3 % 3; mode == 1 || mode == 2 && len(p.Items) == 0 {
				item.UnitValue, item.Value = 0, dist.Empirical{Samples: []float64{float64(rng.IntN(5)), float64(3 + rng.IntN(5))}}
			}
			if lo, _ := item.Weight.Support(); lo > 0 {
				p.Items = append(p.Items, item)
			}
		}
		bands := []Band{{2, []float64{4, 9}, []int{0, len(p.Items) - 1}}, {5.5, []float64{100}, []int{0}}}
		state := State{p.Capacity * 0.8, 1.37}
		for _, policy := range []*Policy{
			must(Solve(t.Context(), p, Optimal)), must(Solve(t.Context(), p, Greedy)), must(Solve(t.Context(), p, LookAhead)), must(Follow(t.Context(), p, bands)),
		} {
			var choose func(State) int
			if policy.rule != Optimal {
				choose = must(policy.Map(t.Context(), State{1, 1}))
			}
			memo := map[State]float64{}
			if want := recursion(p, policy.start, choose, memo); !near(policy.Value, want, 1e-10) {
				t.Fatalf("trial %d, rule %d, %+v: got %v, want %v", trial, policy.rule, p, policy.Value, want)
			}
			if got, want := must(policy.Decide(t.Context(), state)), recursion(p, state, choose, memo); !near(got.Value, want, 1e-10) {
				t.Fatalf("trial %d, rule %d, %+v at %v: got %v, want %v", trial, policy.rule, p, state, got, want)
			}
		}
	}
}

// Theorem 6, and Theorem 7's actions.
func TestPolicyTwoIsOptimal(t *testing.T) {
	rng, used := rand.New(rand.NewPCG(2, 2)), map[int]int{}
	for range 40 {
		p := exponentials(lawtest.Between(rng, 1, 15), 3, lawtest.Between(rng, 0.3, 1.2), lawtest.Between(rng, 3.1, 7), lawtest.Between(rng, 1, 3))
		two, dp := must(Solve(t.Context(), p, PolicyTwo)), must(Solve(t.Context(), p, Optimal))
		if !near(dp.Value, two.Value, 2e-6) {
			t.Errorf("%+v: Policy Two gives %v and dp %v ± %v", p, two.Value, dp.Value, dp.Error)
		}
		s := State{lawtest.Between(rng, 0.5, 5), lawtest.Between(rng, 0, 20)}
		a, b := must(two.Decide(t.Context(), s)), must(dp.Decide(t.Context(), s))
		if used[a.Action]++; a.Action != b.Action || !near(b.Value, a.Value, 2e-6) {
			t.Errorf("%+v at %v: Policy Two gives %+v and dp %+v", p, s, a, b)
		}
	}
	if len(used) != 3 {
		t.Errorf("the states met only these actions: %v", used)
	}
}

func TestEveryRuleIsConfirmedBySimulationAndNoneBeatsTheOptimum(t *testing.T) {
	gamma, uniform := dist.Gamma{Shape: 2, Scale: 0.6}, dist.Uniform{Min: 0.5, Max: 2}
	for name, p := range map[string]Problem{
		"geometric":       table31(30),
		"unrelated units": {15, []Item{{Weight: dist.Geometric{P: 0.8}, UnitValue: math.E}, {Weight: dist.Geometric{P: 0.6}, UnitValue: math.Pi}, {Weight: dist.Geometric{P: 0.3}, UnitValue: math.Sqrt(13)}}},
		"exponential":     exponentials(9, 2, 0.5, 2.7, 1.1, 3.3, 1.9),
		"two exponential": exponentials(9, 2, 0.5, 2.7, 1.3),
		"densities":       {4, []Item{{Weight: gamma, UnitValue: 3}, {Weight: uniform, UnitValue: 2.6}}},
		"atoms too":       {2.5, []Item{{Weight: gamma, UnitValue: 3}, {Weight: dist.Constant(1), UnitValue: 2}}},
		"weightless":      {7, []Item{{Weight: dist.Poisson{Mean: 1}, Value: dist.Constant(2)}, {Weight: dist.Binomial{Trials: 4, P: 0.5}, Value: dist.Exponential{Mean: 4}}}},
		"fixed values":    {6, []Item{{Weight: gamma, Value: dist.Constant(3)}, {Weight: dist.Exponential{Mean: 0.7}, Value: dist.Constant(2)}}},
		"random values":   {2, []Item{{Weight: uniform, Value: dist.Uniform{Min: 1, Max: 4}}, {Weight: dist.HalfNormal{Sigma: 1}, UnitValue: 2}}},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "geometric" && name != "two exponential" {
				t.Skip("takes seconds")
			}
			if name == "atoms too" && soak.Rounds(1) == 1 {
				t.Skip("takes as long as the rest of the package; make soak runs it")
			}
			t.Parallel()
			optimum := must(Solve(t.Context(), p, Optimal))
			for _, rule := range []Rule{Optimal, PolicyN, Greedy, LookAhead, SingleType} {
				policy := must(Solve(t.Context(), p, rule))
				s := must(policy.Simulate(t.Context(), sim.Options{Samples: 100_000, Seed: 3}))
				if math.Abs(s.Mean-policy.Value) > 4*s.StdErr+1e-9 || policy.Value > optimum.Value+policy.Error+optimum.Error+1e-9 || policy.Error > 3e-3*policy.Value {
					t.Errorf("rule %d: %v ± %v, simulated %v ± %v, optimum %v", rule, policy.Value, policy.Error, s.Mean, s.StdErr, optimum.Value)
				}
			}
			if optimum.Status != solvers.Optimal {
				t.Errorf("the optimum is %v ± %v", optimum.Value, optimum.Error)
			}
		})
	}
}

func TestMapAgreesWithDecide(t *testing.T) {
	for _, p := range []Problem{table31(20), exponentials(8, 2, 0.5, 2.7, 1.1, 3.3, 1.9)} {
		policy, rng, differ := must(Solve(t.Context(), p, Optimal)), rand.New(rand.NewPCG(1, 1)), 0
		lookUp := must(policy.Map(t.Context(), State{p.Capacity, 60}))
		for range 50 {
			s := State{p.Capacity * rng.Float64(), float64(rng.IntN(60))}
			if lookUp(s) != must(policy.Decide(t.Context(), s)).Action {
				differ++
			}
		}
		if differ > 1 {
			t.Errorf("%d of 50 states differ", differ)
		}
	}
}

func TestPolicyNLeavesOutDominatedTypes(t *testing.T) {
	p := Problem{60, []Item{{Weight: dist.Geometric{P: 1}, UnitValue: 3.7}, {Weight: dist.Geometric{P: 0.11}, UnitValue: 3.7}, {Weight: dist.Geometric{P: 0.1}, UnitValue: 5.7}}}
	if got, want := must(Solve(t.Context(), p, PolicyN)).Value, must(Solve(t.Context(), p, Optimal)).Value; !near(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Three of the first item miss the capacity by 2e-7, which no grid can see.
func TestANearTieIsNotCalledOptimal(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	p := Problem{10, []Item{{Weight: dist.Constant(3.3333334), UnitValue: 3}, {Weight: dist.Constant(1.2345671), UnitValue: 1}}}
	check := func(status solvers.Status) {
		t.Helper()
		got, want := must(Solve(t.Context(), p, Optimal)), 6*3.3333334+2*1.2345671
		if math.Abs(got.Value-want) > got.Error || got.Status != status {
			t.Errorf("got %v ± %v (%s), want %v (%s)", got.Value, got.Error, got.Status, want, status)
		}
	}
	check(solvers.Optimal) // the states are few enough to list

	// An item with a density needs the grid, though it is never worth its risk.
	p.Items = append(p.Items, Item{Weight: dist.Uniform{Min: 9, Max: 30}, UnitValue: 0.1})
	check(solvers.Limit)
}

// The best single type is optimal here and greedy uses nothing else. It stops just beside a node of every nested grid.
func TestErrorCoversAKinkBesideANode(t *testing.T) {
	p := exponentials(20, 6.6, 7.1, 9.7, 7.9)
	if got, want := must(Solve(t.Context(), p, Greedy)), must(Solve(t.Context(), p, SingleType)); math.Abs(got.Value-want.Value) > got.Error {
		t.Errorf("got %v ± %v, want %v", got.Value, got.Error, want.Value)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	want := must(Solve(t.Context(), exponentials(9, 2, 0.5, 2.7, 1.1, 3.3, 1.9), Optimal)).Value
	got := must(Solve(t.Context(), exponentials(9e9, 2e-12, 0.5e9, 2.7e-12, 1.1e9, 3.3e-12, 1.9e9), Optimal)).Value
	if !near(got*1e3, want, 2e-6) {
		t.Errorf("got %v, want %v", got*1e3, want)
	}
}

func TestNothingToGain(t *testing.T) {
	for _, p := range []Problem{table31(0), table31(0.5), exponentials(0, 2, 1, 3, 2), exponentials(5, 0, 1)} {
		for _, rule := range []Rule{Optimal, PolicyN, Greedy, LookAhead, SingleType} {
			if got := must(Solve(t.Context(), p, rule)); got.Value != 0 || got.Status == solvers.Limit {
				t.Errorf("rule %d on %+v: got %+v", rule, p, got)
			}
		}
	}
}

// With no room, an item that is weightless three times in four makes a burglar problem.
func TestWeightlessItemsAtZeroCapacity(t *testing.T) {
	p := Problem{0, []Item{{Weight: dist.Empirical{Samples: []float64{0, 0, 0, 1}}, Value: dist.Constant(1)}}}
	if got, want := must(Solve(t.Context(), p, Optimal)).Value, 3*math.Pow(0.75, 3); !near(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx  context.Context
		p    Problem
		rule Rule
		kind error
	}{
		{t.Context(), Problem{5, []Item{{Weight: dist.Normal{Mean: 2, SD: 1}, UnitValue: 1}}}, Optimal, solvers.ErrUnsupported},
		{t.Context(), Problem{5, []Item{{Weight: dist.Constant(0), Value: dist.Constant(1)}}}, Optimal, solvers.ErrUnbounded},
		{t.Context(), table31(20), PolicyTwo, solvers.ErrUnsupported},
		{t.Context(), exponentials(1e25, 1, 1, 2, 2), Greedy, solvers.ErrTooLarge},
		{ended, table31(5000), Greedy, context.Canceled},
	} {
		if _, err := Solve(c.ctx, c.p, c.rule); !errors.Is(err, c.kind) {
			t.Errorf("%+v: got %v, want %v", c.p, err, c.kind)
		}
	}
}
