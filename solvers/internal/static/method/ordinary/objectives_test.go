package ordinary_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method/ordinary"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

func (d drawn) solveConstant(
	ctx context.Context, t *testing.T, o objective.Objective, request engine.Request,
) engine.Result {
	var weights []dist.Dist
	for _, mean := range d.means {
		weights = append(weights, dist.Constant(mean))
	}
	in := &problem.Instance{Values: d.values, Objective: o, Rules: d.rules}
	in.Risk = risk.NewIndependent(weights, dist.Constant(d.capacity))
	result, err := engine.New([]engine.Method{ordinary.Method}).Solve(ctx, in, request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// A compulsory cost leaves the first loads below 0 and the optimum above it.
func TestBoundHoldsWhenTheSearchStopsBelowZero(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 9))
	const n = 60
	chance := objective.NewChance(level)
	for range 10 {
		d := drawn{rules: &rules.Rules{}}
		for range n {
			weight := float64(1e5 + rng.IntN(1e6))
			d.values, d.means = append(d.values, weight+1e5), append(d.means, weight)
			d.rules.Supply = append(d.rules.Supply, 1)
			d.capacity += math.Floor(weight / 2)
		}
		gross := d.solveConstant(t.Context(), t, chance, engine.Request{}).Value.Lo
		d.values, d.means = append(d.values, 1-gross), append(d.means, 0)
		d.rules.Supply, d.rules.Least = append(d.rules.Supply, 1), append(make([]int, n), 1)
		if r := d.solveConstant(t.Context(), t, chance, engine.Request{Nodes: 1}); r.UpperBound < 1 {
			t.Fatalf("the bound is %v, but a load is worth 1", r.UpperBound)
		}
	}
}

// best tries every count of the types after those given.
func (d drawn) best(counts []int, value, weight float64, worth func(v, w float64) float64) float64 {
	i, best := len(counts), math.Inf(-1)
	if i == len(d.values) {
		if d.rules.Allows(counts) {
			return worth(value, weight)
		}
		return best
	}
	for count := range d.rules.Supply[i] + 1 {
		k := float64(count)
		best = max(best, d.best(append(counts, count), value+k*d.values[i], weight+k*d.means[i], worth))
	}
	return best
}

// The weights have ten digits, and many loads are one unit from the capacity.
func TestEveryObjectiveMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 9))
	for trial := range soak.Rounds(1500) {
		groups := rng.IntN(3)
		d := draw(rng, families[0], groups, 2, 5-2*groups)
		d.capacity = d.capacity*1e9 + float64(rng.IntN(3))
		d.rules.Least = make([]int, len(d.values))
		for i := range d.means {
			d.means[i] = d.means[i]*1e9 + float64(rng.IntN(2))
			d.rules.Least[i] = rng.IntN(5) / 4
			if trial%3 == 0 { // the broken model has no negative values
				d.values[i] = math.Abs(d.values[i])
			}
		}
		if rng.IntN(4) == 0 { // it may overlap the other groups
			terms := []rules.Term{{Type: 1, Coefficient: 1}, {Type: 2, Coefficient: 1}}
			d.rules.Rows = append(d.rules.Rows, rules.Row{Terms: terms, Lo: 1, Hi: 1})
		}
		recourse := objective.Recourse{Cost: 0x1p-27, Penalty: 5}
		o := []objective.Objective{objective.Broken{}, objective.NewChance(level), recourse}[trial%3]
		optimum := d.best(nil, 0, 0, func(value, weight float64) float64 {
			if weight <= d.capacity {
				return value
			}
			charged := value - recourse.Penalty - recourse.Cost*(weight-d.capacity)
			return []float64{0, math.Inf(-1), charged}[trial%3]
		})
		feasible := !math.IsInf(optimum, -1)
		slack := 1e-9 * (math.Abs(optimum) + 1)

		var request engine.Request
		if feasible && rng.IntN(3) == 0 {
			cutoff := optimum - 0.5 - slack
			request.Cutoff = &cutoff
		}
		ctx, cancel := context.WithCancel(t.Context())
		if rng.IntN(3) == 0 {
			ctx = solvers.WithProgress(ctx, func(solvers.Progress) { cancel() })
		}
		r := d.solveConstant(ctx, t, o, request)
		mustSettle := ctx.Err() == nil && len(d.rules.Rows) == 0 && (trial%3 != 0 || optimum > 0)
		cancel()

		wrong := r.Counts != nil
		if feasible {
			wrong = r.Status == solvers.Infeasible || r.UpperBound < optimum-slack ||
				r.Counts != nil && r.Value.Lo > optimum+slack ||
				r.Status == solvers.Optimal && r.Value.Hi < optimum-1e4*slack ||
				mustSettle && r.Status != solvers.Optimal
		}
		if wrong {
			t.Fatalf("trial %d: got %+v, but the optimum is %v\n%+v %+v", trial, r, optimum, d, d.rules)
		}
	}
}

// Added in order, the values pass 2⁵³ and come to 3 in a float64.
func TestWholeValuesThatCancelAreExactInGroups(t *testing.T) {
	const large = 1<<53 - 1
	d := drawn{values: []float64{large, 6, -large, -2}, means: []float64{1, 1, 1, 1}, capacity: 4}
	d.rules = &rules.Rules{Supply: []int{1, 1, 1, 1}}
	for i := range d.values {
		terms := []rules.Term{{Type: i, Coefficient: 1}}
		d.rules.Rows = append(d.rules.Rows, rules.Row{Terms: terms, Lo: 1, Hi: 1})
	}
	r := d.solveConstant(t.Context(), t, objective.NewChance(level), engine.Request{})
	if r.Status != solvers.Optimal || r.Value.Lo != 4 || r.Value.Hi != 4 || r.UpperBound != 4 {
		t.Errorf("got %+v, but the only load is worth 4", r)
	}
}
