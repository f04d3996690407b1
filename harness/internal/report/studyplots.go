package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
)

// studyFigures returns the distribution of the gaps and the performance profile.
func studyFigures(plan *manifest.Plan, series []results.Series) []*chart.Figure {
	series = series[:min(len(series), maxSeries)]
	gaps := shares("gap-distribution", plan.Title, "optimality gap (%)", "share of instances within the gap", 1e-4, series, func(s results.Series) []float64 {
		return s.Sorted(func(r *results.Row) results.Number { return 100 * r.Gap })
	})

	// Dolan and Moré's profile: the time over that of the fastest solver that reached the optimum.
	fastest := slices.Repeat([]float64{math.Inf(1)}, len(plan.Instances))
	seconds := func(r *results.Row) float64 { return max(r.Seconds, 1e-7) }
	for _, s := range series {
		for i, row := range s.Rows {
			if row != nil && row.Solved() {
				fastest[i] = min(fastest[i], seconds(row))
			}
		}
	}
	profile := shares("profile", plan.Title, "time, as a multiple of the fastest to reach the optimum", "share of instances solved", 1, series, func(s results.Series) []float64 {
		return s.Sorted(func(r *results.Row) results.Number {
			if !r.Solved() {
				return results.Unknown
			}
			return results.Number(seconds(r) / fastest[r.Job.Index])
		})
	})
	return []*chart.Figure{gaps, profile}
}

// shares draws, on a log axis from least on, the share of each solver's jobs whose measure is at most x.
func shares(name, title, xLabel, yLabel string, least float64, series []results.Series, sorted func(results.Series) []float64) *chart.Figure {
	f := chart.New(name, title, xLabel, yLabel)
	values := make([][]float64, len(series))
	f.Plot.X.Min, f.Plot.X.Max = least, least
	for n, s := range series {
		if values[n] = sorted(s); len(values[n]) > 0 {
			f.Plot.X.Max = max(f.Plot.X.Max, values[n][len(values[n])-1])
		}
	}
	chart.LogScale(&f.Plot.X)
	for n, s := range series {
		jobs := float64(s.Summary().Jobs)
		points := plotter.XYs{{X: f.Plot.X.Min}}
		for i, x := range values[n] {
			if x <= least {
				points[0].Y = float64(i+1) / jobs
			} else if i%(1+len(values[n])/1000) == 0 || i == len(values[n])-1 {
				points = append(points, plotter.XY{X: min(x, f.Plot.X.Max), Y: float64(i+1) / jobs})
			}
		}
		line := f.Line(append(points, plotter.XY{X: f.Plot.X.Max, Y: points[len(points)-1].Y}), chart.LineStyle(n))
		line.StepStyle = plotter.PostStep
		f.Label(s.Entry.Label, line)
	}
	f.Plot.Y.Min, f.Plot.Y.Max = 0, 1.02
	return f
}
