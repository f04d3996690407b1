package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/results"
)

// leastSeconds stands in for a run time too short for the clock, which a log axis could not show.
const leastSeconds = 1e-7

// returnBlur is the share of a plot's height that is about the width of a line.
const returnBlur = 0.01

func percentGap(r *results.Row) results.Number { return 100 * r.Gap }
func runTime(r *results.Row) results.Number    { return results.Number(max(r.Seconds, leastSeconds)) }

// returnFigure shows how the return changes along the sweep.
func (l *layout) returnFigure() *chart.Figure {
	p := sweepPlot{
		name: "return", yLabel: "expected return", ownScales: true, blur: returnBlur,
		caption: "The exact expected return of each solver's decision.",
	}
	if goal, shared := l.goal(); !shared {
		p.yLabel = "value"
		p.caption = "The exact value of each solver's decision. Less is better where the model minimises."
	} else if goal.Minimises() {
		p.yLabel = goal.Label()
		p.caption = "The " + goal.Label() + " of each solver's decision. Less is better."
	}
	return l.noteInfeasible(l.draw(p, l.read(func(r *results.Row) results.Number { return r.Value })))
}

// goal returns the goal of the rows, and whether they all have the same.
func (l *layout) goal() (goal model.Goal, shared bool) {
	for i := range l.rows {
		if i > 0 && l.rows[i].Goal() != goal {
			return model.Goal{}, false
		}
		goal = l.rows[i].Goal()
	}
	return goal, true
}

// noteInfeasible says how many instances a figure of values or gaps leaves out. The figure may be nil.
func (l *layout) noteInfeasible(f *chart.Figure) *chart.Figure {
	instances := map[int]bool{}
	for i := range l.rows {
		if l.rows[i].OfInfeasibleInstance() {
			instances[l.rows[i].Job.Index] = true
		}
	}
	if f != nil && len(instances) > 0 {
		f.Note(fmt.Sprintf("Infeasible instances are left out: %d.", len(instances)))
	}
	return f
}

// gapFigure shows who falls short, and where. It is nil if nobody does.
func (l *layout) gapFigure() *chart.Figure {
	gaps := l.read(percentGap)
	for i, r := range gaps {
		gaps[i].atMost = r.row.GapFromBound() && r.value > 0
	}
	names, series := groupBy(gaps, seriesKey)
	var readings []reading
	var gapless []string
	for _, name := range names {
		if slices.ContainsFunc(series[name], fallsShort) {
			readings = append(readings, series[name]...)
		} else {
			gapless = append(gapless, name)
		}
	}
	if l.bySolver && len(readings) > 0 { // each solver has a place of its own, where a 0 hides nothing
		readings = gaps
		gapless = nil
	}
	p := sweepPlot{
		name: "gap", yLabel: "optimality gap (%)", zero: true,
		caption: "How far each decision falls short of the proven optimum or, failing that, of the best bound.",
	}
	f := l.draw(p, readings)
	if f != nil && len(gapless) > 0 {
		f.Note("No gap anywhere: " + strings.Join(gapless, ", ") + ".")
	}
	return l.noteInfeasible(f)
}

func fallsShort(gap reading) bool { return gap.failed || gap.value != 0 }

// timeFigure shows what each solver costs.
func (l *layout) timeFigure() *chart.Figure {
	p := sweepPlot{
		name: "time", yLabel: "run time (s)", log: true,
		caption: "The run time of the solver alone, without scoring or simulation. A command's time includes its start-up.",
	}
	return l.draw(p, l.read(runTime))
}

// noiseFigure shows how far sampling strays from the exact value. It is nil if nothing random was simulated.
func (l *layout) noiseFigure() *chart.Figure {
	var readings []reading
	for i := range l.rows {
		row := &l.rows[i]
		if row.Failed() || !row.Estimate.Known() || row.Value == 0 || row.High == row.Low {
			continue
		}
		r := l.reading(row, percentAbove(float64(row.Estimate), float64(row.Value)))
		r.half = 100 * float64(row.High-row.Low) / 2 / math.Abs(float64(row.Value))
		readings = append(readings, r)
	}
	p := sweepPlot{
		name: "noise", yLabel: "simulated minus exact return (%)", zero: true, apart: true,
		estimate: "simulated mean",
		caption: "Sampling noise: the simulated mean of each decision against its exact return. About 19 in 20 intervals should cross 0. " +
			"Solvers share an instance's random draws, so their errors go together.",
	}
	f := l.draw(p, readings)
	pooled := func(row results.Row) bool { return row.Job.Entry.Settings.Pool > 0 }
	if f != nil && slices.ContainsFunc(l.rows, pooled) {
		f.Note("They leave out the error of a pool of weights.")
	}
	return f
}

// percentAbove returns the difference from an exact value, in per cent of it.
func percentAbove(value, exact float64) float64 { return 100 * (value - exact) / math.Abs(exact) }
