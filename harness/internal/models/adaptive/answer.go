package adaptive

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/sim"
)

type details struct {
	problem *adaptive.Problem
	policy  *adaptive.Policy
}

func (in *instance) answer(policy *adaptive.Policy, optimal bool) *model.Answer {
	return model.PolicyAnswer(policy.Status, policy.Value, policy.Error, optimal, &details{&in.problem, policy})
}

type fields struct {
	FirstItem int `json:"first_item"` // 0 to stop at once
}

func (d *details) Fields() any   { return fields{FirstItem: d.policy.First + 1} }
func (d *details) Solution() any { return d.policy }

// Brief is empty, since a policy over the plane of states has no short form.
func (d *details) Brief() string { return "" }

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	return []model.Line{{Label: "first action", Text: names.InsertOrStop(d.policy.First)}}, table.Table{}
}

type choice struct {
	Remaining float64 `json:"remaining"`
	Held      float64 `json:"held"`
	model.Insertion
	Accuracy float64 `json:"accuracy,omitempty"` // only where it is worse than usual
}

// Lines implements model.Choice.
func (c choice) Lines(names model.Names, digits int) []model.Line {
	lines := c.Insertion.Lines(names, digits)
	if c.Accuracy > 0 {
		lines[0].Text += " ± " + table.Number(c.Accuracy, 2)
	}
	return lines
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	state := adaptive.State{Remaining: s["remaining"], Held: s["held"]}
	decision, err := d.policy.Decide(ctx, state)
	if err != nil {
		return nil, err
	}
	chosen := choice{Remaining: state.Remaining, Held: state.Held, Insertion: model.NewInsertion(decision.Action, decision.Value)}
	if decision.Error > adaptive.Tolerance*decision.Value {
		chosen.Accuracy = decision.Error
	}
	return chosen, nil
}
