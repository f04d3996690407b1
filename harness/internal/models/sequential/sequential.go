// Package sequential is the harness's side of the model in which items are offered in order, to take or skip.
package sequential

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/sequential"
)

const modelName = "sequential-recourse"

// Family is the take-or-skip model.
var Family = model.Family{
	Name: "sequential",
	Models: []model.Model{{
		Name:         modelName,
		Keys:         []string{"overflow_cost", "overflow_penalty", "reveal"},
		ItemKeys:     []string{"value", "weight"},
		Read:         read,
		Generate:     generate,
		MaxGenerated: sequential.MaxItems,
	}},
	Solvers: []model.Solver{
		solver("dp", sequential.Solve, true, "the optimal policy"),
		solver("static-plan", sequential.StaticPlan, false, "the best choice of items made in advance"),
		solver("replan", sequential.Replan, false, "solves the static plan again at each offer"),
	},
	Wrap: wrap,
}

type method func(context.Context, sequential.Problem) (*sequential.Policy, error)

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

var revealNames = map[sequential.Reveal]string{sequential.After: "after", sequential.Before: "before"}

type instance struct{ problem sequential.Problem }

func wrap(library any) model.Instance {
	p, ok := library.(*sequential.Problem)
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
	keys := []model.StateKey{{Name: "item", IsItem: true}, {Name: "held"}}
	if in.problem.Reveal == sequential.Before {
		keys = append(keys, model.StateKey{Name: "weight"})
	}
	return keys
}

func read(r *model.Reading) model.Instance {
	capacity, ok := r.Dist(r.Table, "capacity").(dist.Constant)
	if !ok {
		r.Failf("capacity", "must be a number in %s", modelName)
	}
	p := sequential.Problem{
		Capacity:        float64(capacity),
		OverflowCost:    r.Number("overflow_cost"),
		OverflowPenalty: r.NumberOr("overflow_penalty", 0),
	}
	switch reveal := r.TextOr("reveal", "after"); reveal {
	case "after":
	case "before":
		p.Reveal = sequential.Before
	default:
		r.Failf("reveal", `must be "after" or "before", not %q`, reveal)
	}
	for _, t := range r.Items {
		p.Items = append(p.Items, sequential.Item{Value: t.Number("value"), Weight: r.Dist(t, "weight")})
	}
	return &instance{problem: p}
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	p := &in.problem
	problem["capacity"] = p.Capacity
	problem["overflow_cost"] = p.OverflowCost
	problem["overflow_penalty"] = p.OverflowPenalty
	problem["reveal"] = revealNames[p.Reveal]
	for i, item := range p.Items {
		items[i]["value"] = item.Value
		items[i]["weight"] = item.Weight
	}
}

// generate makes overflow cost more than any item earns, as in static-recourse.
func generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	return d.Items("value"), model.Keys{"capacity": d.Capacity, "overflow_cost": d.Round(2*d.SteepestValue()) + d.Unit}
}
