package results

import (
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/runner"
)

// No correct solver can beat the optimum, so this failure of the gate cannot be staged through the command.
func TestAValueAboveTheOptimumFailsTheGate(t *testing.T) {
	ref := referenceOf([]runner.Outcome{{Status: "optimal", Value: 100, UpperBound: new(100.00001)}, {Status: "heuristic", Value: 100.01}})
	for value, fails := range map[float64]bool{100.01: true, 100.00001: false, 99: false} {
		rows := []Row{{Instance: "a", Solver: "b", Status: "heuristic", Value: Number(value), Gap: ref.gap(value, 0), Optimum: ref.optimum}}
		found := strings.Join(Compare(rows, rows, 0).Regressions, "")
		if strings.Contains(found, "a, b: the value 100.01 exceeds the optimum 100") != fails || !fails && found != "" {
			t.Errorf("at %v the gate says %q", value, found)
		}
	}
}

func TestGapIsTakenAgainstTheLeastBoundWithoutAProof(t *testing.T) {
	ref := referenceOf([]runner.Outcome{{Status: "limit", Value: 90, UpperBound: new(120.0)}, {Status: "limit", Value: 80, UpperBound: new(100.0)}})
	if got := ref.gap(90, 0); got != 0.1 || ref.optimum.Known() {
		t.Errorf("got the gap %v and the optimum %v", got, ref.optimum)
	}
}

func TestPairedDifference(t *testing.T) {
	series := func(gaps ...Number) (s Series) {
		for _, gap := range gaps {
			s.Rows = append(s.Rows, &Row{Gap: gap})
		}
		return s
	}
	// The differences are 0, 0.1, 0.2 and −0.1, with t(3) = 3.182446.
	d := series(0, 0.1, 0.3, 0, Unknown).Minus(series(0, 0, 0.1, 0.1, 0))
	if d.Better != 1 || d.Tied != 1 || d.Worse != 2 || d.Mean.Format(6) != "0.05" || d.Half.Format(6) != "0.205426" {
		t.Errorf("got %+v", d)
	}
}
