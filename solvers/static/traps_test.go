package static_test

import (
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func singleItem(value float64, weight dist.Dist) static.Item {
	return static.Item{Value: value, Weight: weight, MaxCount: new(1)}
}

func chanceProblem(capacity, limit float64, items ...static.Item) static.Problem {
	return static.Problem{Model: static.Chance, Capacity: dist.Constant(capacity), MaxOverflowProbability: limit, Items: items}
}

func fourteenGammas() static.Problem {
	values := []float64{28, 35, 39, 49, 22, 36, 39, 24, 11, 50, 23, 24, 47, 34}
	shapes := []float64{6.16, 7.49, 8.77, 10.63, 4.92, 8.01, 8.42, 4.99, 2.51, 10.77, 5.04, 5.17, 10.08, 7.47}
	p := chanceProblem(1.97, 1e-9)
	for i, value := range values {
		p.Items = append(p.Items, singleItem(value, dist.Gamma{Shape: shapes[i], Scale: 0.03}))
	}
	return p
}

// Each of these small problems invites a false proof, or none.
func TestTrapsHaveTheirKnownAnswers(t *testing.T) {
	tests := []struct {
		name     string
		problem  static.Problem
		value    float64
		overflow *float64 // nil where only the judge checks it
	}{
		{
			name:     "a narrow uniform beside a wide one",
			problem:  chanceProblem(1002.5, 1e-4, singleItem(100, dist.Uniform{Min: 0, Max: 1000}), singleItem(90, dist.Uniform{Min: 2, Max: 2.6})),
			value:    190,
			overflow: new(8.333333333337122e-06),
		},
		{
			name: "the risk of a narrow uniform beside a wide one",
			problem: static.Problem{Model: static.Recourse, Capacity: dist.Constant(96.02), OverflowCost: 2, Items: []static.Item{
				singleItem(100, dist.Uniform{Min: 24, Max: 96}),
				singleItem(100, dist.Uniform{Min: 0.017, Max: 0.0222}),
			}},
			value:    200 - 2*0.0022*0.0022*0.0022/(6*72*0.0052),
			overflow: new(6.463675213686837e-06),
		},
		{
			name:    "a narrow normal makes a load just infeasible",
			problem: chanceProblem(150, 0.48965, singleItem(1, dist.Uniform{Min: 100, Max: 197}), singleItem(1, dist.Normal{Mean: 0.5, SD: 0.0198})),
			value:   1,
		},
		{
			name:     "the upper tail of a huge Poisson",
			problem:  chanceProblem(100046000, 1.5e-6, singleItem(1, dist.Poisson{Mean: 1e8})),
			value:    0,
			overflow: new(0.0),
		},
		{
			name: "the lower tail of a huge gamma",
			problem: static.Problem{Model: static.Broken, Capacity: dist.Constant(99954000), Items: []static.Item{
				singleItem(1e6, dist.Gamma{Shape: 1e8, Scale: 1}),
			}},
			value: 2.105648671238924,
		},
		{
			name:    "fourteen single items under a tiny limit",
			problem: fourteenGammas(),
			value:   111,
		},
	}
	for _, test := range tests {
		for _, solver := range exactSolvers {
			t.Run(test.name+"/"+solver.name, func(t *testing.T) {
				got := solver.run(t, test.problem)
				if got.Status != solvers.Optimal || !got.Feasible || !withinTolerance(got.Value, test.value) {
					t.Errorf("got %+v, want the optimum %v", got, test.value)
				}
				if test.overflow != nil && !withinTolerance(got.OverflowProbability, *test.overflow) {
					t.Errorf("the overflow probability is %v, want %v", got.OverflowProbability, *test.overflow)
				}
				score := judged(t, test.problem, got.Counts)
				for _, fault := range evaluationFaults(t, test.problem, got.Counts, got.Evaluation, score) {
					t.Error(fault)
				}
			})
		}
	}
}

func withinTolerance(got, want float64) bool { return math.Abs(got-want) <= static.Tolerance*want }
