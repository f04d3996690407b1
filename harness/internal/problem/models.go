package problem

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/static"
)

// model says how a file describes one model.
type model struct {
	name     string
	family   Family
	keys     []string // besides commonKeys
	itemKeys []string // besides name
	read     func(r *reading, p *Problem) error
}

var commonKeys = []string{"model", "name", "title", "capacity", "item", "items", "generate", "decimal"}

var (
	staticItem  = []string{"value", "weight", "max_count"}
	burglarItem = []string{"success", "value", "weight", "unit_value"}
)

var models = []model{
	{"static-broken", Static, nil, staticItem, readStatic(static.Broken)},
	{"static-recourse", Static, []string{"overflow_cost", "overflow_penalty"}, staticItem, readStatic(static.Recourse)},
	{"static-chance", Static, []string{"max_overflow_probability"}, staticItem, readStatic(static.Chance)},
	{"adaptive-broken", Adaptive, nil, []string{"weight", "unit_value", "value"}, readAdaptive},
	{"burglar", Burglar, nil, burglarItem, readBurglar},
	{"markov", Markov, []string{"transition", "initial", "observe_cost", "reject_cost"}, burglarItem, readMarkov},
}

// Models returns the names of the models.
func Models() (names []string) {
	for _, m := range models {
		names = append(names, m.name)
	}
	return names
}

var modelNames = Models()

// Keys returns every key that a problem of some model may have.
func Keys() []string {
	keys := slices.Clone(commonKeys)
	for _, m := range models {
		keys = append(keys, m.keys...)
	}
	return keys
}

// modelOf returns the table's model, or nil after a fault.
func modelOf(t *input.Table) *model {
	if !t.Has("model") {
		t.Allow(Keys()...)
	}
	if i := slices.Index(modelNames, t.Choice("model", modelNames)); i >= 0 {
		return &models[i]
	}
	return nil
}

// reading is one problem being read.
type reading struct {
	*input.Table
	loader *Loader
	items  []*input.Table
}

// Parse reads a problem whose items are in its table, as Expand leaves them.
func (l *Loader) Parse(t *input.Table) (*Problem, error) {
	m := modelOf(t)
	if m == nil {
		return nil, t.Err()
	}
	for _, other := range models {
		for _, key := range other.keys {
			if t.Has(key) && other.name != m.name {
				t.Failf(key, "belongs to the model %s, not to %s", other.name, m.name)
			}
		}
	}
	t.Allow(slices.Concat(commonKeys, m.keys)...)
	r := &reading{t, l, t.Tables("item")}
	p := &Problem{Model: m.name, Family: m.family, Names: make([]string, len(r.items)), source: t}
	itemKeys := append([]string{"name"}, m.itemKeys...)
	for i, item := range r.items {
		item.Allow(itemKeys...)
		p.Names[i] = item.TextOr("name", "")
	}
	invalid := m.read(r, p)
	if t.Err() != nil {
		return nil, t.Err()
	} else if invalid != nil {
		return nil, p.Explain(invalid)
	}
	return p, nil
}

func readStatic(model static.Model) func(*reading, *Problem) error {
	return func(r *reading, p *Problem) error {
		p.Static = &static.Problem{Model: model, Capacity: r.dist(r.Table, "capacity"), Items: make([]static.Item, len(r.items))}
		switch model {
		case static.Recourse:
			p.Static.OverflowCost, p.Static.OverflowPenalty = r.Number("overflow_cost"), r.NumberOr("overflow_penalty", 0)
		case static.Chance:
			p.Static.MaxOverflowProbability = r.Number("max_overflow_probability")
		}
		for i, t := range r.items {
			p.Static.Items[i] = static.Item{Value: t.Number("value"), Weight: r.dist(t, "weight")}
			if t.Has("max_count") {
				p.Static.Items[i].MaxCount = new(t.Whole("max_count", 0, static.MaxCopies))
			}
		}
		return p.Static.Validate()
	}
}

// exactlyOne fails unless one of two keys is there, and reports whether it is the first.
func exactlyOne(t *input.Table, first, second string) bool {
	if t.Has(first) && t.Has(second) {
		t.Failf(second, "cannot be given together with %s", first)
	} else if !t.Has(first) && !t.Has(second) {
		t.Failf(first, "is missing; give %s or %s", first, second)
	}
	return t.Has(first)
}

func (r *reading) gain(t *input.Table) (value dist.Dist, unitValue float64) {
	if exactlyOne(t, "value", "unit_value") {
		return r.dist(t, "value"), 0
	}
	return nil, t.Number("unit_value")
}

func readAdaptive(r *reading, p *Problem) error {
	if r.IsTable("capacity") {
		r.Failf("capacity", `must be a number; with an exponential capacity the model is "burglar"`)
	}
	p.Adaptive = &adaptive.Problem{Capacity: r.Number("capacity")}
	for _, t := range r.items {
		item := adaptive.Item{Weight: r.dist(t, "weight")}
		item.Value, item.UnitValue = r.gain(t)
		p.Adaptive.Items = append(p.Adaptive.Items, item)
	}
	return p.Adaptive.Validate()
}

func (r *reading) gambles() (p burglar.Problem) {
	if r.Has("capacity") {
		capacity, ok := r.dist(r.Table, "capacity").(dist.Exponential)
		if p.MeanCapacity = capacity.Mean; !ok || capacity.Mean == 0 {
			r.Failf("capacity", `must be exponential with a positive mean, such as { dist = "exponential", mean = 10 }`)
		}
	}
	for _, t := range r.items {
		var item burglar.Item
		if exactlyOne(t, "success", "weight") {
			item.Success = t.Number("success")
		} else {
			item.Weight = r.dist(t, "weight")
		}
		item.Value, item.UnitValue = r.gain(t)
		p.Items = append(p.Items, item)
	}
	return p
}

func readBurglar(r *reading, p *Problem) error {
	p.Burglar = new(r.gambles())
	return p.Burglar.Validate()
}

func readMarkov(r *reading, p *Problem) error {
	gambles := r.gambles()
	p.Markov = &markov.Problem{
		MeanCapacity: gambles.MeanCapacity, Items: gambles.Items, Transition: r.Matrix("transition"), ObserveCost: r.NumberOr("observe_cost", 0),
	}
	if r.Has("initial") {
		p.Markov.Initial = r.Numbers("initial")
	}
	if r.Has("reject_cost") {
		p.Markov.RejectCost = new(r.Number("reject_cost"))
	}
	return p.Markov.Validate()
}

// Gambles returns the items of a burglar or Markov problem as chances of success and mean gains.
func (p *Problem) Gambles() ([]burglar.Gamble, error) {
	if p.Markov != nil {
		return burglar.Problem{MeanCapacity: p.Markov.MeanCapacity, Items: p.Markov.Items}.Gambles()
	}
	return p.Burglar.Gambles()
}
