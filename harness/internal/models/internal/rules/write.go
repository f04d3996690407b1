package rules

import (
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

// Write writes what Read reads, and nothing for a problem without rules. Every constraint becomes a
// sum.
func (rules Named) Write(problem model.Keys, items []model.Keys) {
	if !rules.Any() {
		return
	}
	names := NewDirectory("item", rules.Items)
	for i, least := range rules.MinCounts {
		if least > 0 {
			items[i]["min_count"] = least
		}
	}
	WriteLinks(items, "requires", rules.Requires, names)
	WriteLinks(items, "excludes", rules.Excludes, names)
	var constraints []model.Keys
	for i, c := range rules.Constraints {
		sum := map[string]float64{}
		for _, term := range c.Terms {
			sum[names.Reference(term.Item)] += term.Coefficient
		}
		keys := model.Keys{"sum": sum}
		if rules.ConstraintNames[i] != "" {
			keys["name"] = rules.ConstraintNames[i]
		}
		if c.Min != nil {
			keys["min"] = *c.Min
		}
		if c.Max != nil {
			keys["max"] = *c.Max
		}
		constraints = append(constraints, keys)
	}
	if constraints != nil {
		problem["constraint"] = constraints
	}
}

// WriteLinks writes what ReadLinks reads, each link once.
func WriteLinks(items []model.Keys, key string, links []static.Link, names *Directory) {
	written := map[static.Link]bool{}
	for _, link := range links {
		if !written[link] {
			others, _ := items[link.Item][key].([]string)
			items[link.Item][key] = append(others, names.Reference(link.Other))
		}
		written[link] = true
	}
}
