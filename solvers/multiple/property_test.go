package multiple

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// ampleNodes is the work within which every drawn problem must be settled.
const ampleNodes = 20_000

// drawnCase is a drawn problem that is accepted.
type drawnCase struct {
	bruteForce
	drawer drawer
}

// forDrawnCases runs a check on the problems of some seeds. Only an unlimited item excuses a refusal.
func forDrawnCases(t *testing.T, firstSeed, rounds int, check func(*testing.T, drawnCase)) {
	for round := range soak.Rounds(rounds) {
		t.Run(fmt.Sprint(firstSeed+round), func(t *testing.T) {
			d := newDrawer(firstSeed + round)
			p := d.problem()
			if round%4 == 3 {
				p = d.crowded()
			}
			defer func() {
				if t.Failed() {
					text, _ := json.Marshal(p)
					t.Logf("%s", text)
				}
			}()
			var refusal *solvers.Error
			switch err := p.Validate(); {
			case err == nil:
				check(t, drawnCase{bruteForce{p, t}, d})
			case !errors.As(err, &refusal) || refusal.Item == 0 || p.Items[refusal.Item-1].MaxCount != nil:
				t.Fatal(err)
			}
		})
	}
}

// slack returns how far a value may be from a true one.
func (c drawnCase) slack(value float64) float64 {
	if math.IsInf(value, 0) {
		return 0
	}
	return 2 * Tolerance * max(math.Abs(value), c.drawer.money)
}

// checkClaims checks all that an answer says. With an unlimited item, it may beat the brute force.
func (c drawnCase) checkClaims(name string, answer Solution, optimum float64) {
	c.t.Helper()
	if !(answer.UpperBound >= optimum-c.slack(optimum)/100) {
		c.t.Errorf("%s: %v with the bound %v, below the optimum %v", name, answer.Status, answer.UpperBound, optimum)
	}
	if answer.Plan == nil {
		if answer.Status == solvers.Optimal {
			c.t.Errorf("%s: optimal without a plan", name)
		}
		return
	}
	truth := c.plan(answer.Plan)
	if err := c.checkPlan(answer.Plan); err != nil || !truth.allowed || !answer.Feasible {
		c.t.Errorf("%s: the plan %v is not feasible: %v, %v", name, answer.Plan, answer.Violations, err)
	}
	if !(math.Abs(truth.value-answer.Value) <= answer.Error+c.slack(truth.value)/100) {
		c.t.Errorf("%s: the plan %v is worth %v, not %v", name, answer.Plan, truth.value, answer.Value)
	}
	if answer.Status == solvers.Optimal && truth.value < optimum-c.slack(optimum) {
		c.t.Errorf("%s: %v is called optimal, but the optimum is %v", name, truth.value, optimum)
	}
}

// solveByTreeAlone leaves the heuristics out, so that they cannot hide a bound that is too low.
func solveByTreeAlone(ctx context.Context, p Problem, limits static.Limits) (Solution, error) {
	s, err := newSearch(ctx, p, limits)
	if err != nil {
		return Solution{}, err
	}
	s.run(newProver(s))
	return s.solution(), nil
}

var exactSolvers = map[string]func(context.Context, Problem, static.Limits) (Solution, error){
	"all methods": BranchAndPrice,
	"tree alone":  solveByTreeAlone,
}

func (c drawnCase) solve(ctx context.Context, name string, limits static.Limits) Solution {
	answer, err := exactSolvers[name](ctx, c.Problem, limits)
	if err != nil {
		c.t.Fatal(err)
	}
	return answer
}

func TestSmallProblemsAreSettledAsByBruteForce(t *testing.T) {
	forDrawnCases(t, 0, 100, func(t *testing.T, c drawnCase) {
		optimum := c.optimum()
		for name := range exactSolvers {
			answer := c.solve(t.Context(), name, static.Limits{Nodes: ampleNodes, Workers: 1})
			c.checkClaims(name, answer, optimum)
			c.checkCause(answer)
			if answer.Status != solvers.Optimal && answer.Status != solvers.Infeasible {
				const message = "%s: open after %d nodes, from %v to %v; the optimum is %v"
				t.Errorf(message, name, answer.Nodes, answer.Value, answer.UpperBound, optimum)
			}
		}
	})
}

// checkCause checks what an answer says of why there is no plan.
func (c drawnCase) checkCause(answer Solution) {
	if len(answer.Conflict) > 0 {
		for _, totals := range allCounts(c.supplies()) {
			if !slices.ContainsFunc(answer.Conflict, func(r Rule) bool { return !c.meetsRule(r, totals) }) {
				c.t.Fatalf("the counts %v meet the rules %v", totals, answer.Conflict)
			}
		}
	}
	for _, u := range answer.Unplaced {
		for n, k := range c.Knapsacks {
			for _, counts := range allCounts(c.supplies()) {
				holds := u.FitsNowhere && copiesOfKnapsack(k) > 0 && counts[u.Item] > 0
				if holds && c.load(n, counts, true).allowed {
					c.t.Fatalf("%+v, but knapsack %d holds %v", u, n, counts)
				}
			}
		}
	}
}

