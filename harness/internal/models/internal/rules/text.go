package rules

import (
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/solvers/static"
)

// maxTermsShown is the most terms of a constraint that a message spells out.
const maxTermsShown = 6

// Text puts a minimum count, a link or a constraint into the words of the problem's file.
// It returns "" for another kind of rule, which the family must put into words.
func (rules Named) Text(rule static.Rule) string {
	names := rules.Items
	switch rule.Kind {
	case static.MinCountRule:
		least := rules.MinCounts[rule.Index]
		return fmt.Sprintf("%s has min_count = %d", names.Of(rule.Index), least)
	case static.RequiresRule:
		link := rules.Requires[rule.Index]
		return names.Of(link.Item) + " requires " + names.Of(link.Other)
	case static.ExcludesRule:
		link := rules.Excludes[rule.Index]
		return names.Of(link.Item) + " excludes " + names.Of(link.Other)
	case static.ConstraintRule:
		return rules.constraintText(rule.Index)
	}
	return ""
}

func (rules Named) constraintText(index int) string {
	c := rules.Constraints[index]
	label := fmt.Sprintf("constraint %d", index+1)
	if rules.ConstraintNames[index] != "" {
		label = fmt.Sprintf("constraint %q", rules.ConstraintNames[index])
	}
	var limits string
	switch {
	case c.Min != nil && c.Max != nil && *c.Min == *c.Max:
		limits = "exactly " + limitText(*c.Min)
	case c.Min != nil && c.Max != nil:
		limits = "from " + limitText(*c.Min) + " to " + limitText(*c.Max)
	case c.Min != nil:
		limits = "at least " + limitText(*c.Min)
	case c.Max != nil:
		limits = "at most " + limitText(*c.Max)
	}
	return fmt.Sprintf("%s: %s must be %s", label, rules.sumText(c.Terms), limits)
}

// limitText shows every digit that a person is likely to have typed.
func limitText(x float64) string { return fmt.Sprintf("%.15g", x) }

func (rules Named) sumText(terms []static.Term) string {
	if len(terms) == 0 {
		return "0"
	}
	var text strings.Builder
	for _, term := range terms[:min(len(terms), maxTermsShown)] {
		if term.Coefficient < 0 {
			text.WriteString(" - ")
		} else if text.Len() > 0 {
			text.WriteString(" + ")
		}
		if math.Abs(term.Coefficient) != 1 {
			text.WriteString(limitText(math.Abs(term.Coefficient)) + " × ")
		}
		text.WriteString(rules.Items.Of(term.Item))
	}
	if len(terms) > maxTermsShown {
		fmt.Fprintf(&text, " + … (%d terms)", len(terms))
	}
	return strings.TrimSpace(text.String())
}
