package burglar

import (
	"context"
	"fmt"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/sim"
)

type details struct{ policy *burglar.Policy }

func answer(policy *burglar.Policy, optimal bool) *model.Answer {
	return model.PolicyAnswer(policy.Status, policy.Value, policy.Error, optimal, &details{policy})
}

func (d *details) Fields() any   { return fieldsOf(d.policy.Stretches) }
func (d *details) Solution() any { return d.policy }

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return d.policy.Simulate(ctx, opts)
}

func (d *details) Brief() string {
	var words []string
	for _, s := range d.policy.Stretches {
		words = append(words, fmt.Sprintf("#%d below %.6g", s.Item+1, s.Below))
	}
	return strings.Join(words, " ")
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	t := table.Table{Header: []string{"held from", "below", "action"}}
	from := 0.0
	for _, s := range d.policy.Stretches {
		t.Add(table.Short(from), table.Short(s.Below), names.InsertOrStop(s.Item))
		from = s.Below
	}
	t.Add(table.Short(from), "", "stop")
	return nil, t
}

type choice struct {
	Held float64 `json:"held"`
	model.Insertion
}

func (d *details) Decide(ctx context.Context, s model.State) (model.Choice, error) {
	held := s["held"]
	value, err := d.policy.ValueAt(ctx, held)
	if err != nil {
		return nil, err
	}
	return choice{held, model.NewInsertion(d.policy.Action(held), value)}, nil
}

// Plot draws the value function, in the colour of the item to insert.
func (d *details) Plot(ctx context.Context, title string, names model.Names) (*chart.Figure, error) {
	held, value, err := d.policy.Curve(ctx)
	if err != nil {
		return nil, err
	}
	f := chart.NewValueFigure(title, "stop", d.policy.StopAt())
	curve := chart.ValueCurve{Held: held, Value: value}
	var ends plotter.XYs
	from := 0.0
	labelled := map[int]bool{}
	for _, s := range d.policy.Stretches {
		style := chart.LineStyle(s.Item)
		style.Width = 2
		points := curve.Between(from, s.Below)
		line := f.Line(points, style)
		if !labelled[s.Item] {
			f.Label(names.InsertOrStop(s.Item), line)
		}
		labelled[s.Item] = true
		ends = append(ends, points[len(points)-1])
		from = s.Below
	}
	f.Thresholds(ends, "switch or stop", chart.Dot)
	return f, nil
}
