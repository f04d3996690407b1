package multiple

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers/multiple"
)

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	if in.calibrate {
		problem[newevents.CalibrateKey] = true
	}
	guarantee.Write(in.problem.Guarantee, problem)
	if in.packing != nil {
		in.writePacking(problem, items)
		return
	}
	p := &in.problem
	in.writeKnapsacks(problem)
	knapsacks := in.knapsackDirectory()
	for i, item := range p.Items {
		items[i]["value"] = item.Value
		items[i]["weight"] = item.Weight
		if item.MaxCount != nil {
			items[i]["max_count"] = *item.MaxCount
		}
		var only []string
		for _, k := range slices.Compact(slices.Sorted(slices.Values(item.Only))) {
			only = append(only, knapsacks.Reference(k))
		}
		if only != nil {
			items[i]["only"] = only
		}
	}
	in.rules().Write(problem, items)
	rules.WriteLinks(items, "apart", p.Rules.Apart, rules.NewDirectory("item", in.names))
	for n, c := range p.Rules.Constraints {
		if c.Each {
			problem["constraint"].([]model.Keys)[n]["each"] = true
		}
	}
}

// writeKnapsacks gives a term once, for the whole problem, if all knapsacks agree on it.
func (in *instance) writeKnapsacks(problem model.Keys) {
	knapsacks := in.problem.Knapsacks
	tables := make([]model.Keys, len(knapsacks))
	for n, k := range knapsacks {
		tables[n] = model.Keys{"capacity": k.Capacity, "count": k.Copies(), "cost": k.Cost}
		if in.knapsackNames[n] != "" {
			tables[n]["name"] = in.knapsackNames[n]
		}
	}
	for _, term := range terms[in.problem.Model] {
		first := *term.of(&knapsacks[0])
		differs := func(k multiple.Knapsack) bool { return *term.of(&k) != first }
		if !slices.ContainsFunc(knapsacks, differs) {
			problem[term.key] = first
			continue
		}
		for n, k := range knapsacks {
			tables[n][term.key] = *term.of(&k)
		}
	}
	problem["knapsack"] = tables
}
