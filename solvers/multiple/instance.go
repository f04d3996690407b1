package multiple

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
	"github.com/stochknap/skp/solvers/static"
)

// instance is a valid problem as the methods see it. A plan has two parts there: the count of each
// item in all, and loads that are made of kinds. It is worth the gains of the items plus the worth
// of the loads. An instance is not safe for concurrent use.
type instance struct {
	Problem
	overall *rules.Rules // on the items' counts in all; every supply is at most MaxCopies
	values  []float64    // by item
	gains   []float64    // by item: its value, or 0 in the broken model, where its load earns that

	kinds   []kind
	kindOf  []int // by item
	classes []*class
	classOf []int // by knapsack

	unit  float64 // the value of every plan is a multiple of this, or it is 0
	scale float64 // the most that one copy or one knapsack is likely to change a value; positive
	// nearZero is the size below which the tolerance no longer shrinks with a value.
	nearZero float64
}

// kind is a set of items that no knapsack can tell apart.
type kind struct {
	items []int
	// chain lists those that no link or constraint over all knapsacks names, by falling value.
	// Some best plan takes a copy beyond an item's least count only if it has all the earlier ones.
	chain []int
	// droppable says that a load stays allowed, and is worth no less, without a copy of the kind.
	droppable bool
}

// class is a set of identical knapsacks.
type class struct {
	Knapsack
	members []int // indices into Problem.Knapsacks
	size    int   // the number of knapsacks

	// one is the static problem of one of them, whose types are the kinds. Its values are 0,
	// except in the broken model.
	one *problem.Instance
	// stated is the same with the weights that a guarantee replaced. It is nil until a report needs it.
	stated *problem.Instance
	// known holds the loads that were evaluated, by their key.
	known map[string]*column
}

// newInstance checks a problem and prepares it.
func newInstance(p Problem) (*instance, error) {
	p.Items = law.ShareIn(p.Items, func(item *Item) *dist.Dist { return &item.Weight })
	if err := p.validateFields(); err != nil {
		return nil, err
	}
	in := &instance{Problem: p, overall: p.overall(), gains: make([]float64, len(p.Items))}
	for i, item := range p.Items {
		p.Items[i].Weight = item.Weight.Simplest()
		in.values = append(in.values, item.Value)
		if p.Model != static.Broken {
			in.gains[i] = item.Value
		}
	}
	if err := in.groupKnapsacks(); err != nil {
		return nil, err
	}
	in.groupItems()
	for _, c := range in.classes {
		c.one = in.staticProblem(c)
	}
	if err := in.limitSupplies(); err != nil {
		return nil, err
	}
	in.describeKinds()
	in.measure()
	return in, nil
}

// groupKnapsacks joins the knapsacks that have the same figures and may hold the same items.
func (in *instance) groupKnapsacks() error {
	type identity struct {
		figures Knapsack
		takes   string
	}
	seen := map[identity]int{}
	for n, k := range in.Knapsacks {
		size := k.Copies()
		k.Count = nil
		takes := make([]byte, len(in.Items))
		for i, item := range in.Items {
			if item.mayGoIn(n) {
				takes[i] = 1
			}
		}
		id := identity{k, string(takes)}
		if _, ok := seen[id]; !ok {
			seen[id] = len(in.classes)
			in.classes = append(in.classes, &class{Knapsack: k, known: map[string]*column{}})
		}
		c := in.classes[seen[id]]
		c.members = append(c.members, n)
		c.size += size
		in.classOf = append(in.classOf, seen[id])
	}
	if len(in.classes) > MaxDifferent {
		const reason = "there are %d different knapsacks, and the limit is %d"
		return check.Refuse(solvers.ErrTooLarge, "knapsack", reason, len(in.classes), MaxDifferent)
	}
	return nil
}

// groupItems joins the items that have the same weight and the same rules within a knapsack.
func (in *instance) groupItems() {
	type identity struct {
		weight, rules string
		valueInLoad   float64
	}
	marks := make([][]byte, len(in.Items)) // by item: all that the rules within a knapsack say of it
	for n, c := range in.classes {
		for i, item := range in.Items {
			if !item.mayGoIn(c.members[0]) {
				marks[i] = fmt.Appendf(marks[i], "not in %d,", n)
			}
		}
	}
	for n, link := range in.Rules.Apart {
		marks[link.Item] = fmt.Appendf(marks[link.Item], "first of %d,", n)
		marks[link.Other] = fmt.Appendf(marks[link.Other], "second of %d,", n)
	}
	for n, row := range in.Rules.rows(true) {
		for _, t := range row.Terms {
			marks[t.Type] = fmt.Appendf(marks[t.Type], "%v in %d,", t.Coefficient, n)
		}
	}
	seen := map[identity]int{}
	for i, item := range in.Items {
		id := identity{item.Weight.Identity(), string(marks[i]), item.Value - in.gains[i]}
		if _, ok := seen[id]; !ok {
			seen[id] = len(in.kinds)
			in.kinds = append(in.kinds, kind{})
		}
		k := seen[id]
		in.kinds[k].items = append(in.kinds[k].items, i)
		in.kindOf = append(in.kindOf, k)
	}
}

