package markov

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/markov"
)

// stretchDecision is a policy that may reject, which two thresholds cannot describe.
type stretchDecision struct {
	onArrival     [][]markov.Stretch
	continueBelow []float64
}

func parseStretches(d Decision, lists [][]stretch) (any, error) {
	actions := []markov.Action{markov.Retire, markov.Accept, markov.Reject}
	onArrival := make([][]markov.Stretch, len(lists))
	onlyAccepts := true
	for i, list := range lists {
		for _, s := range list {
			k := slices.IndexFunc(actions, func(a markov.Action) bool { return a.String() == s.Action })
			if k < 0 {
				return nil, fmt.Errorf("in the decision, an action of on_arrival is %s, "+
					"not accept, reject or retire", input.Excerpt(s.Action))
			}
			onArrival[i] = append(onArrival[i], markov.Stretch{Below: s.Below, Action: actions[k]})
			onlyAccepts = onlyAccepts && len(list) == 1 && actions[k] == markov.Accept
		}
	}
	acceptBelow := (&markov.Policy{OnArrival: onArrival}).AcceptBelow()
	if d.AcceptBelow != nil && !slices.Equal(d.AcceptBelow, acceptBelow) {
		return nil, errors.New("in the decision, accept_below and on_arrival disagree; " +
			"delete one of them")
	}
	if onlyAccepts {
		return Decision{acceptBelow, d.ContinueBelow}, nil
	}
	return stretchDecision{onArrival, d.ContinueBelow}, nil
}

func (in *instance) scoreStretches(ctx context.Context, d stretchDecision) (*model.Answer, error) {
	if d.continueBelow == nil {
		return nil, model.Missing("continue_below")
	}
	policy, err := markov.FollowStretches(ctx, in.problem, d.onArrival, d.continueBelow)
	if err != nil {
		return nil, err
	}
	scored := &details{&in.problem, policy}
	return model.PolicyAnswer(policy.Status, policy.Value, policy.Error, false, scored), nil
}
