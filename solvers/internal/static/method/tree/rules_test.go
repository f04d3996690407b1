package tree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method/presolve"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

var treeAlone = []engine.Method{presolve.FirstLoad, presolve.Limits, Method}

// choiceProblem has groups of four single items, of which one is taken, and some links.
type choiceProblem struct {
	values, means, deviations []float64
	capacity                  float64
	rules                     rules.Rules
}

func drawChoices(rng *rand.Rand, groups, links int) *choiceProblem {
	p := &choiceProblem{capacity: 50 * float64(groups)}
	p.rules.Supply = slices.Repeat([]int{1}, 4*groups)
	for range groups {
		row := rules.Row{Lo: float64(min(rng.IntN(4), 1)), Hi: 1}
		for range 4 {
			mean := float64(5 + rng.IntN(96))
			row.Terms = append(row.Terms, rules.Term{Type: len(p.values), Coefficient: 1})
			p.values = append(p.values, math.Round(mean*(3+3*rng.Float64()))-60)
			p.means = append(p.means, mean)
			p.deviations = append(p.deviations, mean*(0.1+0.2*rng.Float64()))
		}
		p.rules.Rows = append(p.rules.Rows, row)
	}
	for n := range links {
		i := rng.IntN(4 * groups)
		link := rules.Link{Type: i, Other: (i + 1 + rng.IntN(4*groups-1)) % (4 * groups)}
		if n%4 == 0 {
			p.rules.Requires = append(p.rules.Requires, link)
		} else {
			p.rules.Excludes = append(p.rules.Excludes, link)
		}
	}
	return p
}

func (p *choiceProblem) solve(tb testing.TB, request engine.Request) engine.Result {
	var weights []dist.Dist
	for i, mean := range p.means {
		weights = append(weights, dist.Normal{Mean: mean, SD: p.deviations[i]})
	}
	r := p.rules
	r.Supply = slices.Clone(r.Supply)
	totals := risk.NewIndependent(weights, dist.Constant(p.capacity))
	in := problem.New(p.values, objective.NewChance(0.05), totals, &r)
	result, err := engine.New(treeAlone).Solve(tb.Context(), in, request)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// best tries every choice in the groups from some group on.
func (p *choiceProblem) best(group int, taken []bool, value, mean, variance float64) float64 {
	if group == len(p.rules.Rows) {
		lacks := func(l rules.Link) bool { return taken[l.Type] && !taken[l.Other] }
		clashes := func(l rules.Link) bool { return taken[l.Type] && taken[l.Other] }
		if math.Erfc((p.capacity-mean)/math.Sqrt(2*variance))/2 > 0.05 ||
			slices.ContainsFunc(p.rules.Requires, lacks) || slices.ContainsFunc(p.rules.Excludes, clashes) {
			return math.Inf(-1)
		}
		return value
	}
	best := math.Inf(-1)
	if p.rules.Rows[group].Lo == 0 {
		best = p.best(group+1, taken, value, mean, variance)
	}
	for i := 4 * group; i < 4*group+4; i++ {
		taken[i] = true
		spread := p.deviations[i] * p.deviations[i]
		best = max(best, p.best(group+1, taken, value+p.values[i], mean+p.means[i], variance+spread))
		taken[i] = false
	}
	return best
}

func TestGroupsAndLinksAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 2))
	for round := range soak.Rounds(150) {
		p := drawChoices(rng, 8, round%3*30)
		want := p.best(0, make([]bool, len(p.values)), 0, 0, 0)
		got := p.solve(t, engine.Request{})
		if math.IsInf(want, -1) && got.Status == solvers.Infeasible {
			continue
		}
		if got.Status != solvers.Optimal || got.Value.Lo != want || got.UpperBound < want {
			t.Fatalf("round %d: %v at %v, want %v", round, got.Status, got.Value, want)
		}
	}
}

func TestThousandsOfGroupsGetCloseInAFewNodes(t *testing.T) {
	p := drawChoices(rand.New(rand.NewPCG(19, 3)), 2000, 0)
	got := p.solve(t, engine.Request{Gap: 1e-3, Nodes: 50})
	if got.Counts == nil || got.UpperBound > 1.001*got.Value.Lo {
		t.Errorf("%v with the bound %v after %d nodes", got.Value, got.UpperBound, got.Nodes)
	}
}

func BenchmarkRules(b *testing.B) {
	for _, c := range []struct {
		name          string
		groups, links int
	}{{"groups", 5000, 0}, {"links", 300, 1000}} {
		p := drawChoices(rand.New(rand.NewPCG(19, 3)), c.groups, c.links)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				got := p.solve(b, engine.Request{Gap: 1e-3, Nodes: 300})
				b.ReportMetric(float64(got.Nodes), "nodes")
				b.ReportMetric(got.UpperBound/got.Value.Lo-1, "gap")
			}
		})
	}
}
