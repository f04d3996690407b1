package model

import (
	"math/rand/v2"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
)

// Reading is one problem being read. Its keys and those of its items are known to be allowed.
type Reading struct {
	*input.Table
	Items []*input.Table

	// Log is the problem's history, or nil. The items' weights are already those that it gives.
	Log *forecast.Log

	// Dist reads the distribution at a key of the problem or of an item. A bare number is a
	// constant.
	Dist func(t *input.Table, key string) dist.Dist
	// Sheet reads the sheet that a key names as "file" or "file#SHEET", with the problem's notation
	// for numbers.
	// It returns nil after a fault.
	Sheet func(t *input.Table, key string, spec input.SheetSpec) *input.Sheet
}

// ExactlyOne fails unless one of two keys is there, and reports whether it is the first.
func ExactlyOne(t *input.Table, first, second string) bool {
	if t.Has(first) && t.Has(second) {
		t.Failf(second, "cannot be given together with %s", first)
	} else if !t.Has(first) && !t.Has(second) {
		t.Failf(first, "is missing; give %s or %s", first, second)
	}
	return t.Has(first)
}

// Gain reads what an item earns: a random value, or else a value for each unit of its weight.
func (r *Reading) Gain(item *input.Table) (value dist.Dist, unitValue float64) {
	if ExactlyOne(item, "value", "unit_value") {
		return r.Dist(item, "value"), 0
	}
	return nil, item.Number("unit_value")
}

// WriteGain writes what Gain reads.
func WriteGain(item Keys, value dist.Dist, unitValue float64) {
	if value != nil {
		item["value"] = value
	} else {
		item["unit_value"] = unitValue
	}
}

// Draw is what the generator has drawn for a problem of any model.
type Draw struct {
	Weights  []dist.Dist
	Values   []float64
	Capacity float64 // holds as many items of the mean weight as were asked for

	Rand  *rand.Rand            // for any further draws
	Round func(float64) float64 // to the decimals that were asked for, and to at least Unit
	Unit  float64               // one in the last of those decimals
}

// Items returns each weight with its value under a key.
func (d Draw) Items(valueKey string) []Keys {
	items := make([]Keys, len(d.Weights))
	for i, weight := range d.Weights {
		items[i] = Keys{"weight": weight, valueKey: d.Values[i]}
	}
	return items
}

// SteepestValue returns the highest value for a unit of mean weight.
func (d Draw) SteepestValue() float64 {
	steepest := 0.0
	for i, weight := range d.Weights {
		steepest = max(steepest, d.Values[i]/weight.Moments().Mean)
	}
	return steepest
}
