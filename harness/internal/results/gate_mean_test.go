package results

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/runner"
)

// meanRows returns the rows of a solver with gate = "mean" at gaps of 2%, after a change to each.
func meanRows(instances, repeats int, change func(i int, r *Row)) (rows []Row) {
	job := &manifest.Job{Instance: &manifest.Instance{}, Entry: &manifest.Entry{GateOnMean: true}}
	for i := range instances * repeats {
		row := Row{
			Instance: Text(fmt.Sprint(i / repeats)), Solver: "b", Repeat: 1 + i%repeats, Job: job,
			Status: "heuristic", Value: 98, Optimum: 100, Estimate: Unknown, OwnBound: Unknown, Work: 1000,
		}
		change(i, &row)
		row.Gap = 1 - row.Value/100
		rows = append(rows, row)
	}
	return rows
}

func TestWhatTheMeanGateJudges(t *testing.T) {
	first := func(change func(*Row)) func(int, *Row) {
		return func(i int, r *Row) {
			if i == 0 {
				change(r)
			}
		}
	}
	worse := func(_ int, r *Row) { r.Value = 97 }
	for name, c := range map[string]struct {
		instances, repeats int
		change             func(int, *Row)
		want               string
	}{
		"one unlucky row":    {30, 3, first(func(r *Row) { r.Value, r.Work = 80, 9000 }), ""},
		"all worse":          {30, 3, worse, "b: the mean gap grew from 2% to 3%"},
		"only repeats":       {1, 12, worse, "the mean gap grew"},
		"within tolerance":   {30, 3, func(_ int, r *Row) { r.Value = 97.995 }, ""},
		"an invalid answer":  {30, 3, first(func(r *Row) { r.Status = "failed" }), "0, b: failed"},
		"a wrong bound":      {30, 3, first(func(r *Row) { r.Status, r.OwnBound = "limit", 97 }), "bound 97"},
		"above the optimum":  {30, 3, first(func(r *Row) { r.Value = 101 }), "exceeds the optimum"},
		"another optimum":    {30, 3, first(func(r *Row) { r.Optimum = 99 }), "the optimum moved"},
		"more work in total": {30, 3, func(_ int, r *Row) { r.Work = 3000 }, "from 90000 to 270000"},
		"a third far worse": {30, 1, func(i int, r *Row) {
			r.Value = []Number{50, 98.1, 98.1}[i%3]
		}, "the mean gap grew"},
		"most a little worse, but a better mean": {60, 1, func(i int, r *Row) {
			r.Value = []Number{100, 97.9, 97.9, 97.9, 97.9, 97.9, 97.9, 97.9, 97.9, 97.9}[i%10]
		}, ""},
	} {
		baseline := meanRows(c.instances, c.repeats, func(int, *Row) {})
		limits := Limits{Tolerance: 1e-4, WorkFactor: 2, MeanLevel: falseAlarmRate}
		verdict := Compare(baseline, meanRows(c.instances, c.repeats, c.change), limits)
		found := strings.Trim(fmt.Sprint(verdict.Regressions), "[]")
		if !strings.Contains(found, c.want) || c.want == "" && found != "" {
			t.Errorf("%s: the gate says %q, want %q", name, found, c.want)
		}
	}
}

func TestAllTestsOfACheckShareTheFalseAlarmRate(t *testing.T) {
	plan := &manifest.Plan{Entries: []*manifest.Entry{{GateOnMean: true}, {}, {GateOnMean: true}}}
	if got := MeanTestLevel([]*manifest.Plan{plan, plan}); got != 0.0025 {
		t.Errorf("four tests have the level %g", got)
	}
}

func TestAMendedBoundIsNoRegressionOfTheRowsThatGainAGap(t *testing.T) {
	with := rowOf(func(r *Row) { r.Gap = 0.04 })
	without := rowOf(func(r *Row) { r.Gap = Unknown })
	if found := Compare(without, with, Limits{}).Regressions; len(found) > 0 {
		t.Error(found)
	}
	if len(Compare(with, without, Limits{}).Regressions) == 0 {
		t.Error("a lost gap passes")
	}
}

func TestWorkFactor(t *testing.T) {
	for _, c := range []struct {
		was, now Number
		factor   float64
		fails    bool
	}{
		{1000, 2001, 2, true}, {1000, 2000, 2, false}, {1000, 1e9, 0, false}, {1, 500, 2, true},
		{3, 20, 2, false}, {Unknown, 1e9, 2, false}, {1000, Unknown, 2, false},
	} {
		was, now := rowOf(func(r *Row) { r.Work = c.was }), rowOf(func(r *Row) { r.Work = c.now })
		if found := Compare(was, now, Limits{WorkFactor: c.factor}).Regressions; len(found) > 0 != c.fails {
			t.Errorf("%+v: the gate says %v", c, found)
		}
	}
}

func TestAJobThatTheClockStoppedHasNoWork(t *testing.T) {
	timed := &manifest.Job{Entry: &manifest.Entry{Settings: model.Settings{TimeLimit: 1e9}}}
	counted := &manifest.Job{Entry: &manifest.Entry{Settings: model.Settings{NodeLimit: 7}}}
	known := func(job *manifest.Job, status string, seconds float64) bool {
		o := runner.Outcome{Status: status, Seconds: seconds}
		o.Work = 7
		return workOf(job, &o).Known()
	}
	got := []bool{
		known(timed, "limit", 0.99), known(timed, "heuristic", 1.01),
		known(timed, "optimal", 0.5), known(counted, "limit", 5),
	}
	if !slices.Equal(got, []bool{false, false, true, true}) {
		t.Error(got)
	}
}
