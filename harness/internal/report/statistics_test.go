package report

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/store"
)

const (
	generatedProblem = "[problem]\nmodel = 'static-broken'\ncapacity = 20\ngenerate = { family = 'uncorrelated', types = 3 }\n"
	fixedProblem     = "[problem]\nmodel = 'static-broken'\ncapacity = 20\nitem = [{ value = 3, weight = { dist = 'normal', mean = 4, sd = 1 } }]\n"
	twoSizes         = "[sweep]\n'generate.types' = [3, 6]\n"
)

// commandSolver is a [[solver]] table. Its command is never run.
func commandSolver(name string) string {
	return "[[solver]]\nname = '" + name + "'\ncommand = ['unused']\n"
}

func answered(value float64) runner.Outcome {
	return runner.Outcome{Status: "feasible", Value: value, Seconds: 1}
}

// crashed is quicker than any answer.
var crashed = runner.Outcome{Status: runner.Failed, Error: "crashed", Seconds: 0.001}

// studyFiles holds what writeTables wrote for a study.
type studyFiles struct {
	t      *testing.T
	folder store.Folder
	plan   *manifest.Plan
	rows   []results.Row
}

// writeStudy writes the tables of a manifest whose jobs have the given outcomes. Every optimum is 100.
func writeStudy(t *testing.T, text string, outcome func(*manifest.Job) runner.Outcome) studyFiles {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	folder := store.Folder{Out: t.TempDir(), Name: "study"}
	path := filepath.Join(folder.Out, "study.toml")
	check(os.WriteFile(path, []byte(text), 0o600))
	m, err := manifest.Read(input.File{Path: path})
	check(err)
	plan, err := m.Plan(solve.Builtin)
	check(err)

	outcomes := make([]runner.Outcome, len(plan.Jobs))
	for i := range plan.Jobs {
		outcomes[i] = runner.Outcome{Status: "optimal", Value: 100}
		if !plan.Jobs[i].Reference {
			outcomes[i] = outcome(&plan.Jobs[i])
		}
	}
	rows := results.Build(plan, outcomes)
	_, err = writeTables(folder, plan, rows)
	check(err)
	return studyFiles{t, folder, plan, rows}
}

func (s studyFiles) text(name string) string {
	s.t.Helper()
	data, err := os.ReadFile(s.folder.Results(name))
	if err != nil {
		s.t.Fatal(err)
	}
	return string(bytes.TrimPrefix(data, []byte("\ufeff")))
}

// wantColumns checks some columns of a CSV file. Names and cells are separated by commas.
func (s studyFiles) wantColumns(name, columns string, want ...string) {
	s.t.Helper()
	records, err := csv.NewReader(strings.NewReader(s.text(name))).ReadAll()
	if err != nil {
		s.t.Fatal(err)
	}
	var got []string
	for _, record := range records[1:] {
		byName := map[string]string{}
		for c, column := range records[0] {
			byName[column] = record[c]
		}
		var cells []string
		for _, column := range strings.Split(columns, ",") {
			cell, ok := byName[column]
			if !ok {
				s.t.Fatalf("%s has no column %s", name, column)
			}
			cells = append(cells, cell)
		}
		got = append(got, strings.Join(cells, ","))
	}
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		s.t.Errorf("%s, %s:\n got %q\nwant %q", name, columns, got, want)
	}
}

func (s studyFiles) wantText(name, want string) {
	s.t.Helper()
	if text := s.text(name); !strings.Contains(text, want) {
		s.t.Errorf("%s lacks %q:\n%s", name, want, text)
	}
}

func TestCrashingOnLargeInstancesDoesNotFlatter(t *testing.T) {
	text := "replications = 10\n" + generatedProblem + twoSizes + commandSolver("fragile") + commandSolver("steady")
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome {
		switch {
		case job.Cells[0] == "3":
			return answered(100)
		case job.Entry.Label == "fragile":
			return crashed
		}
		return answered(-50) // worse than packing nothing, and still better than no answer
	})
	s.wantColumns("summary.csv", "solver,failed,solved,mean_gap,median_gap,worst_gap", "fragile,10,0.5,Inf,Inf,Inf", "steady,0,0.5,0.75,0.75,1.5")
	s.wantColumns("summary-times.csv", "median_seconds,total_seconds", "Inf,Inf", "1,20")
	s.wantColumns("breakdown.csv", "key,value,solver,mean_gap",
		"generate.types,3,fragile,0", "generate.types,3,steady,0", "generate.types,6,fragile,Inf", "generate.types,6,steady,1.5")
	s.wantColumns("breakdown-times.csv", "median_seconds", "1", "1", "Inf", "1")
	// Ten losses and no win: p = 2/2¹⁰.
	s.wantColumns("comparisons.csv", "a_better,tied,b_better,mean_difference,ci_low,p,better", "0,10,10,,,0.00195312,steady")
	s.wantText("statistics.md", "| A failed ")
	s.wantText("statistics.tex", "failed & ")
}

func TestOneFailedRepeatFailsTheInstance(t *testing.T) {
	text := "replications = 3\n" + generatedProblem + commandSolver("a") + "repeats = 2\n"
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome {
		if job.Replication == 1 && job.Repeat == 2 {
			return crashed
		}
		return answered(101 - float64(job.Replication))
	})
	s.wantColumns("summary.csv", "instances,jobs,failed,solved,mean_gap,median_gap", "3,6,1,0.166667,Inf,0.02")
	if series := results.BySolver(s.plan, s.rows)[0]; !series.Rows[0].Failed() || series.Rows[2].Value != 98 {
		t.Errorf("the averaged rows are %+v and %+v", *series.Rows[0], *series.Rows[2])
	}
}

