package sequential

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/sequential"
	"github.com/stochknap/skp/solvers/sim"
)

// maxBandsShown is the most bands of one item that the table spells out.
const maxBandsShown = 4

type details struct {
	problem *sequential.Problem
	policy  *sequential.Policy
}

func (in *instance) answer(policy *sequential.Policy, optimal bool) *model.Answer {
	a := model.PolicyAnswer(policy.Status, policy.Value, policy.Error, optimal, &details{&in.problem, policy})
	if policy.Status == solvers.Limit && policy.Error <= sequential.Tolerance*math.Abs(policy.Value) {
		a.Warnings = []string{"the static plan is not proven to be the best"}
	}
	return a
}

type fields struct {
	Exact bool     `json:"exact"`
	Take  [][]band `json:"take,omitempty"`
}

func (d *details) Fields() any   { return fields{d.policy.Exact, bandsToJSON(d.policy.Take)} }
func (d *details) Solution() any { return d.policy }

// Brief is empty, since a rule for every item has no short form.
func (d *details) Brief() string { return "" }

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	if d.policy.Take == nil {
		return []model.Line{{Label: "policy", Text: "depends on the weight offered; --state item=I,held=S,weight=W gives the choice"}}, table.Table{}
	}
	t := table.Table{Header: []string{"item", "take it"}}
	for i, bands := range d.policy.Take {
		t.Add(names.Of(i), describeBands(bands))
	}
	return nil, t
}

func describeBands(bands []sequential.Band) string {
	if len(bands) == 0 {
		return "never"
	}
	if len(bands) > maxBandsShown {
		return fmt.Sprintf("in %d bands, which --format json lists", len(bands))
	}
	var words []string
	for _, b := range bands {
		var limits []string
		if !math.IsInf(b.Above, 0) {
			limits = append(limits, "held > "+table.Short(b.Above))
		}
		if !math.IsInf(b.UpTo, 0) {
			limits = append(limits, "held ≤ "+table.Short(b.UpTo))
		}
		if !math.IsInf(b.MaxWeight, 0) {
			limits = append(limits, "weight ≤ "+table.Short(b.MaxWeight))
		}
		if len(limits) == 0 {
			return "always"
		}
		words = append(words, "if "+strings.Join(limits, " and "))
	}
	return strings.Join(words, ", or ")
}

type choice struct {
	Item     int      `json:"item"` // from 1
	Held     float64  `json:"held"`
	Weight   *float64 `json:"weight,omitempty"`
	Action   string   `json:"action"` // take or skip
	Value    float64  `json:"value"`
	Accuracy float64  `json:"accuracy,omitempty"` // only where it is worse than usual
}

// Lines implements model.Choice.
func (c choice) Lines(names model.Names, digits int) []model.Line {
	line := model.Linef("in that state", "%s %s, worth %s", c.Action, names.Of(c.Item-1), table.Readable(c.Value, digits))
	if c.Accuracy > 0 {
		line.Text += " ± " + table.Readable(c.Accuracy, 2)
	}
	return []model.Line{line}
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	state := sequential.State{Item: int(s["item"]) - 1, Held: s["held"], Weight: s["weight"]}
	decision, err := d.policy.Decide(ctx, state)
	if err != nil {
		return nil, err
	}
	c := choice{Item: state.Item + 1, Held: state.Held, Action: "skip", Value: decision.Value}
	if decision.Take {
		c.Action = "take"
	}
	if d.problem.Reveal == sequential.Before {
		c.Weight = &state.Weight
	}
	scale := math.Abs(decision.Value)
	if d.policy.Exact {
		scale = max(scale, math.Abs(d.policy.Value)) // so that a state worth 0 does not show mere rounding
	}
	if decision.Error > sequential.Tolerance*scale {
		c.Accuracy = decision.Error
	}
	return c, nil
}
