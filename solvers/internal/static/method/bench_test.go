package method_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

var fivePercent = objective.NewChance(0.05)

// zeroOrOne returns items whose whole values nearly follow their means. A share of them fits.
func zeroOrOne(rng *rand.Rand, o objective.Objective, n int, share float64, weight family) drawn {
	d := drawn{Instance: &problem.Instance{Objective: o, Rules: &rules.Rules{Supply: slices.Repeat([]int{1}, n)}}}
	total := 0.0
	for range n {
		w := weight(rng).Simplest()
		mean := w.Moments().Mean
		total += mean
		d.weights = append(d.weights, w)
		d.Values = append(d.Values, math.Round(10*mean*lawtest.Between(rng, 0.9, 1.2)))
	}
	d.capacity = dist.Constant(math.Round(share * total))
	d.Risk = risk.NewIndependent(d.weights, d.capacity)
	return d
}

// meanPlusConstant makes every value its item's mean plus a constant, which gives many ties.
func (d drawn) meanPlusConstant(constant float64) drawn {
	for i, w := range d.Risk.Weights() {
		d.Values[i] = w.Mean + constant
	}
	return d
}

// inGroupsOfFour demands exactly one of each four items.
func (d drawn) inGroupsOfFour() drawn {
	for first := 0; first < d.Types(); first += 4 {
		group := rules.Row{Lo: 1, Hi: 1}
		for i := first; i < first+4; i++ {
			group.Terms = append(group.Terms, rules.Term{Type: i, Coefficient: 1})
		}
		d.Rules.Rows = append(d.Rules.Rows, group)
	}
	return d
}

func upToAThousand(rng *rand.Rand) dist.Dist { return dist.Constant(1 + rng.IntN(1000)) }

func normalSize(rng *rand.Rand) dist.Dist {
	mean := float64(10 + rng.IntN(90))
	return dist.Normal{Mean: mean, SD: mean * lawtest.Between(rng, 0.1, 0.3)}
}

func gammaSize(rng *rand.Rand) dist.Dist {
	shape := lawtest.Between(rng, 4, 20)
	return dist.Gamma{Shape: shape, Scale: lawtest.Between(rng, 10, 100) / shape}
}

func booking(rng *rand.Rand) dist.Dist {
	size, comes := []float64{2, 3, 6, 12, 30}[rng.IntN(5)], lawtest.Between(rng, 0.6, 0.95)
	return dist.Discrete{Values: []float64{0, size}, Probs: []float64{1 - comes, comes}}
}

func observations(rng *rand.Rand) dist.Dist {
	var samples []float64
	for range 6 {
		samples = append(samples, math.Round(40*math.Exp(0.6*rng.NormFloat64())))
	}
	return dist.Empirical{Samples: samples}
}

// seasons returns items whose weights move together from row to row through one common factor.
func seasons(rng *rand.Rand, items, rows int) drawn {
	d := zeroOrOne(rng, fivePercent, items, 0.4, normalSize)
	common := make([]float64, rows)
	for row := range common {
		common[row] = rng.NormFloat64()
	}
	columns := make([][]float64, items)
	for i, w := range d.Risk.Weights() {
		loading := 0.3 * rng.Float64()
		for _, factor := range common {
			columns[i] = append(columns[i], w.Mean*math.Exp(loading*factor+0.2*rng.NormFloat64()))
		}
	}
	d.Risk = risk.NewJoint(columns, d.capacity)
	return d
}

// projects returns three-point estimates with a correlation of 0.4.
func projects(rng *rand.Rand, items int) drawn {
	d := zeroOrOne(rng, fivePercent, items, 0.5, func(rng *rand.Rand) dist.Dist {
		mode := lawtest.Between(rng, 10, 60)
		return dist.PERT{Min: 0.8 * mode, Likeliest: mode, Max: mode * lawtest.Between(rng, 1.3, 2.2)}
	})
	d.Risk = risk.NewCopula(d.weights, 0.4, d.capacity)
	return d
}

