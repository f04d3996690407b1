package render

import (
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
)

// explanationText returns the table that follows an answer, or "" if there is no explanation.
func explanationText(names model.Names, explanation []model.Alternative) string {
	if explanation == nil {
		return ""
	}
	t := table.Table{
		Title:  "What it costs to force an item in or out, when the rest is planned again:",
		Header: []string{"item", "force", "cost", "P(overflow)", "enters", "leaves"},
	}
	var reasons string
	for i, other := range explanation {
		risk := ""
		if other.Risk != nil {
			risk = table.Readable(*other.Risk, 3)
		}
		enters, leaves := entersAndLeaves(other.Changes, maxNamedInText)
		t.Add(names.Of(i), other.Force, costText(other), risk, enters, leaves)
		if other.Conflict != nil {
			reasons += table.OneLine(fmt.Sprintf("%s cannot be forced %s, because of: %s.",
				names.Of(i), other.Force, strings.Join(other.Conflict, "; "))) + "\n"
		}
	}
	return "\n" + t.Trimmed().Text() + reasons
}

func costText(other model.Alternative) string {
	least := other.CostAtLeast
	most := other.CostAtMost
	switch {
	case other.Status == solvers.Infeasible:
		return "infeasible"
	case other.Cost != nil:
		return table.Short(*other.Cost)
	case least != nil && most != nil && table.Short(*least) == table.Short(*most):
		return table.Short(*most) // known to every digit that a proven cost shows
	case least != nil && most != nil:
		return roundedOutwards(*least, math.Floor) + " to " + roundedOutwards(*most, math.Ceil)
	case least != nil:
		return roundedOutwards(*least, math.Floor) + " or more"
	case most != nil:
		return roundedOutwards(*most, math.Ceil) + " or less"
	}
	return "unknown"
}

// roundedOutwards writes an end of a range to four digits, in the direction that keeps the range
// true.
func roundedOutwards(x float64, round func(float64) float64) string {
	const digits = 4
	if table.Whole(x) {
		return table.Short(x)
	}
	unit := math.Pow(10, math.Floor(math.Log10(math.Abs(x)))-digits+1)
	units := x / unit
	if math.Abs(units-math.Round(units)) < 1e-9 { // floating-point noise must not cost a whole unit
		units = math.Round(units)
	}
	return table.Short(round(units) * unit)
}
