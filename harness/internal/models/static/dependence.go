package static

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// The keys that make the weights depend on each other.
const (
	correlationKey = "correlation"
	scenariosKey   = "scenarios"
)

// readDependence reads the correlation or the scenarios, for items that have been read.
func (in *instance) readDependence(r *model.Reading) {
	switch {
	case r.Err() != nil, len(r.Items) == 0: // there are no items to match, and that is the fault to show
	case r.Has(correlationKey) && r.Has("history") && slices.ContainsFunc(in.problem.Items, isObserved):
		r.Failf(correlationKey, "needs normal weights, and [history] gives observed ones; give each item a normal weight with a mean and an sd, or use scenarios")
	case r.Has(correlationKey):
		in.problem.Correlation = readCorrelation(r, in.names)
	case r.Has(scenariosKey):
		in.problem.Scenarios = readScenarios(r, in.names)
	}
}

func isObserved(item static.Item) bool {
	_, observed := item.Weight.(dist.Empirical)
	return observed
}

// readWeight returns an item's own weight, or nil if the scenarios give it.
func readWeight(r *model.Reading, index int) dist.Dist {
	item := r.Items[index]
	if !r.Has(scenariosKey) {
		return r.Dist(item, "weight")
	}
	if item.Has("weight") {
		item.Failf("weight", "cannot be given together with scenarios, whose columns are the weights; remove one of the two")
	}
	return nil
}

// writeDependence writes a matrix in the order of the items, however it was given, so that nothing is left in other files.
func (in *instance) writeDependence(problem model.Keys) {
	if in.problem.Correlation != nil {
		problem[correlationKey] = in.problem.Correlation
	}
	if in.problem.Scenarios != nil {
		problem[scenariosKey] = in.problem.Scenarios
	}
}

// supply returns the most copies of an item, or nil if there is no limit. Items with dependent weights are single.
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
