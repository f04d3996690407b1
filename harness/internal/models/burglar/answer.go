package burglar

import (
	"context"
	"fmt"
	"strings"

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
