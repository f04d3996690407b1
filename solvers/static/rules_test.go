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
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
)

// withRandomRules adds rules of every kind, and makes some items worthless or costly.
func withRandomRules(rng *rand.Rand, p Problem) Problem {
	n := len(p.Items)
	link := func() Link {
		pair := rng.Perm(n)
		return Link{pair[0], pair[1]}
	}
	p.Rules.MinCounts = make([]int, n)
	for i := range p.Items {
		if rng.IntN(8) == 0 {
			p.Rules.MinCounts[i] = 1 + rng.IntN(8)/7
		}
		if rng.IntN(8) == 0 {
			p.Items[i].Value = 0
		}
		if rng.IntN(6) == 0 && p.Model != Broken {
			p.Items[i].Value *= -rng.Float64()
		}
	}
	for range rng.IntN(3) {
		p.Rules.Requires = append(p.Rules.Requires, link())
	}
	for range rng.IntN(3) {
		p.Rules.Excludes = append(p.Rules.Excludes, link())
	}
	for range rng.IntN(3) {
		var c Constraint
		for range 2 + rng.IntN(n) {
			c.Terms = append(c.Terms, Term{rng.IntN(n), []float64{1, 1, 2, 0.1, -1, 0}[rng.IntN(6)]})
		}
		limit := []float64{0.3, 1, 2, 3}[rng.IntN(4)]
		side := rng.IntN(4)
		if side != 0 {
			c.Max = &limit
		}
		if side < 2 {
			c.Min = &limit
		}
		p.Rules.Constraints = append(p.Rules.Constraints, c)
	}
	return p
}

// meets is the tests' own reading of a rule on the counts, in tenths.
func meets(p Problem, rule Rule, counts []int) bool {
	switch i := rule.Index; rule.Kind {
	case MinCountRule:
		return counts[i] >= p.Rules.MinCounts[i]
	case MaxCountRule:
		return counts[i] <= *p.Items[i].MaxCount
	case RequiresRule:
		return counts[p.Rules.Requires[i].Item] == 0 || counts[p.Rules.Requires[i].Other] > 0
	case ExcludesRule:
		return counts[p.Rules.Excludes[i].Item]*counts[p.Rules.Excludes[i].Other] == 0
	case ConstraintRule:
		c, tenths := p.Rules.Constraints[i], 0.0
		for _, t := range c.Terms {
			tenths += math.Round(10*t.Coefficient) * float64(counts[t.Item])
		}
		return (c.Min == nil || tenths >= math.Round(10**c.Min)) && (c.Max == nil || tenths <= math.Round(10**c.Max))
	}
	return true
}

// bestUnder returns the greatest value of the loads within the supplies that meet some rules, or −∞.
func bestUnder(ctx context.Context, p Problem, list []Rule) float64 {
	plain := p
	plain.Rules = Rules{}
	in := must(newInstance(plain))
	best := math.Inf(-1)
	counts := make([]int, len(p.Items))
	var extend func(i int)
	extend = func(i int) {
		if i < len(counts) {
			for counts[i] = 0; counts[i] <= *p.Items[i].MaxCount; counts[i]++ {
				extend(i + 1)
			}
			return
		}
		l := in.Gather(counts, nil)
		if l.Gross <= best || slices.ContainsFunc(list, func(rule Rule) bool { return !meets(p, rule, counts) }) {
			return
		}
		score, _ := in.Score(ctx, l, load.Careful, Tolerance/10, best)
		switch {
		case score.Proven() > math.Inf(-1):
			best = max(best, score.Proven())
		case !slices.Contains(list, Rule{Kind: RiskRule}):
			best = l.Gross
		}
	}
	extend(0)
	return best
}

func TestEverySolverFollowsTheRules(t *testing.T) {
	wholeNumber := func(rng *rand.Rand) dist.Dist { return dist.Constant(1 + rng.IntN(5)) }
	for name, family := range map[string]func(*rand.Rand) dist.Dist{
		"normal": lawtest.Normal, "lattice": lawtest.Lattice, "smooth": lawtest.Smooth, "whole": wholeNumber,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(14, uint64(name[0])))
			rounds := map[string]int{"smooth": 30, "lattice": 60}[name]
			if rounds == 0 {
				rounds = 150
			}
			statuses := map[solvers.Status]int{}
			for range soak.Rounds(rounds) {
				p := withRandomRules(rng, randomProblem(rng, family, 4+rng.IntN(5), 2, float64(6+rng.IntN(14))))
				for i := range p.Items {
					if name == "whole" {
						p.Items[i].Value = math.Round(p.Items[i].Value)
					}
				}
				statuses[checkUnderRules(t, p)]++
			}
			if statuses[solvers.Optimal] == 0 || !testing.Short() && statuses[solvers.Infeasible] == 0 || statuses[solvers.Limit] > statuses[solvers.Optimal]/50 {
				t.Errorf("the statuses are %v", statuses)
			}
		})
	}
}

// hasNeedlessCopy reports whether a copy that cannot be a hedge earns nothing and could be left out.
func hasNeedlessCopy(p Problem, list []Rule, counts []int) bool {
	for i, item := range p.Items {
		if least, _ := item.Weight.Support(); counts[i] == 0 || item.Value > 0 || least < 0 {
			continue
		}
		fewer := slices.Clone(counts)
		fewer[i]--
		if !slices.ContainsFunc(list, func(rule Rule) bool { return !meets(p, rule, fewer) }) {
			return true
		}
	}
	return false
}

