package multiple

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

func read(r *model.Reading, objective static.Model) *instance {
	in := &instance{names: itemNames(r), unit: r.ChoiceOr("unit", "", input.Units), log: r.Log}
	p := &in.problem
	p.Model = objective
	if objective == static.Chance {
		p.Guarantee = guarantee.Read(r)
	}
	p.Knapsacks, in.knapsackNames = readKnapsacks(r, objective)

	items, knapsacks := rules.NewDirectory("item", in.names), in.knapsackDirectory()
	supplies := rules.ReadSupplies(r)
	for i, t := range r.Items {
		item := multiple.Item{Weight: r.Dist(t, "weight"), MaxCount: supplies[i]}
		if t.Has("value") || !t.Has("min_count") {
			item.Value = t.Number("value")
		}
		item.Only = readOnly(t, knapsacks)
		p.Items = append(p.Items, item)
		p.Rules.Apart = append(p.Rules.Apart, rules.ReadLinks(t, "apart", i, items)...)
	}

	shared := rules.Read(r, in.names, "each")
	p.Rules.MinCounts = shared.MinCounts
	p.Rules.Requires = shared.Requires
	p.Rules.Excludes = shared.Excludes
	for n, t := range r.Tables("constraint") {
		c := multiple.Constraint{Constraint: shared.Constraints[n], Each: t.Flag("each")}
		p.Rules.Constraints = append(p.Rules.Constraints, c)
	}
	in.constraintNames = shared.ConstraintNames
	in.readCalibrate(r)
	return in
}

func itemNames(r *model.Reading) model.Names {
	names := make(model.Names, len(r.Items))
	for i, t := range r.Items {
		names[i] = t.TextOr("name", "")
	}
	return names
}

// readOnly refuses an empty list, which a person reads as no knapsack and the library as any.
func readOnly(item *input.Table, knapsacks *rules.Directory) []int {
	if list, isList := input.AsList(item.Raw("only")); isList && len(list) == 0 {
		item.Failf("only", "names no knapsack; leave it out to allow all, or write max_count = 0")
	}
	return slices.Sorted(slices.Values(knapsacks.ReadAll(item, "only")))
}
