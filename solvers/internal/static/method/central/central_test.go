package central

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method/presolve"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// poissonGroups has groups of four Poisson weights with whole means, of which one is taken.
func poissonGroups(rng *rand.Rand, groups int, level float64) *problem.Instance {
	r := &rules.Rules{Supply: slices.Repeat([]int{1}, 4*groups)}
	var values []float64
	var weights []dist.Dist
	for range groups {
		row := rules.Row{Lo: 1, Hi: 1}
		for range 4 {
			mean := float64(1 + rng.IntN(20))
			row.Terms = append(row.Terms, rules.Term{Type: len(values), Coefficient: 1})
			values = append(values, mean*(3+3*rng.Float64())-20)
			weights = append(weights, dist.Poisson{Mean: mean})
		}
		r.Rows = append(r.Rows, row)
	}
	totals := risk.NewIndependent(weights, dist.Constant(10*groups))
	return problem.New(values, objective.NewChance(level), totals, r)
}

func solve(tb testing.TB, in *problem.Instance) engine.Result {
	methods := []engine.Method{presolve.FirstLoad, presolve.Limits, Method}
	result, err := engine.New(methods).Solve(tb.Context(), in, engine.Request{})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// optimum uses that the total is Poisson, so a table over its mean solves the problem.
func optimum(in *problem.Instance, level float64) float64 {
	capacity := int(in.Risk.Capacity().Mean)
	overflow := func(mean float64) (sum float64) {
		for k := float64(capacity + 1); k < 1.5*float64(capacity); k++ {
			logFactorial, _ := math.Lgamma(k + 1)
			sum += math.Exp(k*math.Log(mean) - mean - logFactorial)
		}
		return sum
	}
	room := capacity
	for overflow(float64(room)) > level {
		room--
	}
	return bestWithin(in, room)
}

// bestWithin returns the best value of the loads whose mean weight is at most room.
func bestWithin(in *problem.Instance, room int) float64 {
	best := make([]float64, room+1) // by the mean that is allowed
	for _, row := range in.Rules.Rows {
		next := slices.Repeat([]float64{math.Inf(-1)}, room+1)
		for _, t := range row.Terms {
			mean := int(in.Risk.Weights()[t.Type].Mean)
			for m := mean; m <= room; m++ {
				next[m] = max(next[m], best[m-mean]+in.Values[t.Type])
			}
		}
		best = next
	}
	return best[room]
}

func TestLoadAndBoundEncloseTheOptimumClosely(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 4))
	for round := range soak.Rounds(15) {
		level := []float64{0.2, 0.05, 0.01}[round%3]
		in := poissonGroups(rng, 100+rng.IntN(300), level)
		got, want := solve(t, in), optimum(in, level)
		if got.Value.Lo > want*(1+1e-12) || got.Value.Lo < 0.98*want ||
			got.UpperBound < want || got.UpperBound > 1.06*want {
			t.Errorf("round %d: %v to %v, but the optimum is %v", round, got.Value.Lo, got.UpperBound, want)
		}
	}
}

func BenchmarkPoissonGroups(b *testing.B) {
	for b.Loop() {
		got := solve(b, poissonGroups(rand.New(rand.NewPCG(19, 5)), 5000, 0.05))
		b.ReportMetric(got.UpperBound/got.Value.Lo-1, "gap")
	}
}

// With the variance equal to the mean, the limit on the risk is one on the mean, as it is above.
func TestNormalWeightsHaveNoErrorTerm(t *testing.T) {
	const level, z = 0.05, 1.6448536269514722
	in := poissonGroups(rand.New(rand.NewPCG(19, 6)), 300, level)
	var weights []dist.Dist
	for _, w := range in.Risk.Weights() {
		weights = append(weights, dist.Normal{Mean: w.Mean, SD: math.Sqrt(w.Mean)})
	}
	capacity := in.Risk.Capacity().Mean
	in.Risk = risk.NewIndependent(weights, dist.Constant(capacity))
	deviation := (math.Sqrt(z*z+4*capacity) - z) / 2
	got, want := solve(t, in), bestWithin(in, int(deviation*deviation))
	if got.Value.Lo > want*(1+1e-12) || got.UpperBound < want || got.UpperBound > 1.001*want {
		t.Errorf("%v to %v, but the optimum is %v", got.Value.Lo, got.UpperBound, want)
	}
}
