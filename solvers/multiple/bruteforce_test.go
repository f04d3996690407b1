package multiple

import (
	"math"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/judge"
	"github.com/stochknap/skp/solvers/static"
)

// bruteForce scores and solves small problems from their fields alone, with the risks of package judge.
type bruteForce struct {
	Problem
	t *testing.T
}

// unlimitedUpTo is how many copies of an unlimited item the brute force tries.
const unlimitedUpTo = 9

func (b bruteForce) supplies() []int {
	var supplies []int
	for _, item := range b.Items {
		if item.MaxCount == nil {
			supplies = append(supplies, unlimitedUpTo)
		} else {
			supplies = append(supplies, *item.MaxCount)
		}
	}
	return supplies
}

// allCounts lists the vectors up to some counts. Where the sum of two is listed, its place is the
// sum of their places.
func allCounts(most []int) [][]int {
	all := [][]int{{}}
	for _, m := range most {
		var longer [][]int
		for _, counts := range all {
			for count := range m + 1 {
				longer = append(longer, append(slices.Clone(counts), count))
			}
		}
		all = longer
	}
	return all
}

func meetsConstraint(c Constraint, counts []int) bool {
	sum := 0.0
	for _, term := range c.Terms {
		sum += term.Coefficient * float64(counts[term.Item])
	}
	return (c.Min == nil || sum >= *c.Min-1e-9) && (c.Max == nil || sum <= *c.Max+1e-9)
}

// meetsRule judges one rule over all knapsacks.
func (b bruteForce) meetsRule(rule Rule, totals []int) bool {
	switch n := rule.Index; rule.Kind {
	case MinCountRule:
		return totals[n] >= b.Rules.MinCounts[n]
	case MaxCountRule:
		return totals[n] <= *b.Items[n].MaxCount
	case RequiresRule:
		return totals[b.Rules.Requires[n].Item] == 0 || totals[b.Rules.Requires[n].Other] > 0
	case ExcludesRule:
		return totals[b.Rules.Excludes[n].Item] == 0 || totals[b.Rules.Excludes[n].Other] == 0
	default:
		return b.Rules.Constraints[n].Each || meetsConstraint(b.Rules.Constraints[n], totals)
	}
}

func (b bruteForce) allowsTotals(totals []int) bool {
	for kind, number := range map[RuleKind]int{
		MinCountRule:   len(b.Rules.MinCounts),
		RequiresRule:   len(b.Rules.Requires),
		ExcludesRule:   len(b.Rules.Excludes),
		ConstraintRule: len(b.Rules.Constraints),
	} {
		for n := range number {
			if !b.meetsRule(Rule{kind, n}, totals) {
				return false
			}
		}
	}
	return true
}

// judged is the true score of a load or a plan.
type judged struct {
	value, fit float64
	allowed    bool
}

// load scores a load. The risk is slow to compute, and may be skipped if a rule forbids the load.
func (b bruteForce) load(knapsack int, counts []int, skipForbidden bool) judged {
	if slices.Max(counts) == 0 {
		return judged{fit: 1, allowed: true}
	}
	k := b.Knapsacks[knapsack]
	j := judged{allowed: true}
	var terms []judge.Term
	bounded := true
	for i, item := range b.Items {
		if counts[i] > 0 {
			terms = append(terms, judge.Term{Weight: item.Weight, Count: counts[i]})
			j.value += item.Value * float64(counts[i])
			j.allowed = j.allowed && (len(item.Only) == 0 || slices.Contains(item.Only, knapsack))
			_, greatest := item.Weight.Support()
			bounded = bounded && !math.IsInf(greatest, 1)
		}
	}
	for _, link := range b.Rules.Apart {
		j.allowed = j.allowed && counts[link.Item]*counts[link.Other] == 0
	}
	for _, c := range b.Rules.Constraints {
		j.allowed = j.allowed && (!c.Each || meetsConstraint(c, counts))
	}
	if !j.allowed && skipForbidden {
		return j
	}
	risk, err := judge.Assess(dist.Constant(k.Capacity), terms)
	if err != nil {
		b.t.Fatal(err)
	}
	j.fit = risk.Fit
	switch b.Model {
	case static.Recourse:
		j.value -= k.OverflowPenalty*risk.Overflow + k.OverflowCost*risk.Excess
	case static.Broken:
		j.value *= risk.Fit
	case static.Chance:
		j.allowed = j.allowed && risk.Overflow <= k.MaxOverflowProbability*(1+1e-9)+judge.Resolution &&
			(k.MaxOverflowProbability > 0 || bounded)
	}
	j.value -= k.Cost
	return j
}

func (b bruteForce) plan(plan Plan) judged {
	all := judged{fit: 1, allowed: true}
	totals := make([]int, len(b.Items))
	for _, l := range plan {
		j := b.load(l.Knapsack, l.Counts, false)
		all = judged{all.value + j.value, all.fit * j.fit, all.allowed && j.allowed}
		for i, count := range l.Counts {
			totals[i] += count
		}
	}
	all.allowed = all.allowed && b.allowsTotals(totals)
	return all
}

func copiesOfKnapsack(k Knapsack) int {
	if k.Count == nil {
		return 1
	}
	return *k.Count
}

// optimum returns the value of the best plan, or −Inf. It adds one knapsack after another, and
// keeps the best value for each vector of totals.
func (b bruteForce) optimum() float64 {
	supplies := b.supplies()
	all := allCounts(supplies)
	best := slices.Repeat([]float64{math.Inf(-1)}, len(all))
	best[0] = 0
	within := func(x, y []int) bool {
		for i, supply := range supplies {
			if x[i]+y[i] > supply {
				return false
			}
		}
		return true
	}
	for n, k := range b.Knapsacks {
		if copiesOfKnapsack(k) == 0 {
			continue
		}
		var loads []judged
		for _, counts := range all {
			loads = append(loads, b.load(n, counts, true))
		}
		for range copiesOfKnapsack(k) {
			before := slices.Clone(best)
			for x, l := range loads {
				for y, value := range before {
					if l.allowed && within(all[x], all[y]) {
						best[x+y] = max(best[x+y], value+l.value)
					}
				}
			}
		}
	}
	optimum := math.Inf(-1)
	for x, totals := range all {
		if b.allowsTotals(totals) {
			optimum = max(optimum, best[x])
		}
	}
	return optimum
}
