package multiple

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// conflictTexts says why a problem has no plan.
func (in *instance) conflictTexts(s multiple.Solution) []string {
	var texts, leftOut []string
	for _, rule := range s.Conflict {
		texts = append(texts, in.ruleText(rule))
	}
	for _, unplaced := range s.Unplaced {
		name := in.names.Of(unplaced.Item)
		if unplaced.FitsNowhere {
			texts = append(texts, name+" is required, but no knapsack can hold it")
		} else {
			leftOut = append(leftOut, model.CopiesText(unplaced.Copies, name))
		}
	}
	if leftOut != nil {
		texts = append(texts, "the required items do not all fit; the fullest plan found leaves out "+
			strings.Join(leftOut, ", "))
	}
	return texts
}

// violationTexts puts the rules that the plan breaks into words, each with the load at fault.
func (d *details) violationTexts() []string {
	var texts []string
	loadNames := d.loadNames()
	for _, v := range d.solution.Violations {
		text := d.ruleText(v.Rule)
		if v.Kind == multiple.RiskRule {
			score := d.solution.Loads[v.Load]
			risk := riskText(score.OverflowProbability, score.OverflowError)
			if d.guaranteed() {
				risk = "guaranteed only to be at most " + table.Short(score.OverflowCeiling)
			}
			text = fmt.Sprintf("the chance of overflow is %s, and %s", risk, text)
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
	isCount := rule.Kind == multiple.MinCountRule || rule.Kind == multiple.MaxCountRule
	if in.packing != nil && isCount {
		return fmt.Sprintf("%s has count = %d", in.names.Of(rule.Index), p.Rules.MinCounts[rule.Index])
	}
	switch rule.Kind {
	case multiple.MaxCountRule:
		name := in.names.Of(rule.Index)
		if supply := p.Items[rule.Index].MaxCount; supply != nil {
			return fmt.Sprintf("%s has max_count = %d", name, *supply)
		}
		return fmt.Sprintf("%s has at most %d copies, like any item", name, multiple.MaxCopies)
	case multiple.RiskRule:
		limit := p.Knapsacks[rule.Index].MaxOverflowProbability
		return fmt.Sprintf("max_overflow_probability = %g", limit) + guarantee.Suffix(p.Guarantee)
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
