package adaptive

import (
	"context"
	"errors"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/sim"
)

// withSimulatedComparisons gives Policy n the Monte Carlo evaluator.
func withSimulatedComparisons(policyN model.Solver) model.Solver {
	exactly := policyN.Run
	policyN.Options = []string{"evaluator"}
	policyN.Run = func(
		ctx context.Context, in model.Instance, s model.Settings,
	) (*model.Answer, error) {
		if s.Evaluator != model.MonteCarlo {
			return exactly(ctx, in, s)
		}
		comparisons := adaptive.Comparisons{Samples: s.Samples, Seed: s.Seed}
		policy, err := adaptive.SampledPolicyN(ctx, in.(*instance).problem, comparisons)
		if err != nil {
			return nil, err
		}
		d := sampledDetails{policy}
		return model.PolicyAnswer(solvers.Heuristic, policy.Value, policy.Error, false, d), nil
	}
	return policyN
}

type sampledDetails struct{ policy *adaptive.SampledPolicy }

func (d sampledDetails) Fields() any   { return fields{FirstItem: d.policy.First + 1} }
func (d sampledDetails) Solution() any { return d.policy }
func (d sampledDetails) Brief() string { return "" }

func (d sampledDetails) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d sampledDetails) Describe(names model.Names) ([]model.Line, table.Table) {
	first := model.Line{Label: "first action", Text: names.InsertOrStop(d.policy.First)}
	return []model.Line{first}, table.Table{}
}

func (d sampledDetails) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	state := adaptive.State{Remaining: s["remaining"], Held: s["held"]}
	decision, err := d.policy.Decide(ctx, state)
	if err != nil {
		return nil, err
	}
	return newChoice(state, decision), nil
}

// Plot refuses, since every cell of a map would need simulations of its own.
func (sampledDetails) Plot(context.Context, string, model.Names) (*chart.Figure, error) {
	return nil, errors.New("policy-n has no plot with simulated comparisons; use the exact evaluator")
}
