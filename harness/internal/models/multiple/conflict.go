package multiple

import (
	"fmt"

	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// violationTexts puts the rules that the plan breaks into words, each with the load at fault.
func (d *details) violationTexts() []string {
	var texts []string
	loadNames := d.loadNames()
	for _, v := range d.solution.Violations {
		text := d.ruleText(v.Rule)
		if v.Kind == multiple.RiskRule {
			score := d.solution.Loads[v.Load]
			text = fmt.Sprintf("the chance of overflow is %s, and %s",
				riskText(score.OverflowProbability, score.OverflowError), text)
		}
		if v.Load != multiple.WholePlan {
			text = fmt.Sprintf("in %s, %s", loadNames[v.Load], text)
		}
		texts = append(texts, text)
	}
	return texts
}

// ruleText puts a rule into the words of the problem's file.
func (in *instance) ruleText(rule multiple.Rule) string {
	p := &in.problem
	switch rule.Kind {
	case multiple.MaxCountRule:
		name := in.names.Of(rule.Index)
		if supply := p.Items[rule.Index].MaxCount; supply != nil {
			return fmt.Sprintf("%s has max_count = %d", name, *supply)
		}
		return fmt.Sprintf("%s has at most %d copies, like any item", name, multiple.MaxCopies)
	case multiple.RiskRule:
		limit := p.Knapsacks[rule.Index].MaxOverflowProbability
		return fmt.Sprintf("max_overflow_probability = %g", limit)
	case multiple.OnlyRule:
		text := in.names.Of(rule.Index) + " may go only in "
		for n, k := range p.Items[rule.Index].Only {
			if n > 0 {
				text += " or "
			}
			text += in.knapsackName(k)
		}
		return text
	case multiple.ApartRule:
		link := p.Rules.Apart[rule.Index]
		return in.names.Of(link.Item) + " must be apart from " + in.names.Of(link.Other)
	}
	text := in.rules().Text(static.Rule{Kind: static.RuleKind(rule.Kind), Index: rule.Index})
	if rule.Kind == multiple.ConstraintRule && p.Rules.Constraints[rule.Index].Each {
		text += " in each knapsack"
	}
	return text
}