func TestBoundsHoldHoweverEarlyTheSearchStops(t *testing.T) {
	forDrawnCases(t, 1e6, 25, func(t *testing.T, c drawnCase) {
		optimum := c.optimum()
		for name := range exactSolvers {
			for _, nodes := range []int{1, 2, 4, 9, 20, 50} {
				answer := c.solve(t.Context(), name, static.Limits{Nodes: nodes, Workers: 1})
				c.checkClaims(fmt.Sprint(name, ", nodes ", nodes), answer, optimum)
			}
			withGap := c.solve(t.Context(), name, static.Limits{Gap: 0.2, Nodes: ampleNodes, Workers: 1})
			c.checkClaims(name+", with a gap", withGap, optimum)

			ctx, cancel := context.WithCancel(t.Context())
			reports := c.drawer.IntN(4)
			watched := solvers.WithProgress(ctx, func(p solvers.Progress) {
				if p.UpperBound < optimum-c.slack(optimum)/100 {
					t.Errorf("%s: reports the bound %v, below the optimum %v", name, p.UpperBound, optimum)
				}
				if reports--; reports < 0 {
					cancel()
				}
			})
			limits := static.Limits{Nodes: ampleNodes, Workers: 1}
			c.checkClaims(name+", cancelled on the way", c.solve(watched, name, limits), optimum)
			cancel()
			c.checkClaims(name+", cancelled before", c.solve(ctx, name, limits), optimum)
		}
	})
}

func TestAnyPriceOfTheMeanWeightGivesABound(t *testing.T) {
	forDrawnCases(t, 4e6, 15, func(t *testing.T, c drawnCase) {
		s, err := newSearch(t.Context(), c.Problem, static.Limits{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		optimum, p := c.optimum(), newMeanPricing(s)
		for _, price := range []float64{0, 0.3, 1, 2, 10} {
			bound := math.Inf(-1)
			if p.build(p.rootNode()) {
				bound = p.priceAll(p.pricesOfMeans(price*c.drawer.money/c.drawer.size), 0).bound
			}
			if !(bound >= optimum-c.slack(optimum)/100) {
				t.Errorf("the price %v gives the bound %v, below the optimum %v", price, bound, optimum)
			}
		}
	})
}

func TestAnswersDoNotDependOnTheWorkers(t *testing.T) {
	forDrawnCases(t, 2e6, 20, func(t *testing.T, c drawnCase) {
		nodes := drawOne(c.drawer, 10, ampleNodes)
		one := c.solve(t.Context(), "all methods", static.Limits{Nodes: nodes, Workers: 1})
		three := c.solve(t.Context(), "all methods", static.Limits{Nodes: nodes, Workers: 3})
		if !reflect.DeepEqual(one, three) {
			t.Errorf("one worker gives %+v, and three give %+v", one, three)
		}
	})
}

func TestAnyPlanIsScoredAsByTheJudge(t *testing.T) {
	forDrawnCases(t, 3e6, 100, func(t *testing.T, c drawnCase) {
		plan := c.drawer.plan(c.bruteForce)
		truth := c.plan(plan)
		e, err := Evaluate(t.Context(), c.Problem, plan)
		if err != nil {
			t.Fatal(err)
		}
		if e.Feasible != truth.allowed ||
			!(math.Abs(e.Value-truth.value) <= e.Error+c.slack(truth.value)/100) ||
			!(math.Abs(e.OverflowProbability-(1-truth.fit)) <= e.OverflowError+1e-12) {
			t.Errorf("the plan %v is scored %+v, but it is %+v", plan, e, truth)
		}
		const samples = 4000
		runs, err := Simulate(t.Context(), c.Problem, plan, sim.Options{Samples: samples, Seed: 1, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		// An outcome that is too rare to be drawn is missing from the standard error.
		const rare = 10.0 / samples
		worst := 100 * c.drawer.money
		for _, k := range c.Knapsacks {
			worst += k.OverflowPenalty
		}
		if math.Abs(runs.Mean-truth.value) > 5*runs.StdErr+rare*worst ||
			math.Abs(runs.Overflow-(1-truth.fit)) > 5*math.Sqrt(truth.fit*(1-truth.fit)/samples)+rare {
			t.Errorf("the plan %v is simulated as %+v, but it is %+v", plan, runs, truth)
		}
	})
}
