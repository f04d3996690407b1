package results

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/stochknap/skp/harness/internal/table"
)

// statisticDigits is how many digits a statistic is written with. The gaps behind it have as many.
const statisticDigits = 6

// CSVFiles returns the study's CSV files by name. Those whose names end in "-times.csv" hold the run times, and no others do.
// Every file is always there, so that none is left over from an earlier run.
func (s Study) CSVFiles() map[string][]byte {
	gapHeader := []string{
		"solver", "instances", "jobs", "failed", "no_gap", "solved", "mean_gap", "median_gap", "worst_gap",
		"unproven", "ci_low", "ci_high",
	}
	timeHeader := []string{"solver", "instances", "failed", "median_seconds", "total_seconds"}
	return map[string][]byte{
		"summary.csv":         s.summaryCSV(gapHeader, Line.gapCells),
		"summary-times.csv":   s.summaryCSV(timeHeader, Line.timeCells),
		"breakdown.csv":       s.breakdownCSV(gapHeader, Line.gapCells),
		"breakdown-times.csv": s.breakdownCSV(timeHeader, Line.timeCells),
		"comparisons.csv":     s.comparisonsCSV(),
	}
}

func (l Line) gapCells() []string {
	return []string{
		Text(l.Solver).guarded(), strconv.Itoa(l.Instances), strconv.Itoa(l.Jobs), strconv.Itoa(l.Failed), strconv.Itoa(l.NoGap),
		statistic(l.Solved), statistic(l.MeanGap), statistic(l.MedianGap), statistic(l.WorstGap),
		strconv.Itoa(l.Unproven), statistic(l.Low), statistic(l.High),
	}
}

func (l Line) timeCells() []string {
	return []string{Text(l.Solver).guarded(), strconv.Itoa(l.Instances), strconv.Itoa(l.Failed), statistic(l.MedianTime), statistic(l.TotalTime)}
}

func (s Study) summaryCSV(header []string, cells func(Line) []string) []byte {
	records := [][]string{header}
	for _, line := range s.Solvers {
		records = append(records, cells(line))
	}
	return recordsCSV(records)
}

func (s Study) breakdownCSV(header []string, cells func(Line) []string) []byte {
	records := [][]string{slices.Concat([]string{"key", "value"}, header)}
	for _, b := range s.Breakdowns {
		for _, line := range b.Lines {
			value := line.Value
			if _, err := strconv.ParseFloat(value, 64); err != nil {
				value = Text(value).guarded()
			}
			records = append(records, slices.Concat([]string{Text(b.Key).guarded(), value}, cells(line)))
		}
	}
	return recordsCSV(records)
}

func (s Study) comparisonsCSV() []byte {
	records := [][]string{{
		"a", "b", "a_better", "tied", "b_better", "a_failed", "b_failed", "mean_difference", "ci_low", "ci_high",
		"rank_sum_a", "rank_sum_b", "exact", "p", "p_holm", "better", "unproven",
	}}
	for _, c := range s.Comparisons {
		records = append(records, []string{
			Text(c.A).guarded(), Text(c.B).guarded(),
			strconv.Itoa(c.ABetter), strconv.Itoa(c.Tied), strconv.Itoa(c.BBetter), strconv.Itoa(c.AFailed), strconv.Itoa(c.BFailed),
			statistic(c.Mean), statistic(c.Low), statistic(c.High),
			Number(c.Test.Negative).String(), Number(c.Test.Positive).String(), strconv.FormatBool(c.Test.Exact),
			statistic(Number(c.Test.P)), statistic(Number(c.Holm)), Text(c.Winner()).guarded(),
			strconv.Itoa(c.Unproven),
		})
	}
	return recordsCSV(records)
}

// statistic writes Failure as R and pandas read infinity. With its sign, a spreadsheet would take it for a formula.
func statistic(n Number) string {
	if n == Failure {
		return "Inf"
	}
	return n.Format(statisticDigits)
}

func recordsCSV(records [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(records) // a buffer takes every write
	return table.Marked(text.Bytes())
}
