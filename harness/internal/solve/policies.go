package solve

import (
	"context"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
)

func adaptiveRule(rule adaptive.Rule) Func {
	return func(ctx context.Context, p *problem.Problem, _ Settings) (*Answer, error) {
		policy, err := adaptive.Solve(ctx, *p.Adaptive, rule)
		if err != nil {
			return nil, err
		}
		return adaptiveAnswer(policy, rule == adaptive.Optimal || rule == adaptive.PolicyTwo), nil
	}
}

func adaptiveAnswer(policy *adaptive.Policy, optimal bool) *Answer {
	a := policyAnswer(policy.Status, policy.Value, policy.Error, optimal)
	a.Adaptive, a.simulate, a.FirstItem = policy, policy.Simulate, new(policy.First+1)
	return a
}

func burglarRule(rule burglar.Rule) Func {
	return func(ctx context.Context, p *problem.Problem, _ Settings) (*Answer, error) {
		policy, err := burglar.Solve(ctx, *p.Burglar, rule)
		if err != nil {
			return nil, err
		}
		return burglarAnswer(policy, rule == burglar.Optimal), nil
	}
}

func burglarAnswer(policy *burglar.Policy, optimal bool) *Answer {
	a := policyAnswer(policy.Status, policy.Value, policy.Error, optimal)
	a.Burglar, a.simulate, a.Decision = policy, policy.Simulate, BurglarDecision(policy.Stretches)
	return a
}

// BurglarDecision writes stretches as switch points, items and a stopping point.
func BurglarDecision(stretches []burglar.Stretch) Decision {
	d := Decision{StopAt: new(0.0), SwitchPoints: []float64{}, Items: []int{}}
	for k, s := range stretches {
		if k > 0 {
			d.SwitchPoints = append(d.SwitchPoints, *d.StopAt)
		}
		d.Items, *d.StopAt = append(d.Items, s.Item+1), s.Below
	}
	return d
}

func markovRule(rule markov.Rule) Func {
	return func(ctx context.Context, p *problem.Problem, _ Settings) (*Answer, error) {
		policy, err := markov.Solve(ctx, *p.Markov, rule)
		if err != nil {
			return nil, err
		}
		return markovAnswer(p, policy, rule == markov.Optimal), nil
	}
}

func markovAnswer(p *problem.Problem, policy *markov.Policy, optimal bool) *Answer {
	a := policyAnswer(policy.Status, policy.Value, policy.Error, optimal)
	a.Markov, a.simulate, a.Values = policy, policy.Simulate, policy.Values
	a.AcceptBelow, a.ContinueBelow = policy.AcceptBelow(), policy.ContinueBelow
	if p.Markov.RejectCost != nil { // two thresholds no longer tell the whole policy
		for _, stretches := range policy.OnArrival {
			row := []Stretch{}
			for _, s := range stretches {
				row = append(row, Stretch{s.Below, s.Action.String()})
			}
			a.OnArrival = append(a.OnArrival, row)
		}
	}
	return a
}