func checkUnderRules(t *testing.T, p Problem) solvers.Status {
	t.Helper()
	ctx := t.Context()
	all := append(p.listRules(), Rule{Kind: RiskRule})
	optimum := bestUnder(ctx, p, all)
	feasible := !math.IsInf(optimum, -1)
	margin := 2 * Tolerance * math.Abs(optimum)
	proof := must(Solve(ctx, p))
	for name, s := range map[string]Solution{
		"branch and bound": proof,
		"in two nodes":     must(BranchAndBound(ctx, p, Limits{Nodes: 2})),
		"exhaustive":       must(Exhaustive(ctx, p, nil)),
		"local search":     must(LocalSearch(ctx, p)),
		"coordinate":       must(Coordinate(ctx, p, nil)),
		"single type":      must(SingleType(ctx, p)),
		"by sampling":      must(Coordinate(ctx, p, &MonteCarlo{Samples: 50})),
	} {
		var fault string
		switch {
		case s.Status == solvers.Infeasible && (feasible || !math.IsInf(bestUnder(ctx, p, s.Conflict), -1)):
			fault = "a load meets the rules that are said to conflict"
		case s.Counts != nil && slices.ContainsFunc(all, func(rule Rule) bool { return !meets(p, rule, s.Counts) }):
			fault = "the load breaks a rule"
		case s.Counts != nil && name != "by sampling" && (!s.Feasible || !feasible || s.Value-s.Error > optimum+margin):
			fault = "the load is not feasible, or beats the optimum"
		case feasible && s.UpperBound < optimum-margin/1000:
			fault = "the bound is below the optimum"
		case s.Status == solvers.Optimal && s.Value+s.Error < optimum-margin:
			fault = "the load is not optimal"
		case s.Counts != nil && name != "by sampling" && hasNeedlessCopy(p, all, s.Counts):
			fault = "a copy earns nothing, and no rule needs it"
		case s.Counts == nil && feasible && p.Model != Chance:
			fault = "no load was found"
		}
		if fault != "" {
			t.Fatalf("%s: %s\ngot %+v, and the optimum is %v\n%#v", name, fault, s, optimum, p)
		}
	}
	return proof.Status
}

// These have enough items for the linear programs and the search on grids to do the work.
func TestLargerProblemsWithRulesMatchExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 2))
	coin := func(rng *rand.Rand) dist.Dist {
		comes := lawtest.Between(rng, 0.3, 0.9)
		return dist.Discrete{Values: []float64{float64(rng.IntN(2)), float64(2 + rng.IntN(6))}, Probs: []float64{1 - comes, comes}}
	}
	for round := range soak.Rounds(16) {
		p := withRandomRules(rng, randomProblem(rng, []func(*rand.Rand) dist.Dist{lawtest.Normal, coin}[round%2], 16, 1, 20))
		want, got := must(Exhaustive(t.Context(), p, nil)), must(Solve(t.Context(), p))
		if got.Status != want.Status || !near(got.Value, want.Value, Tolerance) || len(p.Violations(got.Counts)) > 0 {
			t.Fatalf("got %+v, want %+v\n%#v", got, want, p)
		}
	}
}

// A total far above the capacity overflows with a probability that rounds to 1, which a limit of 1 allows.
func TestALimitOfOneLeavesOnlyTheRules(t *testing.T) {
	p := Problem{Model: Chance, MaxOverflowProbability: 1, Capacity: dist.Constant(1)}
	var all Constraint
	for i := range 20 {
		p.Items = append(p.Items, Item{Value: float64(20 + i), Weight: dist.Normal{Mean: 10, SD: 0.1}, MaxCount: new(1)})
		all.Terms = append(all.Terms, Term{i, float64(10 + i)})
	}
	all.Max = new(60.0)
	p.Rules.Constraints = []Constraint{all}
	s, err := Solve(t.Context(), p)
	if err != nil || s.Status != solvers.Optimal || s.Value != 110 { // the five smallest, which use exactly 60
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestAConflictNamesOnlyTheRulesThatItNeeds(t *testing.T) {
	p := Problem{Model: Chance, Capacity: dist.Constant(10), MaxOverflowProbability: 0.05}
	for range 5 {
		p.Items = append(p.Items, Item{Value: 1, Weight: dist.Normal{Mean: 4.5, SD: 1}, MaxCount: new(1)})
	}
	p.Rules = Rules{MinCounts: []int{0, 1, 0, 0, 0}, Requires: []Link{{0, 2}, {1, 3}}, Excludes: []Link{{2, 4}}}
	want := []Rule{{Kind: RiskRule}, {MinCountRule, 1}, {RequiresRule, 1}}
	if s := must(Solve(t.Context(), p)); s.Status != solvers.Infeasible || !slices.Equal(s.Conflict, want) {
		t.Errorf("got %+v, want %v", s, want)
	}
	p.Rules.Constraints = []Constraint{{Terms: []Term{{0, 1}, {4, 1}}, Min: new(2.0)}}
	p.Model, p.MaxOverflowProbability = Broken, 0
	want = []Rule{{RequiresRule, 0}, {ExcludesRule, 0}, {ConstraintRule, 0}, {MaxCountRule, 0}, {MaxCountRule, 4}}
	if s := must(LocalSearch(t.Context(), p)); s.Status != solvers.Infeasible || !slices.Equal(s.Conflict, want) {
		t.Errorf("got %+v, want %v", s, want)
	}
}

func TestAConstraintCanStandForASupply(t *testing.T) {
	p := Problem{Capacity: dist.Constant(1), Items: []Item{{Value: 2, Weight: dist.Constant(0)}}}
	p.Rules.Constraints = []Constraint{{Terms: []Term{{0, 0.1}}, Max: new(0.3)}}
	if s := must(Solve(t.Context(), p)); s.Status != solvers.Optimal || s.Value != 6 {
		t.Errorf("got %+v", s)
	}
	if e := must(Evaluate(t.Context(), p, []int{4})); e.Feasible {
		t.Errorf("got %+v", e)
	}
}
