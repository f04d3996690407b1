package report

import (
	"math"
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

// solverMeans is one solver's readings, one for each instance that it was given.
type solverMeans struct {
	name  string
	means []reading
}

// meansBySolver averages a measure over each instance's repeats. A job without the measure counts as failed.
func meansBySolver(rows []results.Row, measure func(*results.Row) results.Number) []solverMeans {
	readings := make([]reading, len(rows))
	for i := range rows {
		row := &rows[i]
		value := measure(row)
		readings[i] = reading{row: row, series: row.Job.Entry.Label, value: float64(value), failed: row.Failed() || !value.Known()}
	}
	names, series := groupBy(readings, seriesKey)
	var all []solverMeans
	for _, name := range names[:min(len(names), maxSeries)] {
		all = append(all, solverMeans{name, byInstance(series[name])})
	}
	return all
}

// gapDistribution shows how often each solver comes how close. It is nil if nobody falls short.
func gapDistribution(title string, rows []results.Row) *chart.Figure {
	feasible := slices.DeleteFunc(slices.Clone(rows), func(r results.Row) bool { return r.OfInfeasibleInstance() })
	gaps := meansBySolver(feasible, percentGap)
	if !slices.ContainsFunc(gaps, func(s solverMeans) bool { return slices.ContainsFunc(s.means, fallsShort) }) {
		return nil
	}
	f := chart.New("gap-distribution", title, "optimality gap (%)", "instances within the gap (%)")
	f.Caption = "The distribution of the gaps. Higher is better. A line starts at the share of instances solved, and one with failures never reaches 100%."
	drawShares(f, leastPercentGap, gaps)
	return f
}

// profile is Dolan and Moré's: the time over that of the fastest solver that reached the optimum.
func profile(title string, rows []results.Row) *chart.Figure {
	times := meansBySolver(rows, func(r *results.Row) results.Number {
		if !r.Solved() {
			return results.Unknown
		}
		return runTime(r)
	})
	fastest := map[int]float64{}
	for _, s := range times {
		for _, r := range s.means {
			best, found := fastest[r.row.Job.Index]
			if !r.failed && (!found || r.value < best) {
				fastest[r.row.Job.Index] = r.value
			}
		}
	}
	for _, s := range times {
		for i, r := range s.means {
			s.means[i].value /= fastest[r.row.Job.Index]
		}
	}
	f := chart.New("profile", title, "time, as a multiple of the fastest to reach the optimum", "instances solved (%)")
	f.Caption = "The performance profile. Higher is better, and the right end is the share of instances solved at all."
	drawShares(f, 1, times)
	return f
}

// drawShares draws, on a log axis from least on, the share of each solver's instances whose value is at most x.
func drawShares(f *chart.Figure, least float64, solvers []solverMeans) {
	f.Plot.X.Min = least
	f.Plot.X.Max = least
	for _, s := range solvers {
		for _, r := range s.means {
			if !r.failed {
				f.Plot.X.Max = math.Max(f.Plot.X.Max, r.value)
			}
		}
	}
	chart.LogScale(&f.Plot.X)
	var curves []plotter.XYs
	var names [][]string
	var colours []int
	for colour, s := range solvers {
		curve := shareSteps(s.means, f.Plot.X.Min, f.Plot.X.Max)
		twin := slices.IndexFunc(curves, func(other plotter.XYs) bool { return slices.Equal(curve, other) })
		if twin >= 0 {
			names[twin] = append(names[twin], "=", s.name)
			continue
		}
		curves = append(curves, curve)
		names = append(names, []string{s.name})
		colours = append(colours, colour)
	}
	for layer, curve := range curves {
		line := f.Line(curve, chart.NewCurve(colours[layer], layer, len(curves)).Line)
		line.StepStyle = plotter.PostStep
		f.LabelTogether(names[layer], line)
	}
	f.Plot.Y.Min = 0
	f.Plot.Y.Max = 102
}

// shareSteps returns the corners of a distribution function in per cent. Failures count among the instances, and are never reached.
func shareSteps(means []reading, from, to float64) plotter.XYs {
	var values []float64
	for _, r := range means {
		if !r.failed {
			values = append(values, r.value)
		}
	}
	slices.Sort(values)
	points := plotter.XYs{{X: from}}
	for i, x := range values {
		share := 100 * float64(i+1) / float64(len(means))
		if x <= from {
			points[0].Y = share
		} else if i%(1+len(values)/maxSteps) == 0 || i == len(values)-1 {
			points = append(points, plotter.XY{X: min(x, to), Y: share})
		}
	}
	return append(points, plotter.XY{X: to, Y: points[len(points)-1].Y})
}
