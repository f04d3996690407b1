package multiple

import (
	"maps"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
	"github.com/stochknap/skp/solvers/static"
)

// Rules limit the plans, besides each item's MaxCount and Only. The zero value has none.
// Items are indices into Problem.Items.
type Rules struct {
	// These count over all knapsacks together, and are otherwise those of static.Rules.
	MinCounts []int
	Requires  []static.Link
	Excludes  []static.Link

	Apart       []static.Link // the two items are never in the same knapsack
	Constraints []Constraint
}

// Constraint limits a sum over all knapsacks together, or in each that is used.
type Constraint struct {
	static.Constraint
	Each bool
}

// RuleKind says what a Rule refers to.
type RuleKind int

// The kinds of rule, with the meaning of Rule.Index for each. Those that package static also has
// keep their numbers.
const (
	MinCountRule   RuleKind = iota // an item
	MaxCountRule                   // an item
	RequiresRule                   // an entry of Rules.Requires
	ExcludesRule                   // an entry of Rules.Excludes
	ConstraintRule                 // an entry of Rules.Constraints
	RiskRule                       // a knapsack, whose MaxOverflowProbability it is
	OnlyRule                       // an item
	ApartRule                      // an entry of Rules.Apart
)

// Rule names one rule of a problem.
type Rule struct {
	Kind  RuleKind
	Index int
}

// WholePlan stands for the load in a Violation that is not the fault of one load.
const WholePlan = -1

// Violation is a rule that a plan breaks.
type Violation struct {
	Rule
	Load int // an index into the plan, or WholePlan
}

// static returns the rules over all knapsacks, with the chosen constraints. The others keep their
// places, as constraints that always hold.
func (r Rules) static(chosen func(Constraint) bool) static.Rules {
	converted := static.Rules{MinCounts: r.MinCounts, Requires: r.Requires, Excludes: r.Excludes}
	for _, c := range r.Constraints {
		if !chosen(c) {
			c.Constraint = static.Constraint{Max: new(0.0)}
		}
		converted.Constraints = append(converted.Constraints, c.Constraint)
	}
	return converted
}

func (p Problem) validateApart() error {
	for _, link := range p.Rules.Apart {
		if min(link.Item, link.Other) < 0 || max(link.Item, link.Other) >= len(p.Items) {
			const reason = "joins the items at %d and %d, but there are %d"
			return check.Invalid("apart", reason, link.Item, link.Other, len(p.Items))
		}
		if link.Item == link.Other {
			return check.Within(link.Item+1, "", check.Invalid("apart", "names the item itself"))
		}
	}
	return nil
}

// violations returns the rules that a well-formed plan breaks, apart from the limits on the risk.
func (p Problem) violations(plan Plan) []Violation {
	var found []Violation
	overAll := p.Static(0)
	overAll.Rules = p.Rules.static(func(c Constraint) bool { return !c.Each })
	for _, rule := range overAll.Violations(plan.Counts(len(p.Items))) {
		found = append(found, Violation{Rule{RuleKind(rule.Kind), rule.Index}, WholePlan})
	}
	each := p.Rules.rows(true)
	for n, l := range plan {
		if l.IsEmpty() {
			continue
		}
		for i, count := range l.Counts {
			if count > 0 && !p.Items[i].mayGoIn(l.Knapsack) {
				found = append(found, Violation{Rule{OnlyRule, i}, n})
			}
		}
		for index, link := range p.Rules.Apart {
			if l.Counts[link.Item] > 0 && l.Counts[link.Other] > 0 {
				found = append(found, Violation{Rule{ApartRule, index}, n})
			}
		}
		next := 0
		for index, c := range p.Rules.Constraints {
			if !c.Each {
				continue
			}
			if one := (rules.Rules{Rows: each[next : next+1]}); !one.Allows(l.Counts) {
				found = append(found, Violation{Rule{ConstraintRule, index}, n})
			}
			next++
		}
	}
	return found
}

// rows returns the constraints that hold in each knapsack, or else the others.
func (r Rules) rows(each bool) []rules.Row {
	var rows []rules.Row
	for _, c := range r.Constraints {
		if c.Each != each {
			continue
		}
		row := rules.Row{Lo: math.Inf(-1), Hi: math.Inf(1)}
		if c.Min != nil {
			row.Lo = *c.Min
		}
		if c.Max != nil {
			row.Hi = *c.Max
		}
		coefficients := map[int]float64{}
		for _, t := range c.Terms {
			coefficients[t.Item] += t.Coefficient
		}
		for _, i := range slices.Sorted(maps.Keys(coefficients)) {
			if coefficients[i] != 0 {
				row.Terms = append(row.Terms, rules.Term{Type: i, Coefficient: coefficients[i]})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// overall returns the rules on the items' counts in all knapsacks together.
func (p Problem) overall() *rules.Rules {
	same := func(i int) int { return i }
	r := &rules.Rules{
		Requires: links(p.Rules.Requires, same),
		Excludes: links(p.Rules.Excludes, same),
		Rows:     p.Rules.rows(false),
	}
	if slices.ContainsFunc(p.Rules.MinCounts, func(least int) bool { return least > 0 }) {
		r.Least = p.Rules.MinCounts
	}
	for _, item := range p.Items {
		supply := rules.Unlimited
		if item.MaxCount != nil {
			supply = *item.MaxCount
		}
		r.Supply = append(r.Supply, supply)
	}
	return r
}

// links converts links between items to links between their types.
func links(given []static.Link, typeOf func(item int) int) []rules.Link {
	var converted []rules.Link
	for _, link := range given {
		converted = append(converted, rules.Link{Type: typeOf(link.Item), Other: typeOf(link.Other)})
	}
	return converted
}
