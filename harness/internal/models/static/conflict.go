package static

import (
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/static"
)

// ruleTexts puts rules into the words of the problem's file.
func (in *instance) ruleTexts(rules []static.Rule) []string {
	var texts []string
	for _, rule := range rules {
		texts = append(texts, in.ruleText(rule))
	}
	return texts
}

func (in *instance) ruleText(rule static.Rule) string {
	p := &in.problem
	switch rule.Kind {
	case static.MaxCountRule:
		supply := in.supply(rule.Index)
		if supply == nil {
			return fmt.Sprintf("%s has at most %d copies, like any item", in.names.Of(rule.Index), static.MaxCopies)
		}
		return fmt.Sprintf("%s has max_count = %d", in.names.Of(rule.Index), *supply)
	case static.RiskRule:
		return fmt.Sprintf("max_overflow_probability = %g", p.MaxOverflowProbability) +
			guarantee.Suffix(p.Guarantee)
	}
	return in.rules().Text(rule)
}

// answerWithoutLoad is the answer of a solver that has proved that the rules allow no load, or has
// found none.
func (in *instance) answerWithoutLoad(s static.Solution) *model.Answer {
	a := &model.Answer{Status: s.Status, NoDecision: true, Conflict: in.ruleTexts(s.Conflict)}
	a.Details = counted.Nothing{Result: s, Nodes: s.Nodes}
	if s.Status != solvers.Infeasible && !math.IsInf(s.UpperBound, 0) {
		a.UpperBound = new(s.UpperBound)
	}
	return a
}

// refusal says why the problem does not allow a load that is not feasible.
func refusal(p *static.Problem, s static.Solution, violations []string) error {
	if len(violations) > 0 {
		return fmt.Errorf("infeasible: the counts break these rules: %s", strings.Join(violations, "; "))
	}
	if p.Guarantee != static.NoGuarantee {
		return fmt.Errorf("infeasible: the counts are guaranteed a risk of %.6g only, and the limit is %g",
			s.OverflowCeiling, p.MaxOverflowProbability)
	}
	return fmt.Errorf("infeasible: the counts overflow with probability %.6g ± %.1g, and the limit is %g",
		s.OverflowProbability, s.OverflowError, p.MaxOverflowProbability)
}

// feasibilityLines say that a load is not allowed, and give the limit on the risk unless the load
// is known to keep it.
func (d *details) feasibilityLines() []model.Line {
	s := d.solution
	limit := d.problem.MaxOverflowProbability
	switch {
	case s.Feasible:
		return nil
	case s.OverflowCeiling > limit:
		return []model.Line{model.Linef("feasible", "no: the guarantee does not reach the limit of %g", limit)}
	case d.problem.Model != static.Chance, s.OverflowProbability+s.OverflowError <= limit:
		return []model.Line{{Label: "feasible", Text: "no"}}
	}
	return []model.Line{model.Linef("feasible", "no: the limit is %g", limit)}
}
