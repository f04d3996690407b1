package results

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"

	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/table"
)

// timeDigits is more than a clock on a busy machine can tell.
const timeDigits = 4

// TimesCSV returns the run times and, for commands, the resources used. results.csv leaves them out so that it repeats exactly.
func TimesCSV(rows []Row) []byte {
	const mebibyte = 1 << 20
	return jobsCSV(rows, []string{"seconds", "cpu_seconds", "peak_memory_mib"}, func(r *Row) [][]string {
		record := r.record()
		return [][]string{{Number(r.Seconds).Format(timeDigits), measured(record.CPUSeconds), measured(float64(record.PeakBytes) / mebibyte)}}
	})
}

// measured leaves the cell empty for 0, which stands for no measurement.
func measured(x float64) string {
	if x == 0 {
		return ""
	}
	return Number(x).Format(timeDigits)
}

// TraceCSV returns a line for each decision that a job held on its way.
func TraceCSV(rows []Row) []byte {
	header := []string{"seconds", "value", "gap", "error", "evaluations"}
	return jobsCSV(rows, header, func(r *Row) (lines [][]string) {
		for _, step := range r.Trace() {
			seconds := Number(step.Seconds).Format(timeDigits)
			evaluations := ""
			if r.record().Evaluations > 0 {
				evaluations = strconv.Itoa(step.Evaluations)
			}
			if step.Error != "" {
				lines = append(lines, []string{seconds, "", "", Text(table.OneLine(step.Error)).guarded(), evaluations})
				continue
			}
			lines = append(lines, []string{seconds, step.Value.String(), step.Gap.String(), "", evaluations})
		}
		return lines
	})
}

// jobsCSV writes some lines for each row, between the cells that name its job.
func jobsCSV(rows []Row, header []string, linesOf func(*Row) [][]string) []byte {
	repeated := false
	for i := range rows {
		repeated = repeated || rows[i].Job.Repeat > 1
	}
	header = append([]string{"model", "instance", "solver"}, header...)
	if repeated {
		header = append(header, "repeat")
	}
	var text bytes.Buffer
	w := csv.NewWriter(&text) // a buffer takes every write
	_ = w.Write(header)
	for i := range rows {
		row := &rows[i]
		for _, cells := range linesOf(row) {
			line := append([]string{row.Model, row.Instance.guarded(), row.Solver.guarded()}, cells...)
			if repeated {
				line = append(line, strconv.Itoa(row.Job.Repeat))
			}
			_ = w.Write(line)
		}
	}
	w.Flush()
	return table.Marked(text.Bytes())
}

// StderrLog returns the end of the standard error of each failed command, or nothing if there is none.
func StderrLog(rows []Row) []byte {
	var log []byte
	for i := range rows {
		stderr := rows[i].record().Stderr
		if stderr != "" {
			log = fmt.Appendf(log, "== %s ==\n%s\n\n", table.OneLine(rows[i].Job.String()), stderr)
		}
	}
	return log
}

// Step is a decision that a job held from some time on. If it has an Error, its Value and Gap are unknown.
type Step struct {
	Seconds    float64
	Value, Gap Number
	Error      string
	// Evaluations is the count at which it was reached; 0 if the solver counts none.
	Evaluations int
}

// Trace returns the job's decisions in order of time. The last is the row's own, and a failed job has none.
func (r *Row) Trace() []Step {
	var steps []Step
	for _, point := range r.record().Trace {
		step := Step{Seconds: point.Seconds, Value: Unknown, Gap: Unknown, Error: point.Error}
		step.Evaluations = point.Evaluations
		if point.Error == "" {
			step.Value = Number(point.Value).toAccuracy(point.Accuracy)
			step.Gap = r.ref.gap(point.Value, point.Accuracy)
		}
		steps = append(steps, step)
	}
	return steps
}

func (r *Row) record() solve.Record {
	if r.Record == nil {
		return solve.Record{}
	}
	return *r.Record
}
