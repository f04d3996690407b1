// Package burglar is the harness's side of the knapsack with exponential capacity.
// The Markov model has the same items, and reads, writes and generates them through this package.
package burglar

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/burglar"
)

const modelName = "burglar"

// Family is the burglar model.
var Family = model.Family{
	Name:   "burglar",
	Models: []model.Model{{Name: modelName, ItemKeys: ItemKeys, Read: read, Generate: Generate}},
	Solvers: []model.Solver{
		solver("dp", burglar.Optimal, "the optimal policy and its switch points"),
		solver("look-ahead", burglar.LookAhead, "the best action if it were the last"),
		solver("single-type", burglar.SingleType, "the best policy with one type"),
	},
	Wrap: wrap,
}

func solver(name string, rule burglar.Rule, summary string) model.Solver {
	exact := rule == burglar.Optimal
	run := func(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
		policy, err := burglar.Solve(ctx, in.(*instance).problem, rule)
		if err != nil {
			return nil, err
		}
		return answer(policy, exact), nil
	}
	return model.Solver{Name: name, Summary: summary, Exact: exact, Run: run}
}

type instance struct{ problem burglar.Problem }

func wrap(library any) model.Instance {
	p, ok := library.(*burglar.Problem)
	if !ok {
		return nil
	}
	return &instance{problem: *p}
}

func read(r *model.Reading) model.Instance { return &instance{problem: ReadItems(r)} }

func (in *instance) Model() string               { return modelName }
func (in *instance) Size() int                   { return len(in.problem.Items) }
func (in *instance) Library() any                { return &in.problem }
func (in *instance) Validate() error             { return in.problem.Validate() }
func (in *instance) StateKeys() []model.StateKey { return []model.StateKey{{Name: "held"}} }

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	WriteItems(in.problem, problem, items)
}

func (in *instance) ItemTable(names model.Names) table.Table { return ItemTable(in.problem, names) }
