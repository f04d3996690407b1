// Package guarantee reads, writes and reports the key guarantee, for all models with a limit on the risk.
package guarantee

import (
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

// Key is the key of a problem file.
const Key = "guarantee"

// NotCalibrated is why the key calibrate is refused beside it.
const NotCalibrated = "cannot be combined with a guarantee, which takes the weights' facts as known"

var (
	names = []string{
		static.NoGuarantee: "none", static.Chebyshev: "chebyshev", static.Hoeffding: "hoeffding",
	}
	facts = []string{
		static.Chebyshev: "any weights with these means, variances and correlations",
		static.Hoeffding: "any independent weights with these means and ranges",
	}
)

// Read returns a problem's guarantee, and leaves a fault in its table.
func Read(r *model.Reading) static.Guarantee {
	name := r.ChoiceOr(Key, names[static.NoGuarantee], names)
	return static.Guarantee(max(slices.Index(names, name), 0))
}

// Write fills in the key, if there is a guarantee.
func Write(g static.Guarantee, problem model.Keys) {
	if g != static.NoGuarantee {
		problem[Key] = names[g]
	}
}

// Fields join the JSON of an answer. They are left out without a guarantee.
type Fields struct {
	Guarantee string   `json:"guarantee,omitempty"`
	Ceiling   *float64 `json:"overflow_ceiling,omitempty"`
}

// FieldsOf returns the fields for a ceiling on the probability of overflow.
func FieldsOf(g static.Guarantee, ceiling float64) Fields {
	if g == static.NoGuarantee {
		return Fields{}
	}
	return Fields{Guarantee: names[g], Ceiling: &ceiling}
}

// Lines returns what follows the probability of overflow in an answer's text.
func Lines(g static.Guarantee, ceiling float64) []model.Line {
	if g == static.NoGuarantee {
		return nil
	}
	return []model.Line{
		model.Linef("guaranteed", "at most %s for %s (%s)", table.Short(ceiling), facts[g], names[g]),
	}
}

// Suffix returns what follows the limit on the risk where that is named as a rule.
func Suffix(g static.Guarantee) string {
	if g == static.NoGuarantee {
		return ""
	}
	return fmt.Sprintf(" with %s = %q", Key, names[g])
}
