// Package kept is the harness's side of the adaptive knapsack in which an overflow keeps what was
// earned.
package kept

import (
	"context"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers/kept"
)

const modelName = "adaptive-kept"

// Family is the model of Dean, Goemans and Vondrák.
var Family = model.Family{
	Name: "kept",
	Models: []model.Model{{
		Name:          modelName,
		Keys:          []string{"max_count"},
		ItemKeys:      []string{"value", "weight", "max_count"},
		Sheet:         rules.SupplyForm(),
		Read:          read,
		Generate:      generate,
		GeneratorKeys: rules.GeneratorKeys,
		MaxGenerated:  kept.MaxTypes,
	}},
	Solvers: []model.Solver{
		solver("dp", kept.Solve, true, "the optimal policy, or a good one with a proven bound"),
		solver("greedy-order", kept.GreedyOrder, false, "a fixed order, by value ÷ mean weight"),
		solver("best-order", kept.BestOrder, false, "the best order that is fixed in advance"),
		solver("adaptive-greedy", kept.AdaptiveGreedy, false,
			"the item that earns most for the room that it uses"),
	},
	Wrap: wrap,
}

type method func(context.Context, kept.Problem) (*kept.Policy, error)

func solver(name string, solve method, exact bool, summary string) model.Solver {
	run := func(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
		own := in.(*instance)
		policy, err := solve(ctx, own.problem)
		if err != nil {
			return nil, err
		}
		return own.answer(policy, exact), nil
	}
	return model.Solver{Name: name, Summary: summary, Exact: exact, Run: run}
}

type instance struct {
	problem kept.Problem
	names   model.Names // by which a user's order may refer to the items
}

func wrap(library any) model.Instance {
	p, ok := library.(*kept.Problem)
	if !ok {
		return nil
	}
	return &instance{problem: *p, names: make(model.Names, len(p.Items))}
}

func (in *instance) Model() string   { return modelName }
func (in *instance) Size() int       { return len(in.problem.Items) }
func (in *instance) Library() any    { return &in.problem }
func (in *instance) Validate() error { return in.problem.Validate() }

func read(r *model.Reading) model.Instance {
	if r.IsTable("capacity") {
		r.Failf("capacity", "must be a number in %s", modelName)
	}
	in := &instance{problem: kept.Problem{Capacity: r.Number("capacity")}}
	supplies := rules.ReadSupplies(r)
	for i, t := range r.Items {
		item := kept.Item{Value: meanValue(r, t), Weight: r.Dist(t, "weight"), MaxCount: supplies[i]}
		in.problem.Items = append(in.problem.Items, item)
		in.names = append(in.names, t.TextOr("name", ""))
	}
	return in
}

// meanValue reads a value that may be random. It is independent of the weights, so only its mean
// counts.
func meanValue(r *model.Reading, item *input.Table) float64 {
	if !item.IsTable("value") {
		return item.Number("value")
	}
	value := r.Dist(item, "value")
	if item.Err() != nil {
		return 0
	}
	if err := value.Validate(); err != nil {
		item.Failf("value", "%v", err)
		return 0
	}
	return value.Moments().Mean
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	problem["capacity"] = in.problem.Capacity
	for i, item := range in.problem.Items {
		items[i]["value"] = item.Value
		items[i]["weight"] = item.Weight
		if item.MaxCount != nil {
			items[i]["max_count"] = *item.MaxCount
		}
	}
}

func generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	return d.Items("value"), model.Keys{"capacity": d.Capacity}
}
