package results

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/runner"
)

// No correct solver can beat the optimum, so this failure of the gate cannot be staged through the command.
func TestAValueAboveTheOptimumFailsTheGate(t *testing.T) {
	ref := referenceOf(model.Goal{}, []runner.Outcome{{Status: "optimal", Value: 100, UpperBound: new(100.00001)}, {Status: "heuristic", Value: 100.01}})
	for value, fails := range map[float64]bool{100.01: true, 100.00001: false, 99: false} {
		rows := []Row{{Instance: "a", Solver: "b", Status: "heuristic", Value: Number(value), Gap: ref.gap(value, 0), Optimum: ref.optimum, Estimate: Unknown, OwnBound: Unknown}}
		found := strings.Trim(fmt.Sprint(Compare(rows, rows, Limits{}).Regressions), "[]")
		if strings.Contains(found, "a, b: the value 100.01 exceeds the optimum 100") != fails || !fails && found != "" {
			t.Errorf("at %v the gate says %q", value, found)
		}
	}
}

func TestGapIsTakenAgainstTheLeastBoundWithoutAProof(t *testing.T) {
	ref := referenceOf(model.Goal{}, []runner.Outcome{{Status: "limit", Value: 90, UpperBound: new(120.0)}, {Status: "limit", Value: 80, UpperBound: new(100.0)}})
	if got := ref.gap(90, 0); got != 0.1 || ref.optimum.Known() {
		t.Errorf("got the gap %v and the optimum %v", got, ref.optimum)
	}
}
