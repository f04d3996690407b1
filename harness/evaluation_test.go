package harness_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
)

func TestTheEvaluationLimitHoldsInGo(t *testing.T) {
	p, err := harness.Load("internal/models/static/testdata/static-chance.toml")
	if err != nil {
		t.Fatal(err)
	}
	var values []float64
	own := solverFunc(func(_ context.Context, job harness.Job) (harness.Decision, error) {
		for counts := []int{1, 0}; ; counts[0] = 0 {
			e, err := job.Evaluate(harness.Decision{Counts: counts})
			if err != nil {
				return harness.Decision{}, err
			}
			values = append(values, e.Value)
		}
	})
	answer, err := p.Solve(t.Context(), harness.Options{Own: own, EvaluationLimit: 3})
	if err != nil || len(values) != 3 || values[0] <= 0 || answer.Value != values[0] {
		t.Errorf("got %v and %v after the values %v", answer, err, values)
	}

	// These heuristics rate the empty load first.
	for _, name := range []string{"coordinate", "single-type"} {
		for limit, gains := range map[int]bool{1: false, 1000: true} {
			answer, err := p.Solve(t.Context(), harness.Options{Solver: name, EvaluationLimit: limit})
			if err != nil || (answer.Value > 0) != gains {
				t.Errorf("%s with %d evaluations: got %v and %v", name, limit, answer, err)
			}
		}
	}
}

func TestALimitThatAModelsSolverIgnoresGetsAWarning(t *testing.T) {
	const item = "[[item]]\nvalue = 1\nweight = 2\n"
	inStudy(t, "problems = [\"one.toml\", \"several.toml\"]\n[[solver]]\nname = \"local-search\"\nevaluation_limit = 9\n")
	write(t, "one.toml", "model = \"static-broken\"\ncapacity = 5\n"+item)
	write(t, "several.toml", "model = \"multiple-broken\"\n[[knapsack]]\ncapacity = 5\n"+item)
	said := skp(t, 0, "run", "study.toml", "--dry-run").stderr
	wantText(t, said, "study.toml:4", "evaluation_limit", "is not used in the model multiple-broken")
	if strings.Contains(said, "static-broken") {
		t.Errorf("the static solver takes the limit, but: %s", said)
	}
}
