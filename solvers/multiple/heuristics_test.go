package multiple_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// weightOfShape returns a weight of some mean: normal, gamma, or a few observed values.
func weightOfShape(rng *rand.Rand, shape string, mean float64) dist.Dist {
	sd := mean * (0.1 + 0.3*rng.Float64())
	switch shape {
	case "gamma":
		d, _ := dist.GammaFromMeanSD(mean, sd)
		return d
	case "observed":
		var d dist.Discrete
		for range 8 {
			d.Values = append(d.Values, math.Round(mean*math.Exp(sd/mean*rng.NormFloat64())))
			d.Probs = append(d.Probs, 1.0/8)
		}
		return d
	}
	return dist.Normal{Mean: mean, SD: sd}
}

// problemWithEveryRule has five single items and three knapsacks, and a random choice of rules.
func problemWithEveryRule(rng *rand.Rand, model static.Model) multiple.Problem {
	p := multiple.Problem{Model: model}
	for _, count := range []int{2, 1} {
		k := multiple.Knapsack{Capacity: 25 + 30*rng.Float64(), Count: &count, Cost: float64(15 * rng.IntN(3))}
		switch model {
		case static.Chance:
			k.MaxOverflowProbability = 0.1
		case static.Recourse:
			k.OverflowCost, k.OverflowPenalty = 3, 10
		}
		p.Knapsacks = append(p.Knapsacks, k)
	}
	shape := []string{"normal", "observed"}[rng.IntN(2)]
	var terms []static.Term
	for i := range 5 {
		item := multiple.Item{Value: float64(5 + rng.IntN(30)), MaxCount: new(1)}
		item.Weight = weightOfShape(rng, shape, 8+15*rng.Float64())
		if rng.IntN(5) == 0 {
			item.Only = []int{rng.IntN(2)}
		}
		p.Items = append(p.Items, item)
		p.Rules.MinCounts = append(p.Rules.MinCounts, rng.IntN(4)/3)
		terms = append(terms, static.Term{Item: i, Coefficient: float64(1 + rng.IntN(2))})
	}
	for _, links := range []*[]static.Link{&p.Rules.Requires, &p.Rules.Excludes, &p.Rules.Apart} {
		for range rng.IntN(3) {
			pair := rng.Perm(5)
			*links = append(*links, static.Link{Item: pair[0], Other: pair[1]})
		}
	}
	for _, limit := range []static.Constraint{{Terms: terms, Min: new(3.0)}, {Terms: terms, Max: new(4.0)}} {
		if rng.IntN(3) == 0 {
			p.Rules.Constraints = append(p.Rules.Constraints, multiple.Constraint{Constraint: limit, Each: rng.IntN(2) == 0})
		}
	}
	return p
}

// bestOfAllAssignments tries every plan of a problemWithEveryRule. It returns −Inf if none is feasible.
func bestOfAllAssignments(t *testing.T, p multiple.Problem) float64 {
	evaluator, err := multiple.NewEvaluator(p)
	if err != nil {
		t.Fatal(err)
	}
	best := math.Inf(-1)
	for code := range 1 << 10 {
		var plan multiple.Plan
		for place, knapsack := range []int{0, 0, 1} {
			l := multiple.Load{Knapsack: knapsack, Counts: make([]int, 5)}
			for i := range l.Counts {
				if code>>(2*i)&3 == place {
					l.Counts[i] = 1
				}
			}
			plan = append(plan, l)
		}
		e, err := evaluator.Evaluate(t.Context(), plan)
		if err != nil {
			t.Fatal(err)
		}
		if e.Feasible {
			best = max(best, e.Value)
		}
	}
	return best
}

// valueOfHeuristic runs a heuristic and checks its answer. It returns −Inf if there is no plan.
func valueOfHeuristic(
	t *testing.T, solve func(context.Context, multiple.Problem) (multiple.Solution, error), p multiple.Problem,
) float64 {
	t.Helper()
	s, err := solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	if s.Plan == nil {
		if s.Status != solvers.Limit {
			t.Errorf("no plan, with the status %v", s.Status)
		}
		return math.Inf(-1)
	}
	e, err := multiple.Evaluate(t.Context(), p, s.Plan)
	if err != nil || !e.Feasible || math.Abs(e.Value-s.Value) > 1e-6*(1+math.Abs(e.Value)) {
		t.Errorf("the answer is worth %v, but Evaluate gives %+v, %v", s.Value, e, err)
	}
	if s.Status != solvers.Heuristic || !math.IsInf(s.UpperBound, 1) {
		t.Errorf("the status is %v and the bound is %v", s.Status, s.UpperBound)
	}
	return s.Value
}

func TestLocalSearchFindsTheBestOfFewPlans(t *testing.T) {
	for seed := range uint64(30) {
		p := problemWithEveryRule(rand.New(rand.NewPCG(seed, 23)), []static.Model{static.Broken, static.Recourse, static.Chance}[seed%3])
		best := bestOfAllAssignments(t, p)
		first, local := valueOfHeuristic(t, multiple.FirstFit, p), valueOfHeuristic(t, multiple.LocalSearch, p)
		if first > best+1e-6 || math.Abs(local-best) > 1e-6 {
			t.Errorf("seed %d: first fit gives %v, local search %v, and the best is %v", seed, first, local, best)
		}
	}
}

