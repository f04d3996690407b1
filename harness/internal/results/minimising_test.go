package results

import (
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/runner"
)

func TestTheGateKnowsThatFewerIsBetter(t *testing.T) {
	packing := func(value float64, bounds ...float64) []Row {
		var outcomes []runner.Outcome
		for _, bound := range bounds {
			outcomes = append(outcomes, runner.Outcome{Status: "limit", LowerBound: &bound})
		}
		ref := referenceOf(model.Goal{Minimised: "knapsacks"}, outcomes)
		return []Row{{
			Instance: "week", Solver: "mine", Status: "limit", Repeat: 1,
			Job:   &manifest.Job{Entry: &manifest.Entry{}},
			Value: Number(value), Gap: ref.gap(value, 0), Optimum: Unknown, Estimate: Unknown,
			LowerBound: ref.bound, OwnBound: Number(bounds[0]), Work: Unknown, ref: ref,
		}}
	}
	if gap := packing(11, 9, 10, 8)[0].Gap; gap != 0.1 {
		t.Errorf("11 knapsacks with a best bound of 10 have the gap %v", gap)
	}
	for want, fresh := range map[string][]Row{
		"the gap grew":           packing(12, 10),
		"the value rose":         packing(12, 11),
		"is below the optimum":   packing(9, 10),
		"lower bound 12 is abov": packing(12, 12),
	} {
		found := Compare(packing(11, 10), fresh, Limits{}).Regressions
		if len(found) != 1 || !strings.Contains(found[0].Message, want) {
			t.Errorf("want %q, got %v", want, found)
		}
	}
	better := Compare(packing(11, 10), packing(10, 10), Limits{})
	if len(better.Regressions) != 0 || len(better.Improvements) != 1 {
		t.Errorf("a better packing gives %+v", better)
	}
}
