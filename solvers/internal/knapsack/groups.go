package knapsack

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Group is a set of items of which a load holds at most one copy in all.
type Group struct {
	Items    []int
	Required bool // it holds exactly one
}

// option is some copies of an item, or none, on a grid.
type option struct {
	weight, value int64
	item, copies  int
}

// class is a list of options of which a load takes exactly one.
type class struct {
	options []option // rising in weight and in value
	taken   int      // the option of the greedy load
	// No heavier option gains more per weight than rise, and no lighter one loses less than fall.
	rise, fall slope
}

// classGrid is a multiple-choice knapsack problem in integers. Weights are rounded down and values
// up, so that a bound on the grid holds for the problem.
type classGrid struct {
	classes   []class
	capacity  int64
	valueUnit *big.Rat
}

// newClassGrid makes a class of each group, and of each bundle of the other items. It reports false
// if some class has no option, so that there is no load.
func newClassGrid(p Problem, groups []Group) (*classGrid, bool) {
	items := make([]choice, len(p.Items))
	for i, item := range p.Items {
		items[i] = choice{item, i}
		if item.Weight > 0 { // one copy too many does no harm, and allows for rounding
			items[i].Max = int(min(float64(item.Max), numeric.Steps(p.Capacity, item.Weight)+1))
		}
		if !numeric.Fits(item.Weight, p.Capacity) {
			items[i].Max = 0
		}
		if items[i].Max < item.Min {
			return nil, false
		}
	}
	grouped := make([]bool, len(items))
	for _, group := range groups {
		for _, i := range group.Items {
			grouped[i] = true
			items[i].Max = min(items[i].Max, 1)
		}
	}

	available := slices.DeleteFunc(slices.Clone(items), func(c choice) bool { return c.Max == 0 })
	var weightSpan, valueSpan float64
	for _, c := range available {
		weightSpan += float64(c.Max) * c.Weight
		valueSpan += float64(c.Max) * math.Abs(c.Value)
	}
	weights := newScale(available, func(c choice) float64 { return c.Weight }, weightSpan)
	values := newScale(available, func(c choice) float64 { return c.Value }, valueSpan)
	take := func(c choice, copies int) option {
		weight := weights.total(c.Weight, copies, math.Floor)
		return option{weight, values.total(c.Value, copies, math.Ceil), c.index, copies}
	}

	g := &classGrid{}
	for _, group := range groups {
		options := group.options(items, take)
		if len(options) == 0 {
			return nil, false
		}
		g.add(options...)
	}
	for _, c := range available {
		if grouped[c.index] {
			continue
		}
		if c.Min > 0 {
			g.add(take(c, c.Min))
		}
		for copies, left := 1, c.Max-c.Min; left > 0; copies *= 2 {
			copies = min(copies, left)
			left -= copies
			g.add(option{}, take(c, copies))
		}
	}

	weightDivisor, valueDivisor := g.reduce()
	g.valueUnit = values.unit(valueDivisor)
	room := new(big.Rat).Add(rational(p.Capacity), rational(numeric.Slack(p.Capacity)))
	g.capacity = min(floor(room.Quo(room, weights.unit(weightDivisor))), 2<<gridBits)
	return g, true
}

// options lists what a load may take of the group.
func (group Group) options(items []choice, take func(choice, int) option) []option {
	var options, forced []option
	if !group.Required {
		options = append(options, option{})
	}
	demanded := 0
	for _, i := range group.Items {
		demanded += items[i].Min
		if items[i].Min > 0 {
			forced = append(forced, take(items[i], 1))
		} else if items[i].Max > 0 {
			options = append(options, take(items[i], 1))
		}
	}
	switch demanded {
	case 0:
		return options
	case 1:
		return forced
	}
	return nil
}

// add makes a class of the options that no other beats in both weight and value.
func (g *classGrid) add(options ...option) {
	slices.SortStableFunc(options, func(a, b option) int {
		return cmp.Or(cmp.Compare(a.weight, b.weight), cmp.Compare(b.value, a.value))
	})
	kept := options[:1]
	for _, o := range options[1:] {
		if o.value > kept[len(kept)-1].value {
			kept = append(kept, o)
		}
	}
	g.classes = append(g.classes, class{options: kept})
}

// reduce divides the weights and the values by their common divisors, which tightens the bounds.
func (g *classGrid) reduce() (weightDivisor, valueDivisor int64) {
	for _, c := range g.classes {
		for _, o := range c.options {
			weightDivisor = numeric.GCD(o.weight, weightDivisor)
			valueDivisor = numeric.GCD(max(o.value, -o.value), valueDivisor)
		}
	}
	weightDivisor, valueDivisor = max(weightDivisor, 1), max(valueDivisor, 1)
	for _, c := range g.classes {
		for k := range c.options {
			c.options[k].weight /= weightDivisor
			c.options[k].value /= valueDivisor
		}
	}
	return weightDivisor, valueDivisor
}

// step returns the change from one option to a heavier one.
func (c *class) step(from, to int) slope {
	a, b := c.options[from], c.options[to]
	return slope{value: b.value - a.value, weight: b.weight - a.weight}
}

// hull returns the options on the upper convex hull, from the lightest on.
func (c *class) hull() []int {
	var hull []int
	for k := range c.options {
		for n := len(hull); n >= 2; n-- {
			if !c.step(hull[n-2], hull[n-1]).less(c.step(hull[n-1], k)) {
				break
			}
			hull = hull[:n-1]
		}
		hull = append(hull, k)
	}
	return hull
}

// greedy climbs the hulls by falling value per weight, up to the first step that does not fit.
// It returns the load and that step's ratio, which is the price of weight in the linear relaxation.
func (g *classGrid) greedy() (load state, price slope) {
	type upgrade struct {
		slope
		class, to int
	}
	var upgrades []upgrade
	for i := range g.classes {
		c := &g.classes[i]
		load = load.plus(state{weight: c.options[0].weight, value: c.options[0].value})
		c.rise, c.fall = slope{weight: 1}, forbidden
		hull := c.hull()
		for k, to := range hull[1:] {
			upgrades = append(upgrades, upgrade{c.step(hull[k], to), i, to})
		}
	}
	// Equal steps of one class must stay in their order.
	slices.SortFunc(upgrades, func(a, b upgrade) int {
		return cmp.Or(b.compare(a.slope), a.class-b.class, a.to-b.to)
	})
	price = slope{weight: 1}
	for k, u := range upgrades {
		if load.weight+u.weight > g.capacity {
			for _, left := range slices.Backward(upgrades[k:]) {
				g.classes[left.class].rise = left.slope
			}
			return load, u.slope
		}
		load = load.plus(state{weight: u.weight, value: u.value})
		g.classes[u.class].taken, g.classes[u.class].fall = u.to, u.slope
	}
	return load, price
}
