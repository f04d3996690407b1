package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/stats"
	"github.com/stochknap/skp/harness/internal/table"
)

const (
	// maxBreakdownRows is the most rows of a breakdown that are shown. The CSV files have them all.
	maxBreakdownRows = 100
	// leastP is the smallest p-value that is shown. Below it the digits of the normal approximation mean little.
	leastP = 0.0001

	noGapHeading    = "no gap"
	unprovenHeading = "unproven"

	// boundMark follows a gap that is not from a proven optimum.
	boundMark = "†"
	boundNote = boundMark + " Measured from a bound where no optimum is proven, so the true gap may be far smaller."
)

// summaryLayout is one way to show summaries: by their gaps, which repeat exactly, or by their times, which do not.
type summaryLayout struct {
	subject string
	file    string // with every row of the breakdowns
	header  []string
	cells   func(results.Summary) []string
	note    string
}

var gapLayout = summaryLayout{
	subject: "Gaps",
	file:    "breakdown.csv",
	header: []string{
		"instances", "jobs", "failed", noGapHeading, unprovenHeading, "solved",
		"mean gap", "95% interval", "median gap", "worst gap",
	},
	cells: func(s results.Summary) []string {
		gap := func(n results.Number) string {
			return orFailed(n, func(n results.Number) string { return markedGap(n, s.Unproven > 0) })
		}
		solved := solvedShare(s.Solved)
		if s.MaybeMoreSolved {
			solved = "≥" + solved
		}
		return []string{
			strconv.Itoa(s.Instances), strconv.Itoa(s.Jobs), strconv.Itoa(s.Failed),
			countOrBlank(s.NoGap), countOrBlank(s.Unproven), solved,
			gap(s.MeanGap), gapInterval(s.Low, s.High), gap(s.MedianGap), gap(s.WorstGap),
		}
	},
	note: "Repeats are averaged first, but the worst gap is that of one job. A failed job counts as worse than any answer, and a figure " +
		"that it decides says so. Solved: within 1e-6 of the optimum, or within the accuracy of the two values.",
}

var timeLayout = summaryLayout{
	subject: "Run times",
	file:    "breakdown-times.csv",
	header:  []string{"instances", "failed", "median time", "total time"},
	cells: func(s results.Summary) []string {
		return []string{strconv.Itoa(s.Instances), strconv.Itoa(s.Failed), orFailed(s.MedianTime, table.Time), orFailed(s.TotalTime, table.Time)}
	},
	note: "Repeats are averaged first. A failed job counts as slower than any answer.",
}

func countOrBlank(count int) string {
	if count == 0 {
		return ""
	}
	return strconv.Itoa(count)
}

func markedGap(gap results.Number, fromBound bool) string {
	if fromBound && gap.Known() {
		return table.Percent(gap) + boundMark
	}
	return table.Percent(gap)
}

func gapInterval(low, high results.Number) string {
	if !low.Known() {
		return ""
	}
	return table.Percent(low) + " to " + table.Percent(high)
}

// explainBounds adds the meaning of boundMark to the note of a table that uses it.
func explainBounds(t table.Table, marked bool) table.Table {
	if marked {
		t.Note = strings.TrimSpace(t.Note + " " + boundNote)
	}
	if slices.Contains(t.Header, unprovenHeading) {
		t.Note += " Unproven counts those instances, and ≥ marks a share solved that may be larger."
	}
	return t
}

func orFailed(n results.Number, format func(results.Number) string) string {
	if n == results.Failure {
		return "failed"
	}
	return format(n)
}

// solvedShare rounds down, so that 100.0% means every job.
func solvedShare(share results.Number) string {
	const slack = 1e-9 // in thousandths: the rounding of a mean must not cost a whole step
	return fmt.Sprintf("%.1f%%", math.Floor(1000*float64(share)+slack)/10)
}

