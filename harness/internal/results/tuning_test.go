package results

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/solve"
)

// tunedStudy has three settings on three training instances and one other. The gaps are by rate
// and replication, and NaN is a failure.
func tunedStudy(t *testing.T, sweep string, gaps [3][4]float64) (*manifest.Plan, []Row) {
	t.Helper()
	text := `replications = 4
training = { replications = 3 }
[problem]
model = "static-broken"
capacity = 20
generate = { family = "uncorrelated", types = 3, dist = "gamma" }
[[solver]]
name = "mine"
command = ["go"]
[sweep]
` + sweep + `"solver.params.rate" = [0, 1, 2]`
	m, err := manifest.Read(input.File{FS: fstest.MapFS{"s.toml": {Data: []byte(text)}}, Path: "s.toml"})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := m.Plan(solve.Builtin)
	if err != nil {
		t.Fatal(err)
	}
	var rows []Row
	for i := range plan.Jobs {
		job := &plan.Jobs[i]
		if job.Reference {
			continue
		}
		rate := job.Entry.Cells[len(job.Entry.Cells)-1][0] - '0'
		row := Row{Job: job, Gap: Number(gaps[rate][job.Replication-1])}
		if !row.Gap.Known() {
			row.Status = runner.Failed
		}
		rows = append(rows, row)
	}
	return plan, rows
}

func TestTrainingAloneChoosesAndIsNotReported(t *testing.T) {
	fail := math.NaN()
	for name, c := range map[string]struct {
		gaps       [3][4]float64
		rate, tied int
	}{
		"the best in training is worst in the test": {[3][4]float64{{.2, .2, .2, 0}, {0, 0, .3, .9}, {.3, .3, .3, 0}}, 1, 0},
		"a failure outweighs any gap":               {[3][4]float64{{0, 0, fail, 0}, {9, 9, 9, .1}, {8, 8, 8, .2}}, 2, 0},
		"all fail, and the fewest win":              {[3][4]float64{{0, fail, fail, 0}, {.5, .5, fail, .1}, {.6, fail, .6, 0}}, 1, 0},
		"a failure in the test does not count":      {[3][4]float64{{.1, .1, .1, 0}, {0, 0, 0, fail}, {.1, .1, .1, 0}}, 1, 0},
		"a tie goes to the first":                   {[3][4]float64{{.5, .5, .5, 0}, {.1, .2, .3, .7}, {.3, .2, .1, 0}}, 1, 1},
	} {
		part, rows := Reported(tunedStudy(t, "", c.gaps))
		if choice := part.Choices[0]; choice.Tied != c.tied || choice.Settings != 3 || choice.Instances != 3 {
			t.Errorf("%s: the choice is %+v", name, choice)
		}
		if len(rows) != 1 || rows[0].Job.Replication != 4 || rows[0].Job.Index != 0 {
			t.Fatalf("%s: the reported rows are %v", name, rows)
		}
		if got := rows[0].Job.Entry.Settings.Params["rate"]; fmt.Sprint(got) != fmt.Sprint(c.rate) {
			t.Errorf("%s: chose the rate %v, want %d", name, got, c.rate)
		}
	}
}

func TestASweptSeedIsNotTuned(t *testing.T) {
	gaps := [3][4]float64{{.2, .2, .2, 0}, {0, 0, 0, .5}, {.3, .3, .3, 0}}
	plan, all := tunedStudy(t, "\"solver.params.seed\" = [7, 8]\n", gaps)
	columns := slices.Clone(plan.Columns)
	lines := Analyze(Reported(plan, all)).Solvers
	if len(lines) != 1 || lines[0].Jobs != 2 || lines[0].Instances != 1 || lines[0].MeanGap != .5 {
		t.Errorf("got %+v, want one setting with both seeds on one instance", lines)
	}
	if !slices.Equal(plan.Columns, columns) || plan.Instances[3].Index != 3 {
		t.Error("the whole plan has changed")
	}
}
