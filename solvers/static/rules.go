package static

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// Rules limit the counts, besides each item's MaxCount. The zero value has none. Items are indices into Problem.Items.
type Rules struct {
	MinCounts   []int  // nil, or the least count of each item
	Requires    []Link // any copy of Item needs at least one of Other
	Excludes    []Link // Item and Other are not taken together
	Constraints []Constraint
}

// Link joins two different items.
type Link struct{ Item, Other int }

// Constraint is Min ≤ Σ coefficient·count ≤ Max. The sum may pass a limit by 1e-12 of its terms, which absorbs rounding.
type Constraint struct {
	Terms    []Term
	Min, Max *float64 // nil for no limit on that side
}

// Term is an item's coefficient in a Constraint. It may be negative.
type Term struct {
	Item        int
	Coefficient float64
}

// RuleKind says what a Rule refers to.
type RuleKind int

// The kinds of rule, with the meaning of Rule.Index for each.
const (
	MinCountRule   RuleKind = iota // an item
	MaxCountRule                   // an item
	RequiresRule                   // an entry of Rules.Requires
	ExcludesRule                   // an entry of Rules.Excludes
	ConstraintRule                 // an entry of Rules.Constraints
	RiskRule                       // none: it is MaxOverflowProbability
)

// Rule names one rule of a problem.
type Rule struct {
	Kind  RuleKind
	Index int
}

func (r Rules) validate(items int) error {
	if r.MinCounts != nil && len(r.MinCounts) != items {
		return check.Invalid("min_count", "has %d entries for %d items", len(r.MinCounts), items)
	}
	for i, least := range r.MinCounts {
		if err := check.Between("min_count", float64(least), 0, MaxCopies); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	err := cmp.Or(validateLinks("requires", r.Requires, items), validateLinks("excludes", r.Excludes, items))
	for n, c := range r.Constraints {
		err = cmp.Or(err, check.Within(0, fmt.Sprintf("constraint.%d", n+1), c.validate(items)))
	}
	return err
}

func validateLinks(field string, links []Link, items int) error {
	for _, link := range links {
		if min(link.Item, link.Other) < 0 || max(link.Item, link.Other) >= items {
			return check.Invalid(field, "joins the items at %d and %d, but there are %d", link.Item, link.Other, items)
		}
		if link.Item == link.Other {
			return check.Within(link.Item+1, "", check.Invalid(field, "names the item itself"))
		}
	}
	return nil
}

func (c Constraint) validate(items int) error {
	if c.Min == nil && c.Max == nil {
		return check.Invalid("", "needs a min or a max")
	}
	var err error
	if c.Min != nil {
		err = check.NonNegative("min", math.Abs(*c.Min))
	}
	if c.Max != nil {
		err = cmp.Or(err, check.NonNegative("max", math.Abs(*c.Max)))
	}
	for _, t := range c.Terms {
		if t.Item < 0 || t.Item >= items {
			return check.Invalid("sum", "has the item at %d, but there are %d", t.Item, items)
		}
		err = cmp.Or(err, check.NonNegative("sum", math.Abs(t.Coefficient)))
	}
	return err
}

// row returns the constraint with each item once, and only those that matter.
func (c Constraint) row() rules.Row {
	row := rules.Row{Lo: math.Inf(-1), Hi: math.Inf(1)}
	if c.Min != nil {
		row.Lo = *c.Min
	}
	if c.Max != nil {
		row.Hi = *c.Max
	}
	for _, t := range slices.SortedStableFunc(slices.Values(c.Terms), func(a, b Term) int { return a.Item - b.Item }) {
		if last := len(row.Terms) - 1; last >= 0 && row.Terms[last].Type == t.Item {
			row.Terms[last].Coefficient += t.Coefficient
		} else {
			row.Terms = append(row.Terms, rules.Term{Type: t.Item, Coefficient: t.Coefficient})
		}
	}
	row.Terms = slices.DeleteFunc(row.Terms, func(t rules.Term) bool { return t.Coefficient == 0 })
	return row
}

func (l Link) link() rules.Link { return rules.Link{Type: l.Item, Other: l.Other} }

// listRules returns every rule on the counts of a problem, the supplies last.
func (p Problem) listRules() []Rule {
	var list []Rule
	for i, least := range p.Rules.MinCounts {
		if least > 0 {
			list = append(list, Rule{MinCountRule, i})
		}
	}
	for n := range p.Rules.Requires {
		list = append(list, Rule{RequiresRule, n})
	}
	for n := range p.Rules.Excludes {
		list = append(list, Rule{ExcludesRule, n})
	}
	for n := range p.Rules.Constraints {
		list = append(list, Rule{ConstraintRule, n})
	}
	for i, item := range p.Items {
		if item.MaxCount != nil {
			list = append(list, Rule{MaxCountRule, i})
		}
	}
	return list
}

// someRules returns some of a problem's rules on the counts.
func (p Problem) someRules(list []Rule) *rules.Rules {
	r := &rules.Rules{Supply: slices.Repeat([]int{p.usualSupply()}, len(p.Items))}
	for _, rule := range list {
		switch i := rule.Index; rule.Kind {
		case MinCountRule:
			if r.Least == nil {
				r.Least = make([]int, len(p.Items))
			}
			r.Least[i] = p.Rules.MinCounts[i]
		case MaxCountRule:
			r.Supply[i] = p.Items[i].supply()
		case RequiresRule:
			r.Requires = append(r.Requires, p.Rules.Requires[i].link())
		case ExcludesRule:
			r.Excludes = append(r.Excludes, p.Rules.Excludes[i].link())
		case ConstraintRule:
			r.Rows = append(r.Rows, p.Rules.Constraints[i].row())
		}
	}
	return r
}

// rules returns all the rules. A supply is lowered to what the other rules leave, so that a constraint can stand for a MaxCount.
func (p Problem) rules() *rules.Rules {
	r := p.someRules(p.listRules())
	if r.Free() {
		return r
	}
	r.Index()
	lo, hi := r.Box()
	if !r.Narrow(lo, hi) {
		if r.MetBeyondLimit(func(int) bool { return true }) < 0 {
			clear(r.Supply) // no load is allowed, so the supplies need only be finite
		}
		return r
	}
	// That box ends at MaxCopies, which is no limit of the problem's own. So narrow again without
	// it, and keep only which items must be taken.
	for i := range lo {
		lo[i] = min(lo[i], 1)
	}
	r.Narrow(lo, r.Supply)
	r.LimitByRows(lo, r.Supply, nil)
	return r
}

// Violations returns the rules of a valid problem that counts break, one count for each item. It leaves out the
// limit on the risk, which takes an evaluation.
func (p Problem) Violations(counts []int) []Rule {
	if len(counts) != len(p.Items) {
		return nil
	}
	return slices.DeleteFunc(p.listRules(), func(rule Rule) bool {
		var one rules.Rules
		switch i := rule.Index; rule.Kind {
		case MinCountRule:
			return counts[i] >= p.Rules.MinCounts[i]
		case MaxCountRule:
			return counts[i] <= p.Items[i].supply()
		case RequiresRule:
			one.Requires = []rules.Link{p.Rules.Requires[i].link()}
		case ExcludesRule:
			one.Excludes = []rules.Link{p.Rules.Excludes[i].link()}
		case ConstraintRule:
			one.Rows = []rules.Row{p.Rules.Constraints[i].row()}
		}
		return one.Allows(counts)
	})
}
