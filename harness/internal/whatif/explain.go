package whatif

import (
	"context"
	"fmt"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers"
)

// Explain is registry.Do, and adds to the answer what it costs to force each item in or out.
// The request's time limit covers both, and the solver gets at most half of it.
func Explain(
	ctx context.Context, registry solve.Registry, p *problem.Problem, request solve.Request,
) (*solve.Answer, error) {
	explainer, ok := p.Instance.(model.Explainer)
	if !ok && len(p.Instance.StateKeys()) == 0 {
		return nil, solve.OptionErrorf("explain: the model %s has no explanations; to force an item "+
			"in or out, change its counts with --set", p.Model)
	}
	if !ok {
		return nil, solve.OptionErrorf("explain: the model %s has policies, not counts, "+
			"so no item can be forced in or out", p.Model)
	}
	explaining := ctx
	if request.TimeLimit > 0 {
		var cancel context.CancelFunc
		explaining, cancel = context.WithTimeout(explaining, request.TimeLimit)
		defer cancel()
		request.TimeLimit -= request.TimeLimit / 2
	}
	answer, err := registry.Do(ctx, p, request)
	if err != nil || answer.Counts() == nil {
		return answer, err
	}
	answer.Explanation, err = explainer.Explain(explaining, answer, request.Settings)
	if err != nil {
		return nil, err
	}
	unproven := 0
	for i := range answer.Explanation {
		other := &answer.Explanation[i]
		other.Name = p.Names[i]
		for c, change := range other.Changes {
			other.Changes[c].Name = p.Names[change.Item-1]
		}
		if other.Status == solvers.Limit {
			unproven++
		}
	}
	if unproven > 0 {
		answer.Warnings = append(answer.Warnings,
			fmt.Sprintf("%d of the %d costs are not proven, and are given as ranges", unproven,
				len(answer.Explanation)))
	}
	return answer, nil
}
