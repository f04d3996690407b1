package report

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
)

const (
	// noDecisionGap is the gap of a job that holds no valid decision. No gap counts as more, so a failure never flatters.
	noDecisionGap = 1.0
	// leastTraceGap, the tolerance of a proof of optimality, is the foot of the logarithmic axis.
	leastTraceGap = 1e-6
	// leastTraceSeconds keeps the time axis positive where a coarse clock reads 0.
	leastTraceSeconds = 1e-6
	// traceSamples is the number of times at which the gaps are averaged: about one for each point of the figure's width.
	traceSamples = 400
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

// traceFigures returns each solver's mean gap against time, if a user's solver takes part.
func traceFigures(plan *manifest.Plan, rows []results.Row) []*chart.Figure {
	usersOwn := func(r results.Row) bool { return r.Job.Solver.Family == "" }
	if !slices.ContainsFunc(rows, usersOwn) {
		return nil
	}
	var labels []string
	traces := map[string][][]results.Step{}
	first := math.Inf(1)
	last := 0.0
	for i := range rows {
		row := &rows[i]
		if !row.Reference().Known() { // no solver has a gap on this instance
			continue
		}
		label := string(row.Solver)
		if traces[label] == nil {
			labels = append(labels, label)
		}
		trace := row.Trace()
		traces[label] = append(traces[label], trace)
		for _, step := range trace {
			first = min(first, max(step.Seconds, leastTraceSeconds))
			last = max(last, step.Seconds, leastTraceSeconds)
		}
	}
	if first > last {
		return nil
	}

	f := chart.New("trace", plan.Title, "time since the job started (s)", "mean gap (%); 100 without a decision")
	f.Caption = "Mean gap of the decisions held at each time. A job without a valid decision counts as 100%. A command's time includes its start-up."
	x := &f.Plot.X
	x.Min = first
	x.Max = 1.2 * last // so that the last step shows
	chart.LogScale(x)
	for n, label := range labels[:min(len(labels), chart.MaxLegend)] {
		line := f.Line(meanGaps(traces[label], x.Min, x.Max), chart.LineStyle(n))
		line.StepStyle = plotter.PostStep
		f.Label(label, line)
	}
	chart.LogScale(&f.Plot.Y)
	if f.Plot.Y.Min <= 2*100*leastTraceGap {
		f.Plot.Y.Label.Text += ", 0 at the foot"
	}
	return []*chart.Figure{f}
}

// meanGaps returns the mean gap of the jobs, in per cent, at times that are evenly spread on a logarithmic axis.
func meanGaps(traces [][]results.Step, from, to float64) plotter.XYs {
	points := make(plotter.XYs, traceSamples+1)
	for i := range points {
		points[i].X = min(from*math.Pow(to/from, float64(i)/traceSamples), to)
	}
	for _, trace := range traces {
		gap := noDecisionGap
		for i := range points {
			for len(trace) > 0 && trace[0].Seconds <= points[i].X {
				gap = noDecisionGap
				if trace[0].Gap.Known() {
					gap = min(max(float64(trace[0].Gap), 0), noDecisionGap)
				}
				trace = trace[1:]
			}
			points[i].Y += gap
		}
	}
	for i := range points {
		points[i].Y = 100 * max(points[i].Y/float64(len(traces)), leastTraceGap)
	}
	return points
}
