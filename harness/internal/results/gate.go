package results

import (
	"fmt"
	"math"

	"github.com/stochknap/skp/solvers"
)

// Verdict is what a comparison with a baseline found, a line for each row concerned.
type Verdict struct{ Regressions, Improvements []string }

// Compare checks fresh rows against the baseline. A gap may grow by the tolerance.
func Compare(baseline, fresh []Row, tolerance float64) (v Verdict) {
	old := make(map[rowKey]*Row, len(baseline))
	for i := range baseline {
		old[baseline[i].key()] = &baseline[i]
	}
	for i := range fresh {
		row := &fresh[i]
		was := old[row.key()]
		delete(old, row.key())
		if fault := regression(was, row, tolerance); fault != "" {
			v.Regressions = append(v.Regressions, fmt.Sprintf("%v: %s", row, fault))
		} else if row.Gap < was.Gap-Number(gapRounding(was.Gap)) {
			v.Improvements = append(v.Improvements, fmt.Sprintf("%v: the gap shrank from %v to %v", row, was.Gap, row.Gap))
		}
	}
	for i := range baseline {
		if was := &baseline[i]; old[was.key()] != nil {
			v.Regressions = append(v.Regressions, fmt.Sprintf("%v: is missing from the run; its value was %v", was, was.Value))
		}
	}
	return v
}

// gapRounding allows for the digits that a cell or a spreadsheet drops.
func gapRounding(gap Number) float64 { return 1e-9 + 1e-5*math.Abs(float64(gap)) }

func regression(was, row *Row, tolerance float64) string {
	switch {
	case row.Failed():
		return "failed: " + string(row.Error)
	case was == nil:
		return fmt.Sprintf("is missing from the baseline; its value is %v", row.Value)
	case was.Failed():
		return fmt.Sprintf("failed in the baseline, so there is nothing to compare %v with", row.Value)
	case row.Gap < 0:
		return fmt.Sprintf("the value %v exceeds the optimum %v; it was %v", row.Value, row.Reference(), was.Value)
	}
	scale := max(math.Abs(float64(was.Value)), math.Abs(float64(row.Value)))
	if row.Reference().Known() {
		scale = max(scale, math.Abs(float64(row.Reference())))
	}
	noise, optimal := solvedGap*scale+float64(row.Accuracy), string(solvers.Optimal)
	moved := func(from, to Number) bool { return math.Abs(float64(to-from)) > noise }
	switch {
	case moved(was.Optimum, row.Optimum):
		return fmt.Sprintf("the optimum moved from %v to %v", was.Optimum, row.Optimum)
	case was.Status == optimal && moved(was.Value, row.Value):
		return fmt.Sprintf("the optimum moved from %v to %v", was.Value, row.Value)
	case was.Status == optimal && row.Status != optimal || was.Optimum.Known() && !row.Optimum.Known():
		return fmt.Sprintf("the optimum is no longer proven: the status was %s at %v and is %s at %v", was.Status, was.Value, row.Status, row.Value)
	case float64(was.Value-row.Reference()) > noise:
		return fmt.Sprintf("the baseline's value %v exceeds the optimum %v; it is now %v", was.Value, row.Reference(), row.Value)
	case float64(row.Gap-was.Gap) > tolerance+gapRounding(was.Gap) || was.Gap.Known() != row.Gap.Known():
		return fmt.Sprintf("the gap grew from %v to %v, past the tolerance of %g (value %v, was %v)", was.Gap, row.Gap, tolerance, row.Value, was.Value)
	case float64(was.Value-row.Value) > tolerance*scale+noise:
		return fmt.Sprintf("the value fell from %v to %v, so the gap grew past the tolerance of %g", was.Value, row.Value, tolerance)
	}
	return ""
}
