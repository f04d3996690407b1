package method_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/method/enumeration"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

func solve(t *testing.T, d drawn, methods []engine.Method, request engine.Request) engine.Result {
	t.Helper()
	result, err := engine.New(methods).Solve(t.Context(), d.Instance, request)
	if err != nil {
		t.Fatalf("%v\n%v", err, d)
	}
	return result
}

// checkResult holds a result to the optimum, which is −∞ if no load is feasible.
func checkResult(t *testing.T, how string, d drawn, r engine.Result, optimum float64) {
	t.Helper()
	size := math.Abs(optimum)
	fault := ""
	switch {
	case r.Counts != nil && (!r.Feasible || !d.Rules.Supplies(r.Counts) || !d.Rules.Allows(r.Counts)):
		fault = "the load is not feasible"
	case math.IsInf(optimum, -1):
	case r.Status == solvers.Infeasible || r.UpperBound < optimum-1e-9*size:
		fault = "the bound is too low"
	case r.Status == solvers.Optimal && r.Value.Hi < optimum-problem.Tolerance*size:
		fault = "the load is not optimal"
	}
	if fault != "" {
		t.Fatalf("%s: %s\ngot %+v, but brute force reaches %v\n%v", how, fault, r, optimum, d)
	}
}

// justBelow returns a cutoff that leaves a search to find the optimum by itself, and to prune by
// nearly its value from the start. A bound that cuts the optimum off then cannot hide.
func justBelow(optimum, share float64) engine.Request {
	return engine.Request{Cutoff: new(optimum - share*math.Abs(optimum) - 1e-6)}
}

func TestTheSearchMatchesBruteForce(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(1, uint64(len(name))+uint64(name[0])))
			trials, proven := soak.Rounds(400), 0
			if name == "smooth" || name == "mixed" {
				trials /= 2
			}
			for trial := range trials {
				d := randomInstance(rng, family, 3, 0, float64(8+rng.IntN(24))/2)
				if trial%2 == 0 {
					d = randomInstance(rng, family, 7, 2, float64(8+rng.IntN(36))/2)
				}
				if checkAgainstBruteForce(t, d).Status == solvers.Optimal {
					proven++
				}
			}
			if proven < trials*99/100 {
				t.Errorf("only %d of %d were proven", proven, trials)
			}
		})
	}
}

func checkAgainstBruteForce(t *testing.T, d drawn) engine.Result {
	t.Helper()
	full := solve(t, d, method.All(), engine.Request{})
	optimum := bruteForce(t.Context(), d.Instance, 0.98*full.Value.Lo)
	checkResult(t, "in full", d, full, optimum)
	checkResult(t, "in three nodes", d, solve(t, d, method.All(), engine.Request{Nodes: 3}), optimum)
	if optimum > 0 {
		alone := solve(t, d, method.Only("tree", "enumeration"), justBelow(optimum, 0.001))
		checkResult(t, "from nothing", d, alone, optimum)
	}
	again := d.Evaluate(t.Context(), full.Counts)
	if math.Abs(float64(again.Value.Guess-full.Value.Guess)) > problem.Tolerance*full.Value.Hi {
		t.Fatalf("%+v is worth %+v\n%v", full, again, d)
	}
	return full
}

// anyInstance draws a small instance of any kind of risk, mostly with rules and negative values.
func anyInstance(rng *rand.Rand) drawn {
	types, capacity := 4+rng.IntN(5), float64(8+rng.IntN(30))/2
	var d drawn
	switch kind := rng.IntN(8); kind {
	case 0, 1:
		d = randomInstance(rng, lawtest.Lattice, types, 1, capacity).withScenarios(rng, capacity)
	case 2:
		d = randomInstance(rng, lawtest.Normal, types, 1, capacity).withChain(rng, capacity)
	default:
		weight := []family{lawtest.Normal, lawtest.Normal, lawtest.Lattice, constant, whole}[kind-3]
		d = randomInstance(rng, weight, types, 1+rng.IntN(2), capacity)
	}
	if rng.IntN(4) > 0 {
		d.addRules(rng)
	}
	return d
}

