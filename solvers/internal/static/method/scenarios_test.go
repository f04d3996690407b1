package method_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// factorScenarios draws lognormal rows with a common factor, of which about a third of the items fit.
func factorScenarios(rng *rand.Rand, items, rows int, o objective.Objective, scale float64) drawn {
	factor := make([]float64, rows)
	for r := range factor {
		factor[r] = rng.NormFloat64()
	}
	columns, values, capacity := make([][]float64, items), make([]float64, items), 0.0
	for i := range columns {
		size, loading := lawtest.Between(rng, 10, 60), lawtest.Between(rng, 0, 0.25)
		for _, common := range factor {
			columns[i] = append(columns[i], scale*size*math.Exp(loading*common+0.3*rng.NormFloat64()))
		}
		values[i] = size * lawtest.Between(rng, 0.85, 1.35)
		capacity += 0.4 * scale * size
	}
	d := drawn{capacity: dist.Constant(capacity)}
	for _, column := range columns {
		d.weights = append(d.weights, dist.Empirical{Samples: column})
	}
	single := &rules.Rules{Supply: slices.Repeat([]int{1}, items)}
	d.Instance = problem.New(values, o, risk.NewJoint(columns, d.capacity), single)
	return d
}

// bestOfAllSets adds up the rows of every set that the rules allow.
func bestOfAllSets(d drawn) float64 {
	columns, price := d.Risk.(risk.Tabulated).Columns(), d.Objective.Price()
	counts, capacity := make([]int, d.Types()), d.Risk.Capacity().Mean
	var best func(i int, gross float64, totals []float64) float64
	best = func(i int, gross float64, totals []float64) float64 {
		if i < len(counts) {
			without := best(i+1, gross, totals)
			totals = slices.Clone(totals)
			for r := range totals {
				totals[r] += columns[i][r]
			}
			counts[i] = 1
			with := best(i+1, gross+d.Values[i], totals)
			counts[i] = 0
			return max(with, without)
		}
		if !d.Rules.Supplies(counts) || !d.Rules.Allows(counts) {
			return math.Inf(-1)
		}
		paid := 0.0
		for _, total := range totals {
			if total > capacity {
				paid += price.Penalty + price.Cost*(total-capacity)
			}
		}
		return d.Objective.Worth(gross, paid/float64(len(totals)))
	}
	return best(0, 0, make([]float64, len(columns[0])))
}

func TestTheBoundsOnManyRowsHoldWithoutHeuristics(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 3))
	for round := range soak.Rounds(24) {
		level := []float64{0.001, 0.05, 0.2, 0.7}[round%4]
		scale := []float64{1, 1e-9, 1e12}[round%3]
		d := factorScenarios(rng, 13, 20+rng.IntN(150), objective.NewChance(level), scale)
		if rng.IntN(2) == 0 {
			d.addRules(rng)
		}
		optimum := bestOfAllSets(d)
		for _, prover := range []string{"semidefinite", "hindsight"} {
			for _, nodes := range []int{20, 200, 0} {
				request := engine.Request{}
				if nodes != 200 && !math.IsInf(optimum, -1) {
					request = justBelow(optimum, 0.001)
				}
				request.Nodes = nodes
				r := solve(t, d, method.Only(prover), request)
				checkResult(t, fmt.Sprint(prover, " in ", nodes, " nodes"), d, r, optimum)
				if nodes == 0 && r.Status == solvers.Limit {
					t.Fatalf("%s did not finish: %+v\n%v", prover, r, d)
				}
			}
		}
	}
}

func TestTabuSearchFindsTheOptimumOfEachModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 4))
	objectives := []objective.Objective{
		objective.NewChance(0.05), objective.Broken{}, objective.Recourse{Penalty: 20, Cost: 3},
	}
	for round := range 12 {
		d := factorScenarios(rng, 13, 100, objectives[round%3], 1)
		if round%2 == 0 {
			d.Rules.Requires = []rules.Link{{Type: 0, Other: 1}}
			d.Rules.Excludes = []rules.Link{{Type: 2, Other: 3}, {Type: 3, Other: 4}}
		}
		optimum := bestOfAllSets(d)
		r := solve(t, d, method.Only("tabu"), engine.Request{HeuristicsOnly: true, Nodes: 100})
		checkResult(t, "by tabu search", d, r, optimum)
		if r.Value.Hi < optimum*(1-1e-9) {
			t.Errorf("round %d: got %v, want %v", round, r.Value, optimum)
		}
	}
}

func TestManyScenariosEndWithANarrowGapAtAnyNumberOfWorkers(t *testing.T) {
	d := factorScenarios(rand.New(rand.NewPCG(19, 5)), 60, 400, objective.NewChance(0.05), 1)
	methods := method.Only("tabu", "semidefinite")
	one := solve(t, d, methods, engine.Request{Nodes: 1000, Workers: 1})
	three := solve(t, d, methods, engine.Request{Nodes: 1000, Workers: 3})
	if !reflect.DeepEqual(one, three) {
		t.Errorf("one worker gives %+v, and three give %+v", one, three)
	}
	if found := solve(t, d, method.All(), engine.Request{Nodes: 2000}); found.UpperBound > 1.08*found.Value.Lo {
		t.Errorf("the value %v has the bound %v", found.Value, found.UpperBound)
	}
}

func BenchmarkManyScenarios(b *testing.B) {
	for _, size := range [][2]int{{100, 500}, {100, 2000}, {50, 5000}} {
		for _, without := range []string{"nothing", "tabu", "semidefinite"} {
			b.Run(fmt.Sprintf("%dx%d/without-%s", size[0], size[1], without), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(19, 6))
				d := factorScenarios(rng, size[0], size[1], objective.NewChance(0.05), 1)
				request := engine.Request{Nodes: 8000}
				var r engine.Result
				for b.Loop() {
					r = must(engine.New(method.Without(without)).Solve(b.Context(), d.Instance, request))
				}
				b.ReportMetric(r.Value.Lo, "value")
				b.ReportMetric(100*(r.UpperBound/r.Value.Lo-1), "gap-%")
			})
		}
	}
}
