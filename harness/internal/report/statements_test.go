package report

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
)

func TestGapsFromABoundAreMarkedAndCounted(t *testing.T) {
	text := "replications = 2\n" + generatedProblem + "[[solver]]\nname = 'branch-and-bound'\n" + commandSolver("a")
	bound := 125.0
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome {
		switch {
		case job.Entry.Label == "a":
			return answered(100)
		case job.Replication == 1:
			return runner.Outcome{Status: "optimal", Value: 100}
		}
		return runner.Outcome{Status: "limit", Value: 100, UpperBound: &bound}
	})
	s.wantColumns("summary.csv", "unproven,mean_gap", "1,0.1", "1,0.1")
	s.wantColumns("comparisons.csv", "unproven", "1")
	s.wantText("statistics.md", "≥50.0%")
	s.wantText("statistics.tex", `\%\dag{}`)
	s.wantText("table.md", boundNote)
	if marks := strings.Count(s.text("table.md"), "%†"); marks != 2 {
		t.Errorf("%d jobs are marked, want 2", marks)
	}
	means := results.Compare(s.rows, s.rows, results.Limits{}).Solvers[1]
	if !strings.HasSuffix(means.NewText(), "(from a bound)") {
		t.Errorf("the gate says %q", means.NewText())
	}
}

func TestTheSummaryHasStudentsInterval(t *testing.T) {
	s := writeStudy(t, "replications = 10\n"+generatedProblem+commandSolver("a"), func(job *manifest.Job) runner.Outcome {
		return answered(100 - float64(job.Replication))
	})
	// 5.5% ± 2.262157 × 3.027650% / √10
	s.wantColumns("summary.csv", "unproven,ci_low,ci_high", "0,0.0333415,0.0766585")
	s.wantText("statistics.md", "3.33% to 7.67%")
}

func TestAllAreTestedAgainstTheBaseline(t *testing.T) {
	text := "baseline = 'bb'\n" + generatedProblem + commandSolver("a") + commandSolver("bb") + commandSolver("ccc")
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome { return answered(100 - float64(len(job.Entry.Label))) })
	s.wantColumns("comparisons.csv", "a,b,a_better", "bb,a,0", "bb,ccc,1")
}

func TestATunedBaselineIsItsChosenSetting(t *testing.T) {
	text := "baseline = 'b'\nreplications = 3\ntraining.replications = 1\n" + generatedProblem +
		"[sweep]\n'solver.params.steps' = [5, 7]\n" + commandSolver("a") + commandSolver("b") + commandSolver("c")
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome {
		if job.Entry.Cells[0] == "7" {
			return answered(100)
		}
		return answered(90)
	})
	study := results.Analyze(results.Reported(s.plan, s.rows))
	if !strings.HasPrefix(study.Baseline, "b ") || !strings.HasSuffix(study.Baseline, "7") || len(study.Comparisons) != 2 {
		t.Errorf("the baseline is %q, in %d comparisons", study.Baseline, len(study.Comparisons))
	}
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return filepath.ToSlash(path)
}

func TestResultsAreBrokenDownByProblem(t *testing.T) {
	folder, problem := t.TempDir(), strings.TrimPrefix(generatedProblem, "[problem]\n")
	text := fmt.Sprintf("replications = 2\nproblems = [%q, %q]\n",
		writeFile(t, filepath.Join(folder, "easy.toml"), problem), writeFile(t, filepath.Join(folder, "hard.toml"), problem))
	s := writeStudy(t, text+commandSolver("a"), func(job *manifest.Job) runner.Outcome {
		if job.Source == "hard" {
			return answered(90)
		}
		return answered(100)
	})
	s.wantColumns("breakdown.csv", "key,value,instances,mean_gap", "problem,easy,2,0", "problem,hard,2,0.1")
	s.wantText("statistics.md", "Gaps by problem")
}

func TestThePageNamesCommandsAndRetries(t *testing.T) {
	script := writeFile(t, filepath.Join(t.TempDir(), "anneal.py"), "pass")
	text := generatedProblem + fmt.Sprintf("[[solver]]\nname = 'a'\ncommand = ['unused', %q]\nparams = { steps = 7 }\n", script)
	s := writeStudy(t, text, func(*manifest.Job) runner.Outcome {
		return runner.Outcome{Status: "feasible", Retries: runner.Retries{Count: 2, LastError: "no licence"}}
	})
	provenance, err := provenanceOf(s.plan, s.rows)
	if err != nil {
		t.Fatal(err)
	}
	page, err := htmlPage(s.plan, s.rows, runTables(s.plan, s.rows), nil, provenance)
	if err != nil || strings.Contains(string(page), "No job failed") {
		t.Fatalf("%v\n%s", err, page)
	}
	for _, want := range []string{"unused", "steps&#34;:7", fmt.Sprintf("anneal.py: %x", sha256.Sum256([]byte("pass"))), "no licence", "retries: 2"} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestAmongManySolversTheBaselineNeedNotBeFirst(t *testing.T) {
	text := generatedProblem
	for _, name := range strings.Split("abcdefghi", "") {
		text += commandSolver(name)
	}
	for key, want := range map[string]string{"": "a", "baseline = 'e'\n": "e"} {
		s := writeStudy(t, key+text, func(*manifest.Job) runner.Outcome { return answered(100) })
		s.wantColumns("comparisons.csv", "a", slices.Repeat([]string{want}, 8)...)
		s.wantText("statistics.md", "A is the baseline")
	}
}