func knapsacksOfTen(count int, cost float64, weights, values []float64) multiple.Problem {
	p := multiple.Problem{Model: static.Chance}
	p.Knapsacks = []multiple.Knapsack{{Capacity: 10, Count: &count, Cost: cost, MaxOverflowProbability: 0.1}}
	for i, w := range weights {
		p.Items = append(p.Items, multiple.Item{Value: values[i], Weight: dist.Constant(w), MaxCount: new(1)})
	}
	return p
}

func TestHeuristicsOnPlansKnownByHand(t *testing.T) {
	// The only packing into two knapsacks is 5 + 3 + 2 and 4 + 3 + 3.
	tight := func(count int) multiple.Problem {
		p := knapsacksOfTen(count, 1, []float64{5, 4, 3, 3, 3, 2}, make([]float64, 6))
		p.Rules.MinCounts = []int{1, 1, 1, 1, 1, 1}
		return p
	}
	plenty := knapsacksOfTen(2, 0, []float64{1.0 / 1024}, []float64{1})
	plenty.Items[0].MaxCount = nil
	for name, c := range map[string]struct {
		p            multiple.Problem
		first, local float64
	}{
		"the densest item is a mistake":   {knapsacksOfTen(1, 0, []float64{6, 5, 5}, []float64{7, 5, 5}), 7, 10},
		"only a full knapsack pays":       {knapsacksOfTen(2, 6, []float64{5, 5, 5}, []float64{5, 5, 5}), 4, 4},
		"first fit uses one more":         {tight(3), -3, -2},
		"first fit cannot place them all": {tight(2), math.Inf(-1), -2},
		"there are no knapsacks":          {tight(0), math.Inf(-1), math.Inf(-1)},
		"many copies":                     {plenty, 20480, 20480},
	} {
		first, local := valueOfHeuristic(t, multiple.FirstFit, c.p), valueOfHeuristic(t, multiple.LocalSearch, c.p)
		if first != c.first || local != c.local {
			t.Errorf("%s: got %v and %v, want %v and %v", name, first, local, c.first, c.local)
		}
	}
}

// manyDifferentItems has some twelve items for each knapsack. In the recourse model they are all
// required, and otherwise there is room for about two in three.
func manyDifferentItems(model static.Model, shape string, items int) multiple.Problem {
	rng := rand.New(rand.NewPCG(uint64(items), 1))
	p := multiple.Problem{Model: model}
	total := 0.0
	for range items {
		mean := 20 * math.Exp(0.5*rng.NormFloat64())
		item := multiple.Item{Weight: weightOfShape(rng, shape, mean), MaxCount: new(1)}
		if model == static.Recourse {
			p.Rules.MinCounts = append(p.Rules.MinCounts, 1)
		} else {
			item.Value = math.Round(mean * (0.7 + 0.6*rng.Float64()))
		}
		p.Items, total = append(p.Items, item), total+item.Weight.Moments().Mean
	}
	k := multiple.Knapsack{Count: new(items / 15)}
	k.Capacity = math.Round(0.75 * total / float64(*k.Count))
	switch model {
	case static.Recourse:
		k.Capacity, k.OverflowCost = math.Round(1.4*k.Capacity), 1
	case static.Chance:
		k.MaxOverflowProbability = 0.1
	}
	p.Knapsacks = []multiple.Knapsack{k}
	return p
}

func TestLocalSearchRepeatsAndBeatsFirstFit(t *testing.T) {
	p := manyDifferentItems(static.Chance, "normal", 30)
	once, _ := multiple.LocalSearch(t.Context(), p)
	again, _ := multiple.LocalSearch(t.Context(), p)
	if !reflect.DeepEqual(once, again) {
		t.Errorf("one run gives %+v and another %+v", once, again)
	}
	if first := valueOfHeuristic(t, multiple.FirstFit, p); once.Value <= first {
		t.Errorf("local search gives %v, and first fit %v", once.Value, first)
	}
}

func BenchmarkHeuristics(b *testing.B) {
	run := func(name string, p multiple.Problem, solve func(context.Context, multiple.Problem) (multiple.Solution, error)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s, err := solve(b.Context(), p)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(s.Value, "value")
				b.ReportMetric(float64(s.Nodes), "nodes")
			}
		})
	}
	for _, model := range []static.Model{static.Recourse, static.Chance, static.Broken} {
		for _, shape := range []string{"normal", "gamma", "observed"} {
			for _, items := range []int{120, 2000} {
				p, name := manyDifferentItems(model, shape, items), fmt.Sprint(model, "/", shape, "/", items)
				run(name+"/first-fit", p, multiple.FirstFit)
				run(name+"/local-search", p, multiple.LocalSearch)
			}
		}
	}
}