// staticProblem returns the problem of one knapsack. Its supplies say only which kinds it takes.
func (in *instance) staticProblem(c *class) *problem.Instance {
	one := &problem.Instance{Objective: objective.Broken{}, Rules: &rules.Rules{}}
	switch in.Model {
	case static.Recourse:
		one.Objective = objective.Recourse{Penalty: c.OverflowPenalty, Cost: c.OverflowCost}
	case static.Chance:
		one.Objective = objective.NewChance(in.inequality().Limit(c.MaxOverflowProbability))
	}
	var weights []dist.Dist
	for _, k := range in.kinds {
		i := k.items[0]
		weights = append(weights, in.posedWeight(c, i))
		one.Values = append(one.Values, in.Items[i].Value-in.gains[i])
		supply := 0
		if in.Items[i].mayGoIn(c.members[0]) {
			supply = rules.Unlimited
		}
		one.Rules.Supply = append(one.Rules.Supply, supply)
	}
	// The classes share the memory of one static search.
	one.Risk = risk.NewIndependent(weights, dist.Constant(c.Capacity)).Fork(len(in.classes))

	one.Rules.Excludes = links(in.Rules.Apart, func(i int) int { return in.kindOf[i] })
	for _, row := range in.Rules.rows(true) {
		var terms []rules.Term
		for _, t := range row.Terms {
			if k := in.kindOf[t.Type]; in.kinds[k].items[0] == t.Type {
				terms = append(terms, rules.Term{Type: k, Coefficient: t.Coefficient})
			}
		}
		one.Rules.Rows = append(one.Rules.Rows, rules.Row{Terms: terms, Lo: row.Lo, Hi: row.Hi})
	}
	return one
}

// describeKinds finds each kind's chain and whether it is droppable, and gives the knapsacks its supply.
func (in *instance) describeKinds() {
	linksAndRows := *in.overall
	linksAndRows.Least = nil
	named := linksAndRows.Mentioned()
	neededInEach := in.classes[0].one.Rules.MostNeeded()
	for n := range in.kinds {
		k := &in.kinds[n]
		k.chain = slices.DeleteFunc(slices.Clone(k.items), func(i int) bool { return named[i] })
		slices.SortStableFunc(k.chain, func(i, j int) int { return cmp.Compare(in.gains[j], in.gains[i]) })
		k.droppable = in.Model != static.Broken && neededInEach[n] == 0
		total := 0
		for _, i := range k.items {
			total += in.overall.Supply[i]
		}
		for _, c := range in.classes {
			k.droppable = k.droppable && !c.one.Risk.MayLower(n)
			c.one.Rules.Supply[n] = min(c.one.Rules.Supply[n], total, rules.MaxCopies)
		}
	}
}

// measure sets the unit and the scale.
func (in *instance) measure() {
	var sizes []float64
	for _, item := range in.Items {
		sizes = append(sizes, math.Abs(item.Value))
	}
	for _, c := range in.classes {
		sizes = append(sizes, c.Cost)
	}
	if in.Model == static.Chance {
		in.unit, _ = numeric.CommonStep(sizes...)
	}
	in.scale = slices.Max(sizes)
	for _, c := range in.classes {
		for _, w := range c.one.Risk.Weights() {
			in.scale = max(in.scale, c.OverflowPenalty+c.OverflowCost*typicalSize(w))
		}
	}
	in.scale = cmp.Or(in.scale, 1)
	in.nearZero = in.scale / 1000
	for _, value := range in.values {
		if value != 0 { // or a prohibitive cost or penalty would hide whole items in the tolerance
			in.nearZero = min(in.nearZero, math.Abs(value))
		}
	}
}

// typicalSize returns a number that is at least E|W|.
func typicalSize(w risk.Quantity) float64 { return math.Abs(w.Mean) + math.Sqrt(w.Variance) }

// kindTotals adds up some counts of the items by kind.
func (in *instance) kindTotals(counts []int) []int {
	totals := make([]int, len(in.kinds))
	for i, count := range counts {
		totals[in.kindOf[i]] += count
	}
	return totals
}

// gross returns the sum of the values of some counts of the items.
func (in *instance) gross(counts []int) float64 {
	ofItems := problem.Instance{Values: in.values}
	return ofItems.ExactGross(termsOf(counts))
}
