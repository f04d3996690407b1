// Package adaptive is the harness's side of the adaptive broken knapsack.
package adaptive

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
)

const modelName = "adaptive-broken"

// Family is the adaptive model.
var Family = model.Family{
	Name:   "adaptive",
	Models: []model.Model{{Name: modelName, ItemKeys: []string{"weight", "unit_value", "value"}, Read: read, Generate: generate}},
	Solvers: []model.Solver{
		solver("dp", adaptive.Optimal, "the optimal policy"),
		solver("policy-two", adaptive.PolicyTwo, "the optimal policy in closed form, for one or two exponential types"),
		withSimulatedComparisons(solver("policy-n", adaptive.PolicyN, "the thesis's Policy n")),
		solver("greedy", adaptive.Greedy, "the highest unit value below its critical curve"),
		solver("look-ahead", adaptive.LookAhead, "the best action if it were the last"),
		solver("single-type", adaptive.SingleType, "the best policy with one type"),
	},
	Wrap: wrap,
}

func solver(name string, rule adaptive.Rule, summary string) model.Solver {
	exact := rule == adaptive.Optimal || rule == adaptive.PolicyTwo
	run := func(ctx context.Context, in model.Instance, _ model.Settings) (*model.Answer, error) {
		own := in.(*instance)
		policy, err := adaptive.Solve(ctx, own.problem, rule)
		if err != nil {
			return nil, err
		}
		return own.answer(ctx, policy, exact || policy.Status == solvers.Optimal), nil
	}
	return model.Solver{Name: name, Summary: summary, Exact: exact, Run: run}
}

type instance struct{ problem adaptive.Problem }

func wrap(library any) model.Instance {
	p, ok := library.(*adaptive.Problem)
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
	return []model.StateKey{{Name: "remaining"}, {Name: "held"}}
}

func read(r *model.Reading) model.Instance {
	if r.IsTable("capacity") {
		r.Failf("capacity", `must be a number; with an exponential capacity the model is "burglar"`)
	}
	p := adaptive.Problem{Capacity: r.Number("capacity")}
	for _, t := range r.Items {
		item := adaptive.Item{Weight: r.Dist(t, "weight")}
		item.Value, item.UnitValue = r.Gain(t)
		p.Items = append(p.Items, item)
	}
	return &instance{problem: p}
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	problem["capacity"] = in.problem.Capacity
	for i, item := range in.problem.Items {
		items[i]["weight"] = item.Weight
		model.WriteGain(items[i], item.Value, item.UnitValue)
	}
}

func generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	return d.Items("unit_value"), model.Keys{"capacity": d.Capacity}
}
