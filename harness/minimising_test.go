package harness_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers/multiple"
)

// twentyHalves needs ten knapsacks.
const twentyHalves = `model = "packing-chance"
capacity = 10
max_overflow_probability = 0.1
[[item]]
weight = 5
count = 20
`

// packingInto returns a solver that spreads the twenty copies over so many knapsacks.
func packingInto(knapsacks int) map[string]harness.Solver {
	solve := func(context.Context, harness.Job) (harness.Decision, error) {
		plan := make(multiple.Plan, knapsacks)
		for n := range plan {
			plan[n].Counts = []int{(20 + n) / knapsacks}
		}
		return harness.Decision{Other: plan}, nil
	}
	return map[string]harness.Solver{"mine": solverFunc(solve)}
}

func TestTheGateWantsFewerKnapsacks(t *testing.T) {
	inStudy(t, "problems = [\"halves.toml\"]\n[[solver]]\nname = \"mine\"\n")
	write(t, "halves.toml", twentyHalves)
	for _, step := range []struct {
		command           string
		knapsacks, status int
		want              string
	}{
		{"run", 11, 0, "10%"},
		{"check", 12, 1, "the gap grew from 0.1 to 0.2"},
		{"check", 10, 0, "the gap shrank from 0.1 to 0"},
	} {
		var stdout strings.Builder
		args := []string{step.command, "study.toml"}
		status := harness.Run(t.Context(), args, &stdout, io.Discard, packingInto(step.knapsacks))
		if status != step.status {
			t.Errorf("%s with %d knapsacks exits with %d", step.command, step.knapsacks, status)
		}
		wantText(t, stdout.String(), step.want)
	}
}
