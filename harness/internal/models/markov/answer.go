package markov

import (
	"context"
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sim"
)

type details struct {
	problem *markov.Problem
	policy  *markov.Policy
}

func (in *instance) answer(policy *markov.Policy, optimal bool) *model.Answer {
	return model.PolicyAnswer(policy.Status, policy.Value, policy.Error, optimal, &details{&in.problem, policy})
}

type fields struct {
	Decision
	Values    []float64   `json:"values,omitempty"`
	OnArrival [][]stretch `json:"on_arrival,omitempty"`
}

// stretch is the action up to a held value.
type stretch struct {
	Below  float64 `json:"below"`
	Action string  `json:"action"`
}

func (d *details) Fields() any {
	f := fields{Decision: Decision{d.policy.AcceptBelow(), d.policy.ContinueBelow}, Values: d.policy.Values}
	if d.problem.RejectCost == nil { // the two thresholds tell the whole policy
		return f
	}
	for _, stretches := range d.policy.OnArrival {
		row := []stretch{}
		for _, s := range stretches {
			row = append(row, stretch{s.Below, s.Action.String()})
		}
		f.OnArrival = append(f.OnArrival, row)
	}
	return f
}

func (d *details) Solution() any { return d.policy }

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Brief() string {
	list := func(thresholds []float64) string {
		var b strings.Builder
		for _, x := range thresholds {
			fmt.Fprintf(&b, " %.6g", x)
		}
		return b.String()
	}
	return "accept below" + list(d.policy.AcceptBelow()) + " continue below" + list(d.policy.ContinueBelow)
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	t := table.Table{Header: []string{"item", "value", "on arrival", "then continue below"}}
	for i, stretches := range d.policy.OnArrival {
		var actions string
		for _, s := range stretches {
			actions += fmt.Sprintf("%v below %s, ", s.Action, table.Short(s.Below))
		}
		t.Add(names.Of(i), table.Short(d.policy.Values[i]), actions+"else retire", table.Short(d.policy.ContinueBelow[i]))
	}
	return nil, t
}

// choice is what the policy does when an item arrives, and what it does once such an item has been dealt with.
type choice struct {
	Type        int     `json:"type"` // from 1
	Held        float64 `json:"held"`
	Action      string  `json:"action"` // retire, accept or reject
	Value       float64 `json:"value"`
	AfterAction string  `json:"after_action"` // retire or continue
	AfterValue  float64 `json:"after_value"`
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	c := choice{Type: int(s["type"]), Held: s["held"], AfterAction: "retire"}
	arrival, err := d.policy.Decide(ctx, markov.State{Type: c.Type - 1, Held: c.Held})
	if err != nil {
		return nil, err
	}
	after, err := d.policy.Decide(ctx, markov.State{Type: c.Type - 1, Held: c.Held, After: true})
	if err != nil {
		return nil, err
	}
	c.Action = arrival.Action.String()
	c.Value = arrival.Value
	c.AfterValue = after.Value
	if after.Continue {
		c.AfterAction = "continue"
	}
	return c, nil
}

func (c choice) Lines(names model.Names, digits int) []model.Line {
	return []model.Line{
		model.Linef("in that state", "%s %s, worth %s", c.Action, names.Of(c.Type-1), table.Readable(c.Value, digits)),
		model.Linef("after that type", "%s, worth %s", c.AfterAction, table.Readable(c.AfterValue, digits)),
	}
}
