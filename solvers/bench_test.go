package solvers_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/thesis"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

var ctx = context.Background()

// run times a call under a name of key=value parts, which benchstat can split.
func run[T any](b *testing.B, name string, call func() (T, error)) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			if _, err := call(); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func benchmarkStatic(b *testing.B, table func(float64) static.Problem, capacities ...float64) {
	mc := &static.MonteCarlo{Samples: 10_000, Seed: 1}
	for _, capacity := range capacities {
		p := table(capacity)
		name := func(solver, evaluator string) string {
			return fmt.Sprintf("capacity=%v/solver=%s/evaluator=%s", capacity, solver, evaluator)
		}
		run(b, name("branch-and-bound", "exact"), func() (static.Solution, error) { return static.Solve(ctx, p) })
		run(b, name("local-search", "exact"), func() (static.Solution, error) { return static.LocalSearch(ctx, p) })
		run(b, name("single-type", "exact"), func() (static.Solution, error) { return static.SingleType(ctx, p) })
		run(b, name("coordinate", "exact"), func() (static.Solution, error) { return static.Coordinate(ctx, p, nil) })
		run(b, name("coordinate", "monte-carlo"), func() (static.Solution, error) { return static.Coordinate(ctx, p, mc) })
		run(b, name("exhaustive", "exact"), func() (static.Solution, error) { return static.Exhaustive(ctx, p, nil) })
		run(b, name("exhaustive", "monte-carlo"), func() (static.Solution, error) { return static.Exhaustive(ctx, p, mc) })
	}
}

func BenchmarkTable21(b *testing.B) { benchmarkStatic(b, thesis.Table21, 1, 5, 20) }
func BenchmarkTable22(b *testing.B) { benchmarkStatic(b, thesis.Table22, 5, 10, 15) }

var adaptiveRules = []string{
	adaptive.Optimal: "dp", adaptive.PolicyN: "policy-n", adaptive.PolicyTwo: "policy-two",
	adaptive.Greedy: "greedy", adaptive.LookAhead: "look-ahead", adaptive.SingleType: "single-type",
}

func BenchmarkTable31(b *testing.B) {
	for _, capacity := range []float64{20, 200} {
		for rule, name := range adaptiveRules {
			if p := thesis.Table31(capacity); adaptive.Rule(rule) != adaptive.PolicyTwo {
				run(b, fmt.Sprintf("capacity=%v/solver=%s", capacity, name), func() (*adaptive.Policy, error) { return adaptive.Solve(ctx, p, adaptive.Rule(rule)) })
			}
		}
	}
}

func BenchmarkAdaptiveExponential(b *testing.B) {
	p := adaptive.Problem{Capacity: 12, Items: []adaptive.Item{{UnitValue: 2, Weight: dist.Exponential{Mean: 0.5}}, {UnitValue: 3, Weight: dist.Exponential{Mean: 1.5}}}}
	for rule, name := range adaptiveRules {
		run(b, "solver="+name, func() (*adaptive.Policy, error) { return adaptive.Solve(ctx, p, adaptive.Rule(rule)) })
	}
}

func BenchmarkBurglarAndMarkov(b *testing.B) {
	for _, shape := range []float64{1, 2} {
		items := []burglar.Item{
			{Success: 0.5, Value: dist.Gamma{Shape: shape, Scale: 8 / shape}},
			{Success: 0.6, Value: dist.Gamma{Shape: shape, Scale: 6 / shape}},
			{Success: 0.7, Value: dist.Gamma{Shape: shape, Scale: 4 / shape}},
		}
		chain := markov.Problem{Items: items, ObserveCost: 0.5, Transition: [][]float64{{0.5, 0.25, 0.25}, {0.25, 0.5, 0.25}, {0.25, 0.25, 0.5}}}
		for rule, name := range []string{"dp", "look-ahead", "single-type"} {
			run(b, fmt.Sprintf("model=burglar/shape=%v/solver=%s", shape, name), func() (*burglar.Policy, error) {
				return burglar.Solve(ctx, burglar.Problem{Items: items}, burglar.Rule(rule))
			})
		}
		for rule, name := range []string{"dp", "look-ahead"} {
			run(b, fmt.Sprintf("model=markov/shape=%v/solver=%s", shape, name), func() (*markov.Policy, error) { return markov.Solve(ctx, chain, markov.Rule(rule)) })
		}
	}
}

func BenchmarkEvaluator(b *testing.B) {
	p, counts := thesis.Table22(15), []int{0, 1, 26}
	run(b, "evaluator=exact", func() (static.Evaluation, error) { return static.Evaluate(ctx, p, counts) })
	run(b, "evaluator=monte-carlo", func() (sim.Summary, error) {
		return static.Simulate(ctx, p, counts, sim.Options{Samples: 10_000, Workers: 1})
	})
}

// manyTypes returns single items whose values nearly follow their means and variances, which makes the choice hard.
func manyTypes(types int, weight func(*rand.Rand) dist.Dist) static.Problem {
	rng := rand.New(rand.NewPCG(1, 1))
	p := static.Problem{Model: static.Recourse, Capacity: dist.Constant(types / 2), OverflowCost: 8}
	for range types {
		w := weight(rng)
		m := w.Moments()
		p.Items = append(p.Items, static.Item{Value: (2*m.Mean + min(m.Variance, m.Mean*m.Mean)/4) * (0.99 + 0.02*rng.Float64()), Weight: w, MaxCount: new(1)})
	}
	return p
}

// BenchmarkGrowth measures each kind of size at a usual value and at ten times that.
func BenchmarkGrowth(b *testing.B) {
	greedy, err := adaptive.Solve(ctx, thesis.Table31(200), adaptive.Greedy)
	if err != nil {
		b.Fatal(err)
	}
	for _, scale := range []int{1, 10} {
		size := float64(scale)
		table21, smooth, normal := thesis.Table21(20*size), manyTypes(30*scale, lawtest.Smooth), manyTypes(50*scale, lawtest.Normal)
		run(b, fmt.Sprint("of=static-capacity/size=", 20*scale), func() (static.Solution, error) { return static.Solve(ctx, table21) })
		run(b, fmt.Sprint("of=dp-capacity/size=", 200*scale), func() (*adaptive.Policy, error) {
			return adaptive.Solve(ctx, thesis.Table31(200*size), adaptive.Optimal)
		})
		run(b, fmt.Sprint("of=mixed-types/size=", 30*scale), func() (static.Solution, error) { return static.Solve(ctx, smooth) })
		run(b, fmt.Sprint("of=normal-types/size=", 50*scale), func() (static.Solution, error) { return static.Solve(ctx, normal) })
		run(b, fmt.Sprint("of=samples/size=", 100_000*scale), func() (sim.Summary, error) {
			return greedy.Simulate(ctx, sim.Options{Samples: 100_000 * scale, Workers: 1})
		})
	}
}
