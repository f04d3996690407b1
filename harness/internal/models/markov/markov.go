// Package markov is the harness's side of the model in which items arrive by a Markov chain.
package markov

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	gambles "github.com/stochknap/skp/harness/internal/models/burglar"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
)

const modelName = "markov"

// Family is the Markov model.
var Family = model.Family{
	Name: "markov",
	Models: []model.Model{{
		Name:         modelName,
		Keys:         []string{"transition", "initial", "observe_cost", "reject_cost"},
		ItemKeys:     gambles.ItemKeys,
		Read:         read,
		Generate:     generate,
		MaxGenerated: 300, // the transition matrix grows with the square
	}},
	Solvers: []model.Solver{
		solver("dp", markov.Optimal, "the optimal thresholds"),
		solver("look-ahead", markov.LookAhead, "the thresholds if the next item were the last"),
	},
	Wrap: wrap,
}

func solver(name string, rule markov.Rule, summary string) model.Solver {
	exact := rule == markov.Optimal
	run := func(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
		own := in.(*instance)
		policy, err := markov.Solve(ctx, own.problem, rule)
		if err != nil {
			return nil, err
		}
		return own.answer(policy, exact), nil
	}
	return model.Solver{Name: name, Summary: summary, Exact: exact, Run: run}
}

type instance struct{ problem markov.Problem }

func wrap(library any) model.Instance {
	p, ok := library.(*markov.Problem)
	if !ok {
		return nil
	}
	return &instance{problem: *p}
}

func (in *instance) Model() string   { return modelName }
func (in *instance) Size() int       { return len(in.problem.Items) }
func (in *instance) Library() any    { return &in.problem }
func (in *instance) Validate() error { return in.problem.Validate() }

func (in *instance) StateKeys() []model.StateKey {
	return []model.StateKey{{Name: "type", IsItem: true}, {Name: "held"}}
}

// withoutArrivals returns the items and the capacity alone.
func (in *instance) withoutArrivals() burglar.Problem {
	return burglar.Problem{MeanCapacity: in.problem.MeanCapacity, Items: in.problem.Items}
}

func (in *instance) ItemTable(names model.Names) table.Table {
	return gambles.ItemTable(in.withoutArrivals(), names)
}

func read(r *model.Reading) model.Instance {
	items := gambles.ReadItems(r)
	p := markov.Problem{
		MeanCapacity: items.MeanCapacity,
		Items:        items.Items,
		Transition:   r.Matrix("transition"),
		ObserveCost:  r.NumberOr("observe_cost", 0),
	}
	if r.Has("initial") {
		p.Initial = r.Numbers("initial")
	}
	if r.Has("reject_cost") {
		p.RejectCost = new(r.Number("reject_cost"))
	}
	return &instance{problem: p}
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	p := &in.problem
	gambles.WriteItems(in.withoutArrivals(), problem, items)
	problem["transition"] = p.Transition
	problem["observe_cost"] = p.ObserveCost
	if p.Initial != nil {
		problem["initial"] = p.Initial
	}
	if p.RejectCost != nil {
		problem["reject_cost"] = *p.RejectCost
	}
}

// generate adds a Markov chain in which any item can follow any other.
func generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	items, defaults = gambles.Generate(d)
	rows := make([]any, len(items))
	for i := range rows {
		shares := make([]int, len(items))
		total := 0
		for j := range shares {
			shares[j] = 1 + d.Rand.IntN(100)
			total += shares[j]
		}
		row := make([]any, len(items))
		for j, share := range shares {
			row[j] = float64(share) / float64(total)
		}
		rows[i] = row
	}
	defaults["transition"] = rows
	return items, defaults
}
