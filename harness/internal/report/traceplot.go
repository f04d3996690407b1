package report

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/stats"
	"github.com/stochknap/skp/harness/internal/store"
)

const (
	// noDecisionGap is the gap of a job that holds no valid decision. No gap counts as more, so a failure never flatters.
	noDecisionGap = 1.0
	// leastTraceGap, the tolerance of a proof of optimality, is the foot of the logarithmic axis.
	leastTraceGap = 1e-6
	// leastTraceSeconds keeps the time axis positive where a coarse clock reads 0.
	leastTraceSeconds = 1e-6
	// lastStepRoom is how far the axis reaches beyond the last step, so that the step shows.
	lastStepRoom = 1.2

	meanGapLabel = "mean gap (%)"
)

// writeTimings writes the files that hold times, and the standard error of the commands that failed.
func writeTimings(folder store.Folder, rows []results.Row) error {
	err := errors.Join(
		store.WriteFile(folder.Results("times.csv"), results.TimesCSV(rows)),
		store.WriteFile(folder.Results("trace.csv"), results.TraceCSV(rows)))
	path := folder.Results("stderr.txt")
	log := results.StderrLog(rows)
	if len(log) > 0 {
		return errors.Join(err, store.WriteFile(path, log))
	}
	stale := os.Remove(path)
	if errors.Is(stale, fs.ErrNotExist) {
		return err
	}
	return errors.Join(err, stale)
}

// effort is what a job has spent by a step of its trace.
type effort func(*results.Row, results.Step) float64

func stepSeconds(_ *results.Row, step results.Step) float64 {
	return max(step.Seconds, leastTraceSeconds)
}

// traceFigure shows each solver's mean gap against time, if a user's solver takes part.
func (l *layout) traceFigure() *chart.Figure {
	if !slices.ContainsFunc(l.rows, func(r results.Row) bool { return r.Job.Solver.Family == "" }) {
		return nil
	}
	f := chart.New("trace", l.title, "time since the job started (s)", meanGapLabel)
	f.Caption = "Mean gap of the decisions held at each time. A command's time includes its start-up."
	return l.drawProgress(f, l.rows, stepSeconds, noBudget)
}

// evaluationFigure shows the mean gap against evaluations of the solvers that count them.
func (l *layout) evaluationFigure() *chart.Figure {
	f := chart.New("evaluations", l.title, "evaluations", meanGapLabel)
	f.Caption = "Mean gap of the decisions held after each number of evaluations."
	return l.drawProgress(f, countedRows(l.rows), stepEvaluations, evaluationBudget)
}

// drawProgress draws each solver's mean gap against effort. It returns nil if no job has a trace.
func (l *layout) drawProgress(
	f *chart.Figure, rows []results.Row, spent effort, allowed budget,
) *chart.Figure {
	var runs []reading
	first, last := math.Inf(1), 0.0
	for i := range rows {
		row := &rows[i]
		if !row.Reference().Known() { // no solver has a gap on this instance
			continue
		}
		runs = append(runs, l.run(row, 0, row.Failed()))
		for _, step := range row.Trace() {
			first = min(first, spent(row, step))
			last = max(last, min(lastStepRoom*spent(row, step), allowed(row)))
		}
	}
	if first > last {
		return nil
	}
	x := &f.Plot.X
	x.Min, x.Max = first, last
	chart.LogScale(x)
	names, series := groupBy(runs, seriesKey)
	for _, name := range firstSeries(f, names) {
		xs := logSpaced(x.Min, allowed.end(series[name], x))
		gaps := instanceGaps(series[name], xs, spent)
		points := make(plotter.XYs, len(xs))
		for i := range xs {
			points[i] = plotter.XY{X: xs[i], Y: max(stats.Mean(column(gaps, i)), 100*leastTraceGap)}
		}
		drawBand(f, l.colour(name), xs, gaps)
		line := f.Line(points, chart.LineStyle(l.colour(name)))
		line.StepStyle = plotter.PostStep
		f.Label(name, line)
	}
	chart.LogScale(&f.Plot.Y)
	f.Note("A job without a valid decision counts as 100%.")
	if f.Plot.Y.Min <= 2*100*leastTraceGap {
		f.Note("A gap of 0 stands at the foot.")
	}
	noteBounds(f, rows)
	return f
}

// instanceGaps returns each instance's gap in per cent at the rising efforts xs, as the mean of its runs.
func instanceGaps(runs []reading, xs []float64, spent effort) (curves [][]float64) {
	instances, repeats := groupBy(runs, instanceKey)
	for _, instance := range instances {
		curve := make([]float64, len(xs))
		for _, run := range repeats[instance] {
			trace, gap := run.row.Trace(), noDecisionGap
			for i, x := range xs {
				for ; len(trace) > 0 && spent(run.row, trace[0]) <= x; trace = trace[1:] {
					gap = noDecisionGap
					if trace[0].Gap.Known() {
						gap = min(max(float64(trace[0].Gap), 0), noDecisionGap)
					}
				}
				curve[i] += 100 * gap / float64(len(repeats[instance]))
			}
		}
		curves = append(curves, curve)
	}
	return curves
}
