package multiple

import (
	"math/rand/v2"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// drawer makes small problems from the edges of what is accepted.
type drawer struct {
	*rand.Rand
	money, size float64 // the units of values and of weights
}

func newDrawer(seed int) drawer {
	d := drawer{Rand: rand.New(rand.NewPCG(uint64(seed), 23))}
	d.money = drawOne(d, 1, 1, 1, 0.1, 1.2345678912345, 1e-9, 1e9)
	d.size = drawOne(d, 1, 1, 1, 1.0/8192, 1e6) // whose multiples are exact, as the judge needs
	return d
}

func drawOne[T any](d drawer, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d drawer) oneIn(n int) bool { return d.IntN(n) == 0 }

// weight draws from a family whose sums package judge knows.
func (d drawer) weight(family int) dist.Dist {
	mean := float64(1 + d.IntN(6))
	switch {
	case d.oneIn(25):
		return dist.Constant(0)
	case family == 0 || d.oneIn(8):
		return dist.Constant(mean * d.size)
	case family == 1:
		return dist.Normal{Mean: mean * d.size, SD: drawOne(d, 0.25, 0.5, 1, 2) * d.size}
	case family == 2: // often negative
		return dist.Normal{Mean: drawOne(d, 0, 1, mean) * d.size, SD: drawOne(d, 1.0, 4, 9) * d.size}
	case family == 3:
		return dist.Gamma{Shape: mean, Scale: d.size}
	}
	values := []float64{drawOne(d, 0.0, 1) * d.size, (mean + 1) * d.size}
	return dist.Discrete{Values: values, Probs: drawOne(d, []float64{0.5, 0.5}, []float64{0.75, 0.25})}
}

func (d drawer) knapsack(model static.Model) Knapsack {
	k := Knapsack{
		Capacity: drawOne(d, 0.0, 4, 5, 6, 7, 8, 8, 10, 12) * d.size,
		Count:    drawOne(d, nil, nil, nil, new(0), new(2), new(2), new(3)),
		Cost:     drawOne(d, 0.0, 0, 0, 0, 1, 1, 4, 4, 9, 9, 1e9) * d.money,
	}
	switch model {
	case static.Chance:
		k.MaxOverflowProbability = drawOne(d, 0, 0.01, 0.1, 0.1, 0.25, 0.25, 0.5, 0.7, 0.9, 1)
	case static.Recourse:
		k.OverflowCost = drawOne(d, 0.0, 1, 3, 12, 12) * d.money / d.size
		k.OverflowPenalty = drawOne(d, 0.0, 0, 5, 40, 40, 1e9) * d.money
	}
	return k
}

func (d drawer) problem() Problem {
	p := Problem{Model: drawOne(d, static.Chance, static.Recourse, static.Broken)}
	for range 1 + d.IntN(3) {
		p.Knapsacks = append(p.Knapsacks, d.knapsack(p.Model))
	}
	if d.oneIn(6) {
		p.Knapsacks = append(p.Knapsacks, p.Knapsacks[0])
	}
	family := d.IntN(5)
	const mostVectors = 80 // of counts, so that the brute force is quick
	for vectors := 1; len(p.Items) < 6; {
		item := Item{Value: float64(d.IntN(12)) * d.money, Weight: d.weight(family)}
		if p.Model != static.Broken && d.oneIn(6) {
			item.Value = -item.Value
		}
		if len(p.Items) > 0 && d.oneIn(4) {
			twin := drawOne(d, p.Items...)
			item.Weight, item.Value = twin.Weight, drawOne(d, twin.Value, item.Value)
		}
		supply := unlimitedUpTo
		if !d.oneIn(8) {
			supply = drawOne(d, 0, 1, 1, 1, 1, 2, 2, 3, 5)
			item.MaxCount = new(supply)
		}
		if d.oneIn(6) {
			item.Only = d.Perm(len(p.Knapsacks))[:1+d.IntN(len(p.Knapsacks))]
		}
		if vectors *= supply + 1; vectors > mostVectors {
			break
		}
		p.Items = append(p.Items, item)
	}
	if !d.oneIn(4) {
		p.Rules = d.rules(p.Items)
	}
	return p
}

// crowded draws many items for a few equal knapsacks, so that the tree must branch on loads.
func (d drawer) crowded() Problem {
	p := Problem{Model: drawOne(d, static.Chance, static.Chance, static.Recourse, static.Broken)}
	k := d.knapsack(p.Model)
	k.Capacity, k.Count, k.Cost = float64(9+d.IntN(5))*d.size, new(2+d.IntN(3)), float64(d.IntN(3))*d.money
	p.Knapsacks = []Knapsack{k}
	family := drawOne(d, 0, 0, 4)
	for i := range 7 {
		item := Item{Value: float64(5+d.IntN(4)) * d.money, Weight: d.weight(family), MaxCount: new(1)}
		if i == 0 {
			item.MaxCount = new(1 + d.IntN(3))
		}
		p.Items = append(p.Items, item)
	}
	if d.oneIn(2) {
		p.Rules = d.rules(p.Items)
	}
	for range d.IntN(9) {
		pair := d.Perm(len(p.Items))
		p.Rules.Apart = append(p.Rules.Apart, static.Link{Item: pair[0], Other: pair[1]})
	}
	return p
}

func (d drawer) rules(items []Item) Rules {
	var r Rules
	if d.oneIn(2) {
		for _, item := range items {
			least := drawOne(d, 0, 0, 1, 1, 3)
			if item.MaxCount != nil {
				least = min(least, *item.MaxCount)
			}
			r.MinCounts = append(r.MinCounts, least)
		}
	}
	for _, links := range []*[]static.Link{&r.Requires, &r.Excludes, &r.Apart, &r.Apart} {
		for len(items) > 1 && d.oneIn(5) {
			pair := d.Perm(len(items))
			*links = append(*links, static.Link{Item: pair[0], Other: pair[1]})
		}
	}
	for range drawOne(d, 0, 0, 1, 1, 2) {
		c := Constraint{Each: d.oneIn(2)}
		for _, i := range d.Perm(len(items))[:1+d.IntN(len(items))] {
			c.Terms = append(c.Terms, static.Term{Item: i, Coefficient: drawOne(d, 1, 1, 1, 2, 0.5, -1)})
		}
		least := float64(d.IntN(4) - 1)
		c.Min, c.Max = &least, new(least+float64(d.IntN(4)))
		switch d.IntN(3) {
		case 0:
			c.Min = nil
		case 1:
			c.Max = nil
		}
		r.Constraints = append(r.Constraints, c)
	}
	return r
}

// plan draws any plan within the supplies, feasible or not.
func (d drawer) plan(b bruteForce) Plan {
	left := b.supplies()
	var plan Plan
	for n, k := range b.Knapsacks {
		for range copiesOfKnapsack(k) {
			l := Load{Knapsack: n, Counts: make([]int, len(left))}
			for i := range left {
				l.Counts[i] = min(left[i], drawOne(d, 0, 0, 1, 2))
				left[i] -= l.Counts[i]
			}
			plan = append(plan, l)
		}
	}
	return plan
}
