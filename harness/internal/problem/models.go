package problem

import (
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/solvers/forecast"
)

var commonKeys = []string{
	"model", "name", "title", "capacity", "item", "items", "generate", "decimal", "unit",
	"history", "columns",
}

// listedModel is a model with the name of its family.
type listedModel struct {
	model.Model
	family string
}

func allModels() []listedModel {
	var all []listedModel
	for _, family := range models.Families {
		for _, m := range family.Models {
			all = append(all, listedModel{m, family.Name})
		}
	}
	return all
}

var listedModels = allModels()

// union returns what any model has, each once.
func union[T comparable](partsOf func(listedModel) []T) []T {
	var all []T
	for _, m := range listedModels {
		for _, part := range partsOf(m) {
			if !slices.Contains(all, part) {
				all = append(all, part)
			}
		}
	}
	return all
}

var modelNames = union(func(m listedModel) []string { return []string{m.Name} })

// modelKeys are those that belong to one model or more.
var modelKeys = union(func(m listedModel) []string { return m.Keys })

// Keys returns every key that a problem of some model may have.
func Keys() []string { return slices.Concat(commonKeys, modelKeys) }

// modelOf returns the table's model, or nil after a fault.
func modelOf(t *input.Table) *listedModel {
	if !t.Has("model") {
		t.Allow(Keys()...)
	}
	i := slices.Index(modelNames, t.Choice("model", modelNames))
	if i < 0 {
		return nil
	}
	return &listedModels[i]
}

func modelsWith(key string) []string {
	var names []string
	for _, m := range listedModels {
		if slices.Contains(m.Keys, key) {
			names = append(names, m.Name)
		}
	}
	return names
}

// allowKeys fails on a key that the model does not have, and names the models that have it.
func (m *listedModel) allowKeys(t *input.Table) {
	for _, key := range modelKeys {
		if t.Has(key) && m.Refused[key] != "" {
			t.Failf(key, "cannot be used in %s: %s", m.Name, m.Refused[key])
		}
		if t.Has(key) && !slices.Contains(m.Keys, key) {
			t.Failf(key, "belongs to the model %s, not to %s", strings.Join(modelsWith(key), " or "), m.Name)
		}
	}
	t.Allow(slices.Concat(commonKeys, m.Keys)...)
	if t.Has("history") && !slices.Contains(m.ItemKeys, "weight") {
		t.Failf("history", "gives weights, and the items of %s have none", m.Name)
	}
	t.ChoiceOr("unit", "", input.Units) // even if no sheet is read
}

// reading is what the distributions of one problem are read with.
type reading struct {
	*input.Table
	loader  *Loader
	taken   []*observations // in the order of their first use
	isTaken map[*observations]bool
	sheets  []*input.Sheet // in the order of their first use
	isNoted map[*input.Sheet]bool

	log       *forecast.Log // nil unless the history gives a weight
	history   *eventLog     // from which log was made
	inHistory map[*observations]bool
}

var exactlyOne = model.ExactlyOne

// Parse reads a problem whose items are in its table, as Expand leaves them.
func (l *Loader) Parse(t *input.Table) (*Problem, error) {
	m := modelOf(t)
	if m == nil {
		return nil, t.Err()
	}
	m.allowKeys(t)
	items := t.Tables("item")
	p := &Problem{Model: m.Name, Family: m.family, Names: make(model.Names, len(items)), source: t}
	p.Title, _ = t.Raw("title").(string)
	itemKeys := append([]string{"name"}, m.ItemKeys...)
	for i, item := range items {
		item.Allow(slices.Concat(itemKeys, historyItemKeys(t, item))...)
		p.Names[i] = item.TextOr("name", "")
	}
	r := &reading{Table: t, loader: l, isTaken: map[*observations]bool{}}
	r.isNoted = map[*input.Sheet]bool{}
	r.noteItemSheet(items)
	if t.Has("columns") && r.sheets == nil {
		t.Warnf("columns", "is not used, since the items come from no sheet")
	}
	r.noteListSheet(m.List)
	items = r.withHistory(items, m.WeightsKey)
	p.Instance = m.Read(&model.Reading{Table: t, Items: items, Dist: r.dist, Sheet: r.sheet, Log: r.log})
	if t.Err() != nil {
		return nil, t.Err()
	}
	err := p.Instance.Validate()
	if err != nil {
		return nil, p.Explain(err)
	}
	p.Observations = r.weighEvidence(items, p.Names)
	r.warnOfScale(items, p.Instance)
	p.Sources = r.sources()
	p.history = r.history
	r.keepSheets(p)
	p.Unit = notationOf(r.Table).unit
	p.Warnings = t.Warnings()
	return p, nil
}