func TestAWinnerThatFailsMoreIsNamedSo(t *testing.T) {
	s := writeStudy(t, "replications = 30\n"+generatedProblem+commandSolver("a")+commandSolver("b"), func(job *manifest.Job) runner.Outcome {
		switch {
		case job.Entry.Label == "b":
			return answered(99)
		case job.Replication == 1:
			return crashed
		}
		return answered(100)
	})
	s.wantText("statistics.md", "a, but it fails more")
}

func TestRepeatsAreAveragedAndThreeInstancesGiveNoInterval(t *testing.T) {
	text := "replications = 3\n" + generatedProblem + commandSolver("a") + "repeats = 9\n" + commandSolver("b")
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome {
		if job.Entry.Label == "a" {
			return answered(100 - float64(job.Repeat*job.Replication))
		}
		return answered(100)
	})
	s.wantColumns("summary.csv", "instances,jobs,mean_gap,worst_gap", "3,27,0.1,0.27", "3,3,0,0")
	s.wantColumns("comparisons.csv", "b_better,mean_difference,ci_low,ci_high,p,better", "3,0.1,,,0.25,")
	s.wantText("table.md", "| repeat |")
}

func TestReplicationsOfAFixedProblemAreOneInstance(t *testing.T) {
	s := writeStudy(t, "replications = 20\n"+fixedProblem+commandSolver("a")+commandSolver("bb"), func(job *manifest.Job) runner.Outcome {
		return answered(100 - float64(len(job.Entry.Label)))
	})
	s.wantColumns("comparisons.csv", "a_better,p,better", "1,1,")
}

func TestHolmCorrectsOverAllPairs(t *testing.T) {
	text := "replications = 6\n" + generatedProblem + commandSolver("a") + commandSolver("bb") + commandSolver("ccc")
	s := writeStudy(t, text, func(job *manifest.Job) runner.Outcome { return answered(100 - float64(len(job.Entry.Label))) })
	s.wantColumns("comparisons.csv", "a,b,p,p_holm,better", "a,bb,0.03125,0.09375,", "a,ccc,0.03125,0.09375,", "bb,ccc,0.03125,0.09375,")
}

func TestSeedsAreNeverCompared(t *testing.T) {
	bySeed := func(job *manifest.Job) runner.Outcome {
		if strings.Contains(job.Entry.Label, "1") {
			return answered(100)
		}
		return answered(98)
	}
	const problems = "replications = 12\n" + generatedProblem
	swept := writeStudy(t, problems+"[sweep]\n'solver.params.seed' = [1, 2]\n'solver.params.steps' = [5, 7]\n"+commandSolver("a"), bySeed)
	swept.wantColumns("summary.csv", "solver,instances,jobs,mean_gap", "a solver.params.steps=5,12,24,0.01", "a solver.params.steps=7,12,24,0.01")
	swept.wantColumns("comparisons.csv", "tied", "12")
	swept.wantColumns("breakdown.csv", "key,value,solver", "solver.params.steps,5,a", "solver.params.steps,7,a")

	listed := writeStudy(t, problems+commandSolver("a")+"params = { seed = 1 }\n"+commandSolver("a")+"params = { seed = 2 }\n", bySeed)
	listed.wantColumns("comparisons.csv", "p")
}

func TestOnlyTheFilesOfTimesChangeWithTheTimes(t *testing.T) {
	taking := func(seconds float64) studyFiles {
		return writeStudy(t, generatedProblem+twoSizes+commandSolver("a")+commandSolver("b"), func(*manifest.Job) runner.Outcome {
			return runner.Outcome{Status: "feasible", Value: 99, Seconds: seconds}
		})
	}
	quick := taking(1)
	slow := taking(2)
	for _, name := range strings.Fields(`summary.csv breakdown.csv comparisons.csv statistics.md statistics.tex
		summary-times.csv breakdown-times.csv statistics-times.md statistics-times.tex`) {
		if changed := quick.text(name) != slow.text(name); changed != strings.Contains(name, "-times") {
			t.Errorf("%s: changed is %v", name, changed)
		}
	}
}

func TestStatisticsKeepUsersTextAsText(t *testing.T) {
	const name = `=1|<b>50%_`
	text := generatedProblem + twoSizes + commandSolver("a") + "label = '" + name + "'\n" + commandSolver("b")
	s := writeStudy(t, text, func(*manifest.Job) runner.Outcome { return answered(99) })
	for _, file := range []string{"summary.csv", "summary-times.csv", "breakdown.csv", "breakdown-times.csv", "comparisons.csv"} {
		if text := s.text(file); !strings.Contains(text, name) || strings.Count(text, name) != strings.Count(text, "'"+name) {
			t.Errorf("%s does not guard the name:\n%s", file, text)
		}
	}
	for _, stem := range []string{"statistics", "statistics-times"} {
		s.wantText(stem+".md", `=1\|&lt;b&gt;50%\_`)
		s.wantText(stem+".tex", `=1\textbar{}\textless{}b\textgreater{}50\%\_`)
	}
}
