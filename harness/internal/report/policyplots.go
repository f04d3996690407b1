package report

import (
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
)

// maxBars is the most bars whose names fit beside one plot.
const maxBars = 15

// thresholdFigure shows the policies themselves, for one problem whose policies are thresholds. Otherwise it is nil.
func (l *layout) thresholdFigure(plan *manifest.Plan) *chart.Figure {
	if len(plan.Instances) == 1 {
		return l.thresholdBars()
	}
	if l.along.numbers == nil || len(l.across) > 0 || len(l.averaged) > 0 || plan.Replications > 1 {
		return nil
	}
	var readings []reading
	for i := range l.rows {
		seen := map[string]bool{}
		for _, t := range l.rows[i].Thresholds {
			r := l.reading(&l.rows[i], t.Below)
			r.panel = strings.TrimSpace(t.Action + " " + t.Situation)
			if seen[r.panel] { // an action in two stretches has no one threshold
				return nil
			}
			seen[r.panel] = true
			readings = append(readings, r)
		}
	}
	panels, _ := groupBy(readings, panelKey)
	if len(panels) > maxPanels {
		return nil
	}
	p := sweepPlot{
		name: "thresholds", yLabel: "threshold on the value held", zero: true, ownScales: true,
		caption: "The thresholds of each policy. It takes a panel's action only while the value held is below the line.",
	}
	return l.draw(p, readings)
}

// thresholdBars draws a bar for each solver and situation, in the colours of its actions.
func (l *layout) thresholdBars() *chart.Figure {
	var bars []chart.Bar
	for i := range l.rows {
		row := &l.rows[i]
		first := len(bars)
		for _, t := range row.Thresholds {
			name := strings.TrimSpace(l.short(row.Job.Entry.Label) + " " + t.Situation)
			if !slices.ContainsFunc(bars[first:], func(bar chart.Bar) bool { return bar.Name == name }) {
				bars = append(bars, chart.Bar{Name: name})
			}
			bar := &bars[len(bars)-1]
			bar.Stretches = append(bar.Stretches, chart.Stretch{Label: t.Action, End: t.Below})
		}
	}
	if len(bars) == 0 || len(bars) > maxBars {
		return nil
	}
	f := chart.New("thresholds", l.title, "value held", "")
	f.Caption = "What each policy does with the value that it holds. The numbers are the points at which it switches."
	f.Bars(bars)
	f.Note("Beyond the end of a bar, the policy takes no such action.")
	return f
}
