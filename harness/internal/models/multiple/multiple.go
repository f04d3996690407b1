// Package multiple is the harness's side of the models with several knapsacks.
package multiple

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/dependence"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// Family is the models with several knapsacks.
var Family = model.Family{
	Name: "multiple",
	Models: []model.Model{
		describe(static.Broken),
		describe(static.Recourse),
		describe(static.Chance),
		packingModel,
	},
	Solvers:       solverList,
	Wrap:          wrap,
	CheckSettings: func(s model.Settings) error { return limits(s).Validate() },
}

var modelNames = map[static.Model]string{
	static.Broken:   "multiple-broken",
	static.Recourse: "multiple-recourse",
	static.Chance:   "multiple-chance",
}

var sheetForm = func() *model.SheetForm {
	form := rules.SheetForm()
	form.Columns = slices.Concat(form.Columns, []model.SheetColumn{
		{Key: "only", Text: true, Private: true},
		{Key: "apart", Text: true, Private: true},
	})
	return form
}()

func describe(objective static.Model) model.Model {
	keys := slices.Concat([]string{"knapsack", "knapsacks", newevents.CalibrateKey}, termKeys(objective), rules.Keys)
	if objective == static.Chance {
		keys = append(keys, guarantee.Key)
	}
	return model.Model{
		Name:     modelNames[objective],
		Keys:     keys,
		ItemKeys: slices.Concat([]string{"value", "weight", "only", "apart"}, rules.ItemKeys),
		Refused:  refusedKeys,

		List:          knapsackList(objective),
		Sheet:         sheetForm,
		GeneratorKeys: rules.GeneratorKeys,
		MaxGenerated:  multiple.MaxItems,

		Read:     func(r *model.Reading) model.Instance { return read(r, objective) },
		Generate: func(d model.Draw) ([]model.Keys, model.Keys) { return generate(d, objective) },
	}
}

var refusedKeys = func() map[string]string {
	reasons := map[string]string{}
	for _, key := range dependence.Keys {
		reasons[key] = "each knapsack is scored by itself, with independent weights; " +
			"only the static models take dependent ones"
	}
	return reasons
}()

type instance struct {
	problem multiple.Problem
	packing *multiple.Packing // nil unless the problem was made from one
	// The user's words for the parts of the problem, with "" where there are none.
	names           model.Names
	knapsackNames   model.Names
	constraintNames []string
	unit            string // of the weights, or ""

	log        *forecast.Log // nil without a history
	calibrate  bool
	fit        newevents.Once[*forecast.Several]
	calibrated newevents.Once[*instance]
}

func wrap(library any) model.Instance {
	switch p := library.(type) {
	case *multiple.Problem:
		return unnamed(*p)
	case *multiple.Packing:
		return newPacking(p)
	}
	return nil
}

func unnamed(p multiple.Problem) *instance {
	return &instance{
		problem:         p,
		names:           make(model.Names, len(p.Items)),
		knapsackNames:   make(model.Names, len(p.Knapsacks)),
		constraintNames: make([]string, len(p.Rules.Constraints)),
	}
}

func (in *instance) Size() int                   { return len(in.names) }
func (in *instance) StateKeys() []model.StateKey { return nil }

func (in *instance) Model() string {
	if in.packing != nil {
		return packingModel.Name
	}
	return modelNames[in.problem.Model]
}

func (in *instance) Library() any {
	if in.packing != nil {
		return in.packing
	}
	return &in.problem
}

func (in *instance) Validate() error {
	if in.packing != nil {
		return in.packing.Validate()
	}
	return in.problem.Validate()
}

func (in *instance) knapsackDirectory() *rules.Directory {
	return rules.NewDirectory("knapsack", in.knapsackNames)
}

// rules returns those that the static models have too.
func (in *instance) rules() rules.Named {
	own := in.problem.Rules
	shared := static.Rules{MinCounts: own.MinCounts, Requires: own.Requires, Excludes: own.Excludes}
	for _, c := range own.Constraints {
		shared.Constraints = append(shared.Constraints, c.Constraint)
	}
	return rules.Named{Rules: shared, Items: in.names, ConstraintNames: in.constraintNames}
}
