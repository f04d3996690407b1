package static

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// normalProblem returns a small problem with a few rules. Its totals are normal, so worthOfNormals has a closed form.
func normalProblem(rng *rand.Rand) Problem {
	const items = 5
	p := Problem{Model: Model(rng.IntN(3)), Capacity: dist.Constant(20 + 30*rng.Float64())}
	switch p.Model {
	case Recourse:
		p.OverflowCost = 5
	case Chance:
		p.MaxOverflowProbability = 0.1
	}
	for range items {
		weight := dist.Normal{Mean: 5 + 15*rng.Float64(), SD: 0.2 + rng.Float64()}
		p.Items = append(p.Items, Item{Value: float64(rng.IntN(12)), Weight: weight, MaxCount: new(rng.IntN(4))})
	}
	if rng.IntN(2) == 0 {
		order := rng.Perm(items)
		p.Rules.Requires = []Link{{Item: order[0], Other: order[1]}}
		p.Rules.Excludes = []Link{{Item: order[2], Other: order[rng.IntN(2)]}}
		p.Rules.MinCounts = make([]int, items)
		p.Rules.MinCounts[rng.IntN(items)] = 1
	}
	return p
}

// worthOfNormals scores counts for a normalProblem, with -Inf if they are not allowed.
func worthOfNormals(p Problem, counts []int) float64 {
	var value, mean, variance float64
	allowed := true
	for i, count := range counts {
		weight := p.Items[i].Weight.(dist.Normal)
		value += float64(count) * p.Items[i].Value
		mean += float64(count) * weight.Mean
		variance += float64(count) * weight.SD * weight.SD
		allowed = allowed && (p.Rules.MinCounts == nil || count >= p.Rules.MinCounts[i])
	}
	for _, link := range p.Rules.Requires {
		allowed = allowed && (counts[link.Item] == 0 || counts[link.Other] > 0)
	}
	for _, link := range p.Rules.Excludes {
		allowed = allowed && counts[link.Item]*counts[link.Other] == 0
	}
	room := float64(p.Capacity.(dist.Constant)) - mean
	z := room / math.Sqrt(variance)
	overflow := math.Erfc(z/math.Sqrt2) / 2
	switch {
	case !allowed || p.Model == Chance && overflow > p.MaxOverflowProbability:
		return math.Inf(-1)
	case p.Model == Broken:
		return value * math.Erfc(-z/math.Sqrt2) / 2
	case p.Model == Recourse:
		return value - p.OverflowCost*(math.Sqrt(variance/(2*math.Pi))*math.Exp(-z*z/2)-room*overflow)
	}
	return value
}

// bestWithAndWithout tries every load, and returns by item the best value with it and the best without it.
func bestWithAndWithout(p Problem) (with, without []float64) {
	with = slices.Repeat([]float64{math.Inf(-1)}, len(p.Items))
	without = slices.Clone(with)
	var extend func(counts []int)
	extend = func(counts []int) {
		if len(counts) < len(p.Items) {
			for count := range *p.Items[len(counts)].MaxCount + 1 {
				extend(append(counts, count))
			}
			return
		}
		worth := worthOfNormals(p, counts)
		for i, count := range counts {
			if count > 0 {
				with[i] = max(with[i], worth)
			} else {
				without[i] = max(without[i], worth)
			}
		}
	}
	extend(nil)
	return with, without
}

func TestExplainAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 14))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	seen := map[solvers.Status]int{}
	for range soak.Rounds(60) {
		p := normalProblem(rng)
		with, without := bestWithAndWithout(p)
		optimal := must(Solve(t.Context(), p))
		runs := []struct {
			ctx    context.Context
			plan   Solution
			limits Limits
			proves bool
		}{
			{t.Context(), optimal, Limits{}, true},
			{t.Context(), must(SingleType(t.Context(), p)), Limits{}, true},
			{t.Context(), optimal, Limits{Nodes: 1}, false},
			{ended, optimal, Limits{}, false},
		}
		for _, run := range runs {
			alternatives, err := Explain(run.ctx, p, run.plan, run.limits)
			if (err != nil) != (run.plan.Counts == nil) {
				t.Fatalf("%#v: the plan %v gives the error %v", p, run.plan.Counts, err)
			}
			for i, a := range alternatives {
				best := without[i]
				if run.plan.Counts[i] == 0 {
					best = with[i]
				}
				fault := faultOf(a, p, run.plan.Counts, i, best)
				if run.proves && a.Status == solvers.Limit {
					fault = "is not proven"
				}
				if fault != "" {
					t.Fatalf("%#v, plan %v: item %d, at best %v, %s: %+v", p, run.plan.Counts, i, best, fault, a)
				}
				seen[a.Status]++
			}
		}
	}
	if len(seen) != 3 {
		t.Errorf("not every status occurred: %v", seen)
	}
}

// faultOf says what is wrong with an item's alternative, given the best value with that item forced.
func faultOf(a Alternative, p Problem, plan []int, item int, best float64) string {
	const rounding = 1e-10 // of the closed forms
	cost := worthOfNormals(p, plan) - best
	counts := slices.Clone(plan)
	for _, change := range a.Changes {
		counts[change.Item] += change.To - change.From
	}
	tolerance := rounding + 2*Tolerance*math.Abs(best)
	switch {
	case a.ForcedIn != (plan[item] == 0):
		return "is forced the wrong way"
	case !(a.CostAtLeast-rounding <= cost && cost <= a.CostAtMost+rounding):
		return "has a cost outside its range"
	case math.IsNaN(a.Cost) == (a.Status == solvers.Optimal):
		return "has a cost without a proof, or the reverse"
	case a.Status == solvers.Optimal && (a.Changes == nil || math.Abs(a.Cost-cost) > tolerance):
		return "has the wrong cost"
	case a.Status == solvers.Infeasible && (!math.IsInf(best, -1) || len(a.Conflict) == 0):
		return "is wrongly infeasible, or names no rule"
	case a.Changes != nil && (counts[item] > 0) != a.ForcedIn:
		return "has changes that do not force the item"
	case a.Changes != nil && math.Abs(worthOfNormals(p, counts)-a.Value) > a.Error+rounding:
		return "has changes that lead to another value"
	}
	return ""
}
