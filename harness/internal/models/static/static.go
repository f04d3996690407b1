// Package static is the harness's side of the models in which all counts are chosen at once.
package static

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/dependence"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/harness/internal/models/static/formats"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

// Family is the static models.
var Family = model.Family{
	Name: "static",
	Models: []model.Model{
		describe(static.Broken),
		describe(static.Recourse, "overflow_cost", "overflow_penalty"),
		describe(static.Chance, "max_overflow_probability", guarantee.Key),
	},
	Solvers:        solverList,
	ReadForeign:    formats.Read,
	ConvertForeign: formats.Convert,
	Wrap:           wrap,
	CheckSettings:  func(s model.Settings) error { return limits(s).Validate() },
}

var modelNames = map[static.Model]string{
	static.Broken:   "static-broken",
	static.Recourse: "static-recourse",
	static.Chance:   "static-chance",
}

// Items with dependent weights are single, so their sheet need not give a supply.
var sheetForm = rules.SheetForm(dependence.Keys...)

func describe(objective static.Model, keys ...string) model.Model {
	return model.Model{
		Name:     modelNames[objective],
		Keys:     slices.Concat(keys, rules.Keys, dependence.Keys, []string{newevents.CalibrateKey}),
		ItemKeys: append([]string{"value", "weight"}, rules.ItemKeys...),

		Sheet:         sheetForm,
		WeightsKey:    dependence.ScenariosKey,
		GeneratorKeys: rules.GeneratorKeys,

		Read:     func(r *model.Reading) model.Instance { return read(r, objective) },
		Generate: func(d model.Draw) ([]model.Keys, model.Keys) { return generate(d, objective) },
	}
}

type instance struct {
	problem static.Problem
	// The user's words for the items and the constraints, with "" where there are none.
	names           model.Names
	constraintNames []string
	unit            string // of the weights, or ""

	log       *forecast.Log // nil without a history
	calibrate bool
	newEvents newEvents
}

func wrap(library any) model.Instance {
	p, ok := library.(*static.Problem)
	if !ok {
		return nil
	}
	return &instance{problem: *p, names: make(model.Names, len(p.Items)), constraintNames: make([]string, len(p.Rules.Constraints))}
}

func (in *instance) Model() string               { return modelNames[in.problem.Model] }
func (in *instance) Size() int                   { return len(in.problem.Items) }
func (in *instance) Library() any                { return &in.problem }
func (in *instance) Validate() error             { return in.problem.Validate() }
func (in *instance) StateKeys() []model.StateKey { return nil }

func read(r *model.Reading, objective static.Model) *instance {
	p := static.Problem{Model: objective, Capacity: r.Dist(r.Table, "capacity")}
	switch objective {
	case static.Recourse:
		p.OverflowCost = r.Number("overflow_cost")
		p.OverflowPenalty = r.NumberOr("overflow_penalty", 0)
	case static.Chance:
		p.MaxOverflowProbability = r.Number("max_overflow_probability")
		p.Guarantee = guarantee.Read(r)
	}
	p.Items = make([]static.Item, len(r.Items))
	names := make(model.Names, len(r.Items))
	for i, t := range r.Items {
		names[i] = t.TextOr("name", "")
		p.Items[i].Value = t.Number("value")
	}
	supplies := rules.ReadSupplies(r)
	weights := dependence.Read(r, names)
	for i := range p.Items {
		p.Items[i].MaxCount = supplies[i]
		p.Items[i].Weight = weights.Own[i]
	}
	p.Correlation = weights.Correlation
	p.Scenarios = weights.Scenarios
	named := rules.Read(r, names)
	p.Rules = named.Rules
	return &instance{
		problem: p, names: names, constraintNames: named.ConstraintNames,
		unit: r.ChoiceOr("unit", "", input.Units),
		log:  r.Log, calibrate: readCalibrate(r, p),
	}
}

func (in *instance) rules() rules.Named {
	return rules.Named{
		Rules: in.problem.Rules, Items: in.names, ConstraintNames: in.constraintNames,
	}
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	p := &in.problem
	problem["capacity"] = p.Capacity
	switch p.Model {
	case static.Recourse:
		problem["overflow_cost"] = p.OverflowCost
		problem["overflow_penalty"] = p.OverflowPenalty
	case static.Chance:
		problem["max_overflow_probability"] = p.MaxOverflowProbability
		guarantee.Write(p.Guarantee, problem)
	}
	if in.calibrate {
		problem[newevents.CalibrateKey] = true
	}
	weights := dependence.Weights{Correlation: p.Correlation, Scenarios: p.Scenarios}
	for i, item := range p.Items {
		items[i]["value"] = item.Value
		weights.Own = append(weights.Own, item.Weight)
		if in.supply(i) != nil {
			items[i]["max_count"] = *in.supply(i)
		}
	}
	weights.Write(problem, items)
	in.rules().Write(problem, items)
}

func generate(d model.Draw, objective static.Model) (items []model.Keys, defaults model.Keys) {
	defaults = model.Keys{"capacity": d.Capacity}
	if objective == static.Recourse {
		// Overflow must cost more than any item earns, or the problem is unbounded.
		defaults["overflow_cost"] = d.Round(2*d.SteepestValue()) + d.Unit
	}
	return d.Items("value"), defaults
}