// bySolver has a row for each solver.
func (l summaryLayout) bySolver(study results.Study) table.Table {
	t := table.Table{Title: l.subject + " by solver", Header: slices.Concat([]string{"solver"}, l.header), Note: l.note}
	for _, line := range study.Solvers {
		t.Add(slices.Concat([]string{line.Solver}, l.cells(line.Summary))...)
	}
	t = t.Trimmed()
	if slices.Contains(t.Header, noGapHeading) {
		t.Note += " No gap: instances with no bound on the optimum, which count as unsolved, and infeasible ones, " +
			"which count as solved by a job that gives no decision. Both are left out of the gaps."
	}
	return explainBounds(t, slices.Contains(t.Header, unprovenHeading))
}

// byKey returns a table for each breakdown.
func (l summaryLayout) byKey(study results.Study) (tables []table.Table) {
	for _, b := range study.Breakdowns {
		pools := func(line results.Line) bool { return line.Jobs > 1 }
		if b.Key == results.ProblemKey && !slices.ContainsFunc(b.Lines, pools) {
			continue // it would only repeat the jobs
		}
		t := table.Table{Title: l.subject + " by " + b.Key, Header: slices.Concat([]string{b.Key, "solver"}, l.header)}
		for _, line := range b.Lines[:min(len(b.Lines), maxBreakdownRows)] {
			t.Add(slices.Concat([]string{line.Value, line.Solver}, l.cells(line.Summary))...)
		}
		if len(b.Lines) > maxBreakdownRows {
			t.Note = fmt.Sprintf("The first %d of %d rows; %s has them all.", maxBreakdownRows, len(b.Lines), l.file)
		}
		if len(t.Rows) > 0 {
			t = t.Trimmed()
			tables = append(tables, explainBounds(t, slices.Contains(t.Header, unprovenHeading)))
		}
	}
	return tables
}

// comparisonTables returns the table of the paired comparisons, or none if there are none.
func comparisonTables(study results.Study) []table.Table {
	if len(study.Comparisons) == 0 {
		return nil
	}
	t := table.Table{
		Title:  "Solvers compared by instance",
		Header: []string{"A", "B", "A better", "tied", "B better", "mean gap, A less B", "95% interval", "p", "p (Holm)", "better at 5%"},
		Note: fmt.Sprintf("Two-sided Wilcoxon signed-rank test on the gaps, with repeats averaged first and Holm's correction over this table. "+
			"A failure loses to any answer. Student's interval is not corrected, and needs %d instances.", stats.MinForInterval),
	}
	if study.Baseline != "" {
		t.Note += " A is the baseline, which the manifest's key baseline chooses; the others are compared with it only."
	}
	marked := false
	for _, c := range study.Comparisons {
		marked = marked || c.Unproven > 0 && c.Mean.Known()
		t.Add(c.A, c.B, strconv.Itoa(c.ABetter), strconv.Itoa(c.Tied), strconv.Itoa(c.BBetter),
			meanDifference(c), gapInterval(c.Low, c.High), pValue(c.Test.P), pValue(c.Holm), verdict(c))
	}
	return []table.Table{explainBounds(t.Trimmed(), marked)}
}

func meanDifference(c results.Comparison) string {
	switch {
	case c.AFailed > 0 && c.BFailed > 0:
		return "both failed"
	case c.AFailed > 0:
		return "A failed"
	case c.BFailed > 0:
		return "B failed"
	}
	return markedGap(c.Mean, c.Unproven > 0)
}

func pValue(p float64) string {
	if p < leastP {
		return fmt.Sprintf("<%g", leastP)
	}
	return table.Number(p, 3)
}

// verdict names the winner. Many small wins can outrank a few failures, and the reader must then hear of those.
func verdict(c results.Comparison) string {
	winner := c.Winner()
	switch {
	case winner == "":
		return "not shown"
	case winner == c.A && c.AFailed > c.BFailed, winner == c.B && c.BFailed > c.AFailed:
		return winner + ", but it fails more"
	}
	return winner
}
