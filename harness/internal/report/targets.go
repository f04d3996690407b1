package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/table"
)

// targetGaps are the gaps that a run should reach. The last is the tolerance of a proof.
var targetGaps = []results.Number{0.1, 0.01, 0.001, 0.0001, 1e-6}

const targetWords = "10%, 1%, 0.1%, 0.01% and 0.0001%"

// countedRows returns the jobs with a gap to close of the solvers that count evaluations, failed
// jobs included. There are none unless a user's solver counts or some solver has a limit.
func countedRows(rows []results.Row) []results.Row {
	counts := map[*manifest.Entry]bool{}
	wanted := false
	for i := range rows {
		if job := rows[i].Job; evaluationsOf(&rows[i]) > 0 {
			counts[job.Entry] = true
			wanted = wanted || job.Solver.Family == "" || job.Entry.Settings.EvaluationLimit > 0
		}
	}
	if !wanted {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r results.Row) bool {
		return !counts[r.Job.Entry] || !r.Reference().Known()
	})
}

func evaluationsOf(row *results.Row) int {
	if row.Record == nil {
		return 0
	}
	return row.Record.Evaluations
}

// stepEvaluations returns the count at a step. A step without one is charged the whole run's.
func stepEvaluations(row *results.Row, step results.Step) float64 {
	if step.Evaluations == 0 {
		return float64(max(evaluationsOf(row), 1))
	}
	return float64(step.Evaluations)
}

// reach returns the evaluations at which a job first came within a gap. A failed job never did.
func reach(row *results.Row, gap results.Number) (evaluations float64, reached bool) {
	for _, step := range row.Trace() {
		if !row.Failed() && step.Gap <= gap {
			return stepEvaluations(row, step), true
		}
	}
	return 0, false
}

// targetFigure is the distribution of the evaluations that it takes to reach the targets.
func (l *layout) targetFigure() *chart.Figure {
	rows := countedRows(l.rows)
	if len(rows) == 0 {
		return nil
	}
	var pairs []reading
	most := 1
	for i := range rows {
		most = max(most, evaluationsOf(&rows[i]))
		for _, gap := range targetGaps {
			evaluations, reached := reach(&rows[i], gap)
			pairs = append(pairs, l.run(&rows[i], evaluations, !reached))
		}
	}
	f := chart.New("targets", l.title, "evaluations", "(run, target) pairs reached (%)")
	f.Caption = "The share of the pairs of a run and a target gap that are reached within a " +
		"number of evaluations. Higher is better."
	l.drawShares(f, 1, float64(most), pairs, evaluationBudget)
	f.Note("The targets are gaps of " + targetWords + ".")
	noteBounds(f, rows)
	return f
}

// targetTables returns the table of expected evaluations, or none if no solver counts them.
func targetTables(rows []results.Row) []table.Table {
	rows = countedRows(rows)
	if len(rows) == 0 {
		return nil
	}
	t := table.Table{
		Title: "Expected evaluations to reach a gap", Header: []string{"solver", "runs"},
		Note: "The evaluations of all runs until they reach the gap or end, divided by the number " +
			"that reach it, which stands in brackets. A failed run is charged as much as the " +
			"solver's longest. " + boundsNote(rows),
	}
	for _, gap := range targetGaps {
		t.Header = append(t.Header, chart.TickLabel(100*float64(gap))+"%")
	}
	t.Note = strings.TrimSpace(t.Note)
	var runs []reading
	for i := range rows {
		runs = append(runs, reading{row: &rows[i], series: rows[i].Job.Entry.Label})
	}
	names, bySolver := groupBy(runs, seriesKey)
	for _, name := range names {
		cells := []string{name, strconv.Itoa(len(bySolver[name]))}
		for _, gap := range targetGaps {
			cells = append(cells, expectedEvaluations(bySolver[name], gap))
		}
		t.Add(cells...)
	}
	return []table.Table{t}
}

// expectedEvaluations writes the expected running time (ERT) of a solver that restarts until it
// reaches a gap.
func expectedEvaluations(runs []reading, gap results.Number) string {
	longest := 0
	for _, run := range runs {
		longest = max(longest, evaluationsOf(run.row))
	}
	spent, successes := 0.0, 0
	for _, run := range runs {
		evaluations, reached := reach(run.row, gap)
		switch {
		case reached:
			spent += evaluations
			successes++
		case run.row.Failed():
			spent += float64(longest)
		default:
			spent += float64(evaluationsOf(run.row))
		}
	}
	if successes == 0 {
		return "never (0)"
	}
	expected := math.Round(10*spent/float64(successes)) / 10
	return strconv.FormatFloat(expected, 'f', -1, 64) + " (" + strconv.Itoa(successes) + ")"
}
