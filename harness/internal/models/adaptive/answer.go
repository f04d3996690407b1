package adaptive

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/sim"
)

type details struct {
	problem  *adaptive.Problem
	policy   *adaptive.Policy
	cutShort bool // the search for the optimum ran out of time
}

func (in *instance) answer(ctx context.Context, policy *adaptive.Policy, optimal bool) *model.Answer {
	d := &details{problem: &in.problem, policy: policy, cutShort: optimal && ctx.Err() != nil}
	return model.PolicyAnswer(policy.Status, policy.Value, policy.Error, optimal, d)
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
		lines[0].Text += " ± " + table.Readable(c.Accuracy, 2)
	}
	return lines
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	if d.cutShort { // solving again may run out of time too, and must leave some for a plot and a simulation
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, stop.Grace/4)
		defer cancel()
	}
	state := adaptive.State{Remaining: s["remaining"], Held: s["held"]}
	decision, err := d.policy.Decide(ctx, state)
	if err != nil {
		return nil, err
	}
	return newChoice(state, decision), nil
}

func newChoice(state adaptive.State, decision adaptive.Decision) choice {
	chosen := choice{Remaining: state.Remaining, Held: state.Held, Insertion: model.NewInsertion(decision.Action, decision.Value)}
	if decision.Error > adaptive.Tolerance*decision.Value {
		chosen.Accuracy = decision.Error
	}
	return chosen
}
