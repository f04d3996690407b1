package formats

import (
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// Convert is a model.Family's ConvertForeign for the normal-weight instances of Rossi, Prestwich
// and Tarim (github.com/gwr3n/skp).
func Convert(t *input.Table) model.Keys {
	if !t.Has("expectedvalues") {
		return nil
	}
	// Other keys would be another model of that project, such as correlated weights.
	t.Allow("instanceid", "expectedvalues", "expectedweights", "stdweights", "capacity",
		"shortagecost")
	values, means, deviations := t.Numbers("expectedvalues"), t.Numbers("expectedweights"), t.Numbers("stdweights")
	if len(means) != len(values) || len(deviations) != len(values) {
		t.Failf("", "has %d values, %d weights and %d deviations", len(values), len(means),
			len(deviations))
		return nil
	}
	if len(values) > model.MaxItems {
		t.Failf("expectedvalues", "has %d items, and the limit on types is %d", len(values),
			model.MaxItems)
		return nil
	}
	items := make([]any, len(values))
	for i, value := range values {
		weight := model.Keys{"dist": "normal", "mean": means[i], "sd": deviations[i]}
		items[i] = model.Keys{"value": value, "max_count": 1.0, "weight": weight}
	}
	return model.Keys{
		"model":         "static-recourse",
		"capacity":      t.Number("capacity"),
		"overflow_cost": t.Number("shortagecost"),
		"item":          items,
	}
}