// showcases has, for each optional method, a problem of the kind that it is there for.
var showcases = map[string]func(*rand.Rand) drawn{
	"ordinary": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, objective.Broken{}, 1000, 0.5, upToAThousand).meanPlusConstant(100)
	},
	"greedy": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, objective.Broken{}, 50, 0.5, gammaSize)
	},
	"rankings": func(rng *rand.Rand) drawn {
		kinds := []dist.Dist{observations(rng), observations(rng), observations(rng), observations(rng)}
		return zeroOrOne(rng, fivePercent, 80, 0.5, func(rng *rand.Rand) dist.Dist { return kinds[rng.IntN(4)] })
	},
	"chord": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, fivePercent, 2000, 0.22, normalSize).inGroupsOfFour()
	},
	"chain": func(rng *rand.Rand) drawn {
		d := zeroOrOne(rng, objective.Recourse{Cost: 100}, 100, 0.5, normalSize).meanPlusConstant(10)
		rows := make([][]float64, d.Types())
		for i := range rows {
			for j := range rows {
				rows[i] = append(rows[i], math.Pow(0.75, math.Abs(float64(i-j))))
			}
		}
		d.Risk = risk.NewCorrelated(d.weights, correlation.New(rows), d.capacity)
		return d
	},
	"clique": func(rng *rand.Rand) drawn {
		d := zeroOrOne(rng, fivePercent, 250, 0.05, upToAThousand)
		for i := range d.Types() {
			for j := range i {
				if rng.Float64() < 0.7 {
					d.Rules.Excludes = append(d.Rules.Excludes, rules.Link{Type: j, Other: i})
				}
			}
		}
		return d
	},
	"enumeration": func(*rand.Rand) drawn {
		d := drawn{capacity: dist.Constant(30), weights: []dist.Dist{
			dist.Gamma{Shape: 3, Scale: 0.6}, dist.LogNormal{Mu: 0.9, Sigma: 0.35},
			dist.Uniform{Min: 1, Max: 2.1}, dist.Poisson{Mean: 1.8},
			dist.Discrete{Values: []float64{1.5, 2, 7}, Probs: []float64{0.4, 0.5, 0.1}}.Simplest(),
		}}
		values, supply := []float64{4.1, 6.1, 3.2, 4.7, 5.6}, &rules.Rules{Supply: []int{6, 4, 8, 5, 3}}
		d.Instance = problem.New(values, objective.Broken{}, risk.NewIndependent(d.weights, d.capacity), supply)
		return d
	},
	"tree": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, objective.Recourse{Cost: 40}, 50, 0.5, gammaSize)
	},
	"factor-annealing": func(rng *rand.Rand) drawn { return projects(rng, 40) },
	"factor":           func(rng *rand.Rand) drawn { return projects(rng, 18) },
	"tabu":             func(rng *rand.Rand) drawn { return seasons(rng, 100, 500) },
	"semidefinite":     func(rng *rand.Rand) drawn { return seasons(rng, 100, 500) },
	"hindsight":        func(rng *rand.Rand) drawn { return seasons(rng, 30, 200) },
	"annealing": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, objective.Recourse{Cost: 30, Penalty: 200}, 60, 0.4, booking)
	},
	"convolution": func(rng *rand.Rand) drawn {
		return zeroOrOne(rng, objective.NewChance(0.01), 100, 0.4, booking)
	},
}

// earlyStops has the limit on nodes for the heuristics that matter when a search is cut short.
var earlyStops = map[string]int{"greedy": 1, "annealing": 200}

func TestEveryOptionalMethodHasAShowcase(t *testing.T) {
	for _, name := range method.Optional() {
		if showcases[name] == nil {
			t.Errorf("%s has none", name)
		}
	}
}

// BenchmarkWithout solves each method's showcase with all the methods, and with that one off.
// It reports the value and the proven gap that three seconds leave.
func BenchmarkWithout(b *testing.B) {
	const patience = 3 * time.Second
	for _, name := range method.Optional() {
		for _, off := range []string{"none", name} {
			b.Run("problem="+name+"/off="+off, func(b *testing.B) {
				var r engine.Result
				for b.Loop() {
					b.StopTimer()
					d := showcases[name](rand.New(rand.NewPCG(19, 4)))
					ctx, cancel := context.WithTimeout(b.Context(), patience)
					b.StartTimer()
					request := engine.Request{Workers: 2, Nodes: earlyStops[name]}
					r = must(engine.New(method.Without(off)).Solve(ctx, d.Instance, request))
					cancel()
				}
				b.ReportMetric(r.Value.Lo, "value")
				if r.Status != solvers.Optimal {
					b.ReportMetric(100*(r.UpperBound/r.Value.Lo-1), "gap-%")
				}
			})
		}
	}
}
