package method_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

func addConflicts(rng *rand.Rand, r *rules.Rules, density float64) {
	for i := range r.Supply {
		for j := range i {
			if rng.Float64() < density {
				r.Excludes = append(r.Excludes, rules.Link{Type: i, Other: j})
			}
		}
	}
}

// bestWithoutConflict evaluates every load in which no two types conflict.
func bestWithoutConflict(ctx context.Context, in *problem.Instance) float64 {
	conflict := map[rules.Link]bool{}
	for _, link := range in.Rules.Excludes {
		conflict[link], conflict[rules.Link{Type: link.Other, Other: link.Type}] = true, true
	}
	best, counts := math.Inf(-1), make([]int, in.Types())
	var extend func(candidates []int)
	extend = func(candidates []int) {
		if l := in.Gather(counts, nil); l.Gross > best && in.Rules.Allows(counts) {
			score, _ := in.Score(ctx, l, load.Quick, problem.FinePrecision, best)
			best = max(best, score.Proven())
		}
		for k, i := range candidates {
			var rest []int
			for _, j := range candidates[k+1:] {
				if !conflict[rules.Link{Type: i, Other: j}] {
					rest = append(rest, j)
				}
			}
			for counts[i] = in.Rules.Supply[i]; counts[i] > 0; counts[i]-- {
				extend(rest)
			}
		}
	}
	all := make([]int, in.Types())
	for i := range all {
		all[i] = i
	}
	extend(all)
	return best
}

// The larger graphs take more than one word of a bit set.
func TestCliquesAloneMatchBruteForceOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 3))
	rounds, settled := soak.Rounds(150), 0
	for round := range rounds {
		types, density := 16, 0.35
		if round%3 == 0 {
			types, density = 70, 0.8
		}
		capacity := float64(3 + rng.IntN(16))
		weight := []family{lawtest.Normal, lawtest.Normal, lawtest.Lattice, constant, whole}[rng.IntN(5)]
		d := randomInstance(rng, weight, types, 1+rng.IntN(2), capacity)
		for i := range d.Values {
			d.Values[i] *= float64(1 + round%2*rng.IntN(3))
		}
		if rng.IntN(2) == 0 {
			d.addRules(rng)
		}
		addConflicts(rng, d.Rules, density)
		optimum := bestWithoutConflict(t.Context(), d.Instance)
		alone := method.Only("clique")
		r := solve(t, d, alone, engine.Request{})
		checkResult(t, "from nothing", d, r, optimum)
		checkResult(t, "in one node", d, solve(t, d, alone, engine.Request{Nodes: 1}), optimum)
		light := make([]int, types) // a light best load makes the capacity count as loose
		light[rng.IntN(types)] = 1
		checkResult(t, "from one item", d, solve(t, d, alone, engine.Request{Starts: [][]int{light}}), optimum)
		if !math.IsInf(optimum, -1) {
			checkResult(t, "from just below", d, solve(t, d, alone, justBelow(optimum, 0.001)), optimum)
		}
		if r.Status != solvers.Limit {
			settled++
		}
	}
	if settled < rounds*9/10 {
		t.Errorf("only %d of %d were settled", settled, rounds)
	}
}

// singleItems draws normal weights, with values that follow their means, under a chance constraint.
func singleItems(rng *rand.Rand, items int, capacity float64) *problem.Instance {
	in := &problem.Instance{Objective: objective.NewChance(0.05), Rules: &rules.Rules{}}
	var weights []dist.Dist
	for range items {
		mean := float64(20 + rng.IntN(81))
		weights = append(weights, dist.Normal{Mean: mean, SD: mean * lawtest.Between(rng, 0.1, 0.2)})
		in.Values = append(in.Values, mean+float64(rng.IntN(30)))
		in.Rules.Supply = append(in.Rules.Supply, 1)
	}
	in.Risk = risk.NewIndependent(weights, dist.Constant(capacity))
	return in
}

func withConflicts(items int, density, capacity float64) *problem.Instance {
	rng := rand.New(rand.NewPCG(19, 4))
	in := singleItems(rng, items, capacity)
	addConflicts(rng, in.Rules, density)
	return in
}

func BenchmarkConflicts(b *testing.B) {
	for _, size := range []struct {
		items             int
		density, capacity float64
	}{{120, 0.3, 400}, {120, 0.5, 1500}, {250, 0.7, 1500}, {500, 0.9, 1500}} {
		in := withConflicts(size.items, size.density, size.capacity)
		b.Run(fmt.Sprintf("%d-%g", size.items, size.density), func(b *testing.B) {
			for b.Loop() {
				r := must(engine.New(method.All()).Solve(b.Context(), in, engine.Request{}))
				if r.Status != solvers.Optimal {
					b.Fatal(r.Status)
				}
			}
		})
	}
}
