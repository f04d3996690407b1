package report

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/results"
)

const (
	// leastPercentGap is the gap up to which an instance counts as solved.
	leastPercentGap = 1e-4
	// maxSteps keeps the file of a large study small.
	maxSteps = 1000
)

// run returns a job's reading in a figure with a series for each solver and setting.
func (l *layout) run(row *results.Row, value float64, failed bool) reading {
	return reading{row: row, series: l.short(row.Job.Entry.Label), value: value, failed: failed}
}

// gapDistribution shows how often each solver comes how close. It is nil if nobody falls short.
func (l *layout) gapDistribution() *chart.Figure {
	var gaps []reading
	for i := range l.rows {
		if row := &l.rows[i]; !row.OfInfeasibleInstance() {
			gaps = append(gaps, l.run(row, float64(percentGap(row)), row.Failed() || !row.Gap.Known()))
		}
	}
	if !slices.ContainsFunc(gaps, fallsShort) {
		return nil
	}
	f := chart.New("gap-distribution", l.title, "optimality gap (%)", "runs within the gap (%)")
	f.Caption = "The distribution of the gaps. Higher is better, and a line with failures never reaches 100%."
	l.drawShares(f, leastPercentGap, leastPercentGap, gaps, noBudget)
	noteBounds(f, l.rows)
	return l.noteInfeasible(f)
}

// timeRatios returns each run's time over that of the fastest run to solve its instance.
func (l *layout) timeRatios() []reading {
	var times []reading
	fastest := map[instanceID]float64{}
	for i := range l.rows {
		row := &l.rows[i]
		r := l.run(row, float64(runTime(row)), row.Failed() || !row.Solved())
		times = append(times, r)
		if best, found := fastest[instanceKey(r)]; !r.failed && (!found || r.value < best) {
			fastest[instanceKey(r)] = r.value
		}
	}
	for i, r := range times {
		times[i].value /= fastest[instanceKey(r)]
	}
	return times
}

// profile is Dolan and Moré's performance profile.
func (l *layout) profile() *chart.Figure {
	f := chart.New("profile", l.title, "time, as a multiple of the fastest to reach the optimum", "runs solved (%)")
	f.Caption = "The performance profile. Higher is better, and the right end is the share solved, as in the table of gaps."
	l.drawShares(f, 1, 1, l.timeRatios(), noBudget)
	noteBounds(f, l.rows)
	return f
}

// boundsNote says on how many instances the gaps are from a bound. It is empty if there are none.
func boundsNote(rows []results.Row) string {
	instances := map[instanceID]bool{}
	for i := range rows {
		if rows[i].GapFromBound() {
			instances[instanceKey(reading{row: &rows[i]})] = true
		}
	}
	if len(instances) == 0 {
		return ""
	}
	return fmt.Sprintf("Instances without a proven optimum: %d. Their gaps are from a bound, "+
		"so the solvers may do better than shown.", len(instances))
}

func noteBounds(f *chart.Figure, rows []results.Row) {
	if note := boundsNote(rows); note != "" {
		f.Note(note)
	}
}

// drawShares draws the share of each series' readings whose value is at most x, on a log axis that
// starts at from and reaches at least to.
func (l *layout) drawShares(f *chart.Figure, from, to float64, readings []reading, allowed budget) {
	x := &f.Plot.X
	x.Min, x.Max = from, to
	for _, r := range readings {
		if !r.failed {
			x.Max = max(x.Max, r.value)
		}
	}
	chart.LogScale(x)
	var curves []plotter.XYs
	var names [][]string
	all, series := groupBy(readings, seriesKey)
	for _, name := range firstSeries(f, all) {
		end := allowed.end(series[name], x)
		curve := shareSteps(series[name], x.Min, end)
		twin := slices.IndexFunc(curves, func(other plotter.XYs) bool { return slices.Equal(curve, other) })
		if twin >= 0 {
			names[twin] = append(names[twin], "=", name)
			continue
		}
		curves = append(curves, curve)
		names = append(names, []string{name})
		drawBand(f, l.colour(name), logSpaced(x.Min, end), instanceShares(series[name], x.Min, end))
	}
	for layer, curve := range curves {
		line := f.Line(curve, chart.NewCurve(l.colour(names[layer][0]), layer, len(curves)).Line)
		line.StepStyle = plotter.PostStep
		f.LabelTogether(names[layer], line)
	}
	f.Plot.Y.Min = 0
	f.Plot.Y.Max = 102
}

// instanceShares returns each instance's share of readings, in per cent, up to each of logSpaced.
func instanceShares(readings []reading, from, to float64) (shares [][]float64) {
	xs := logSpaced(from, to)
	instances, runs := groupBy(readings, instanceKey)
	for _, instance := range instances {
		share := make([]float64, len(xs))
		for _, r := range runs[instance] {
			first, _ := slices.BinarySearch(xs, r.value)
			for i := first; i < len(xs) && !r.failed; i++ {
				share[i] += 100 / float64(len(runs[instance]))
			}
		}
		shares = append(shares, share)
	}
	return shares
}

// shareSteps returns the corners of a distribution function in per cent. As in the tables, each
// instance counts once and its runs share that weight. A failure is never reached.
func shareSteps(readings []reading, from, to float64) plotter.XYs {
	instances, runs := groupBy(readings, instanceKey)
	reached := slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return r.failed })
	slices.SortStableFunc(reached, func(a, b reading) int { return cmp.Compare(a.value, b.value) })
	points := plotter.XYs{{X: from}}
	weight := 0.0
	for i, r := range reached {
		weight += 1 / float64(len(runs[instanceKey(r)]))
		share := 100 * weight / float64(len(instances))
		if r.value <= from {
			points[0].Y = share
		} else if i%(1+len(reached)/maxSteps) == 0 || i == len(reached)-1 {
			points = append(points, plotter.XY{X: min(r.value, to), Y: share})
		}
	}
	return append(points, plotter.XY{X: to, Y: points[len(points)-1].Y})
}
