package static

import (
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// supply returns the most copies of an item, or nil if there is no limit. Items with dependent
// weights are single.
func (in *instance) supply(item int) *int {
	given := in.problem.Items[item].MaxCount
	if given == nil && in.problem.Dependent() {
		return new(1)
	}
	return given
}

// Marginals implements model.Weighted.
func (in *instance) Marginals() []dist.Dist { return marginals(&in.problem) }

// marginals returns the distribution of each item's weight on its own.
func marginals(p *static.Problem) []dist.Dist {
	items := p.Items
	if p.Dependent() {
		items = p.Independent().Items
	}
	weights := make([]dist.Dist, len(items))
	for i, item := range items {
		weights[i] = item.Weight
	}
	return weights
}

// scenarioLines say what the figures of an answer rest on.
func (d *details) scenarioLines() []model.Line {
	if d.problem.Scenarios == nil {
		return nil
	}
	return []model.Line{model.Linef("scenarios", "%s; the figures are exact for these rows only", table.Counted(len(d.problem.Scenarios), "row"))}
}