// Each prover works alone with the heuristics off, since a good start hides a wrong bound.
func TestEachProverAloneMatchesBruteForce(t *testing.T) {
	for _, prover := range method.All() {
		if prover.Role != engine.Prover || prover.Name == "factor" { // see copula_test.go
			continue
		}
		t.Run(prover.Name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(19, uint64(prover.Name[0])+uint64(len(prover.Name))))
			applied := false
			plan := prover.Plan
			methods := method.Only("rankings", prover.Name)
			at := slices.IndexFunc(methods, func(m engine.Method) bool { return m.Name == prover.Name })
			methods[at].Plan = func(s *engine.Search) *engine.Task {
				task := plan(s)
				applied = task != nil
				return task
			}
			rounds, proven := soak.Rounds(100), 0
			for tried, round := 0, 0; round < rounds; tried++ {
				if tried > 1000*(round+1) {
					t.Fatal("the prover applies to too few of the instances")
				}
				d := anyInstance(rng)
				applied = false
				const nodes = 3000 // a prover that does not know the rules may never finish
				fromNothing := solve(t, d, methods, engine.Request{Nodes: nodes})
				if !applied {
					continue
				}
				round++
				optimum := bruteForce(t.Context(), d.Instance, math.Inf(-1))
				checkResult(t, "from nothing", d, fromNothing, optimum)
				checkResult(t, "in two nodes", d, solve(t, d, methods, engine.Request{Nodes: 2}), optimum)
				if !math.IsInf(optimum, -1) {
					request := justBelow(optimum, 0.001)
					request.Nodes = nodes
					checkResult(t, "from just below", d, solve(t, d, methods, request), optimum)
				}
				if fromNothing.Status != solvers.Limit {
					proven++
				}
			}
			if proven < rounds/4 {
				t.Errorf("only %d of %d were settled", proven, rounds)
			}
		})
	}
}

func TestTheSearchSettlesRulesAndNegativeValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 1))
	statuses := map[solvers.Status]int{}
	negative := 0
	for range soak.Rounds(600) {
		d := anyInstance(rng)
		optimum := bruteForce(t.Context(), d.Instance, math.Inf(-1))
		r := solve(t, d, method.All(), engine.Request{})
		checkResult(t, "in full", d, r, optimum)
		checkResult(t, "by heuristics", d, solve(t, d, method.All(), engine.Request{HeuristicsOnly: true, Nodes: 1}), optimum)
		statuses[r.Status]++
		if r.Status == solvers.Optimal && r.Value.Hi < 0 {
			negative++
		}
	}
	if statuses[solvers.Infeasible] == 0 || negative == 0 || statuses[solvers.Limit] > statuses[solvers.Optimal]/50 {
		t.Errorf("the statuses are %v, with %d negative optima", statuses, negative)
	}
}

// These are large enough for the risk bounds, not the listing of loads, to do the work.
func TestTheTreeMatchesExhaustiveSearchOnLargerBoxes(t *testing.T) {
	exhaustive := append(method.Opening(), enumeration.Exhaustive(nil))
	for name, family := range families {
		if name == "observed" { // too slow to evaluate 16,384 times
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(2, uint64(len(name))+uint64(name[0])))
			for range soak.Rounds(8) {
				d := randomInstance(rng, family, 14, 1, 18)
				if level, limited := d.Objective.Limit(); limited && level < 1e-3 {
					continue
				}
				want := solve(t, d, exhaustive, engine.Request{})
				if want.Value.Hi == 0 {
					continue
				}
				got := solve(t, d, method.Only("tree", "enumeration", "rankings"), justBelow(want.Value.Lo, 0.1))
				if math.Abs(float64(got.Value.Guess/want.Value.Guess-1)) > problem.Tolerance || got.Status != want.Status {
					t.Fatalf("got %+v, want %+v\n%v", got, want, d)
				}
			}
		})
	}
}

func TestAnEngineThatIsAskedAgainAnswersAsANewOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 2))
	pooled := 0
	for range soak.Rounds(30) {
		d := randomInstance(rng, []family{lawtest.Observed, lawtest.Lattice, lawtest.Normal}[rng.IntN(3)], 6, 2, 9)
		reused := engine.New(method.All())
		for range 4 {
			d.Objective = randomObjective(rng, true)
			for i := range d.Values {
				d.Values[i] *= lawtest.Between(rng, 0.7, 1.3)
			}
			optimum := bruteForce(t.Context(), d.Instance, 0)
			request := justBelow(optimum, 0.3)
			request.Pool = 3
			r := must(reused.Solve(t.Context(), d.Instance, request))
			checkResult(t, "again", d, r, optimum)
			for k, l := range r.Pool {
				truth := d.Evaluate(t.Context(), l.Counts)
				misjudged := truth.Value.Hi < l.Value.Lo-1e-9 || truth.Value.Lo > l.Value.Hi+1e-9
				if !truth.Feasible || misjudged || l.Value.Lo <= *request.Cutoff || k >= request.Pool {
					t.Fatalf("the pool has %+v, which is worth %+v\n%v", l, truth, d)
				}
			}
			pooled += max(len(r.Pool)-1, 0)

			above := optimum*1.01 + 0.1
			r = must(reused.Solve(t.Context(), d.Instance, engine.Request{Cutoff: &above}))
			if r.Counts != nil || r.Status != solvers.Limit || r.UpperBound != above {
				t.Fatalf("got %+v above the cutoff %v\n%v", r, above, d)
			}
		}
	}
	if pooled == 0 {
		t.Error("no pool held a second load")
	}
}
