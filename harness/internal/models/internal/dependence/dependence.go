// Package dependence reads and writes the keys that make the items' weights depend on each other:
// a matrix of correlations, or scenarios. It serves every family that takes them.
package dependence

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
)

// The keys, of which a problem may have one.
const (
	CorrelationKey = "correlation"
	ScenariosKey   = "scenarios"
)

// Keys are those that a model with dependent weights lists among its own.
var Keys = []string{CorrelationKey, ScenariosKey}

// Weights are the weights of a problem's items. All are in the order of the items.
type Weights struct {
	Own         []dist.Dist // each is nil if the scenarios give it
	Correlation [][]float64 // nil if there is none
	Scenarios   [][]float64 // equally likely rows; nil if there are none
}

// Read reads each item's weight, and the correlation or the scenarios.
func Read(r *model.Reading, names model.Names) Weights {
	if r.Has(CorrelationKey) && r.Has(ScenariosKey) {
		r.Failf(CorrelationKey, "cannot be given together with scenarios, "+
			"whose rows already say how the weights move together")
	}
	w := Weights{Own: make([]dist.Dist, len(r.Items))}
	for i, item := range r.Items {
		if !r.Has(ScenariosKey) {
			w.Own[i] = r.Dist(item, "weight")
		} else if item.Has("weight") {
			item.Failf("weight", "cannot be given together with scenarios, "+
				"whose columns are the weights; remove one of the two")
		}
	}
	switch {
	case r.Err() != nil, len(r.Items) == 0:
	// There are no items to match, and that is the fault to show.
	case r.Has(CorrelationKey) && r.Has("history") && slices.ContainsFunc(w.Own, isObserved):
		r.Failf(CorrelationKey, "cannot be given with weights from [history], since the forecast "+
			"would leave out the error in the log's means, and calibration the correlation; "+
			"give each item a weight of its own, or use scenarios")
	case r.Has(CorrelationKey):
		w.Correlation = readCorrelation(r, names)
	case r.Has(ScenariosKey):
		w.Scenarios = readScenarios(r, names)
	}
	return w
}

func isObserved(weight dist.Dist) bool {
	_, observed := weight.(dist.Empirical)
	return observed
}

// Write writes what Read reads. A matrix is written out however it was given, so that nothing is
// left in other files.
func (w Weights) Write(problem model.Keys, items []model.Keys) {
	for i, weight := range w.Own {
		if weight != nil {
			items[i]["weight"] = weight
		}
	}
	if w.Correlation != nil {
		problem[CorrelationKey] = w.Correlation
	}
	if w.Scenarios != nil {
		problem[ScenariosKey] = w.Scenarios
	}
}
