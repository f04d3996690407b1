package harness_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/static"
)

func TestTheLibraryAnswersAsTheCommandDoes(t *testing.T) {
	paths, _ := filepath.Glob("internal/models/*/testdata/*.toml")
	if len(paths) == 0 {
		t.Fatal("no problems were found")
	}
	for _, path := range paths {
		var printed, stderr bytes.Buffer
		harness.Run(t.Context(), []string{"solve", path, "--samples", "100", "--format", "json"}, &printed, &stderr, nil)
		p, err := harness.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		answer, err := p.Solve(t.Context(), harness.Options{Samples: 100, Seed: harness.DefaultSeed})
		if err != nil {
			t.Fatal(err)
		}
		text, err := json.MarshalIndent(answer, "", "  ")
		if err != nil || string(text)+"\n" != printed.String() || answer.Simulation.Samples != 100 {
			t.Errorf("%s: the library gives %s %v\nand the command %s%s", path, text, err, &printed, &stderr)
		}
	}
}

// fixedDecision is a solver that always decides the same, and reports that it is under way.
type fixedDecision harness.Decision

func (d fixedDecision) Solve(ctx context.Context, job harness.Job) (harness.Decision, error) {
	if job.Problem != any(job.Adaptive) || job.Model != "adaptive-broken" {
		return harness.Decision{}, errors.New("the job does not carry its problem")
	}
	solvers.Watcher(ctx)(solvers.Progress{})
	return harness.Decision(d), nil
}

func TestAnOwnSolverMayDecideInAnyForm(t *testing.T) {
	p, err := harness.Load("internal/models/adaptive/testdata/adaptive-broken.toml")
	if err != nil {
		t.Fatal(err)
	}
	bands := []adaptive.Band{{HeldBelow: []float64{3}, Items: []int{1}}}
	want := 3 * (2 - 5*math.Exp(-3)) // the weight passes 1 by an exponential, which must be at most 3
	for _, decision := range []fixedDecision{
		{Bands: bands},
		{Other: bands},
		{Other: json.RawMessage(`{"bands": [{"remaining_from": 0, "held_below": [3], "items": [2]}]}`)},
	} {
		watched := false
		answer, err := p.Solve(t.Context(), harness.Options{Own: decision, State: "4,0", Progress: func(solvers.Progress) { watched = true }})
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(answer.Value-want) > answer.Accuracy+adaptive.Tolerance*want || !watched || !strings.Contains(string(answer.State), `"item":2`) {
			t.Errorf("%+v gives\n%v", decision, answer)
		}
	}
}

func TestWrapRefusesAnInvalidProblem(t *testing.T) {
	_, err := harness.Wrap(&static.Problem{})
	if !errors.Is(err, solvers.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
