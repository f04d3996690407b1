package chart

import (
	"context"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/static"
)

// ForAnswer returns the figure that suits the model.
func ForAnswer(ctx context.Context, title string, p *problem.Problem, a *solve.Answer) (*Figure, error) {
	switch p.Family {
	case problem.Static:
		return returnByCount(ctx, title, p, a)
	case problem.Adaptive:
		return actionMap(ctx, title, p, a.Adaptive)
	case problem.Burglar:
		return burglarValue(ctx, title, p, a)
	}
	return markovValues(ctx, title, p, a)
}

// returnByCount varies one count at a time around the answer, for the types taken and then the first others.
func returnByCount(ctx context.Context, title string, p *problem.Problem, a *solve.Answer) (*Figure, error) {
	f := newFigure("counts", title, "count of one item, the others as chosen", "expected return")
	if p.Static.Model == static.Chance {
		f.plot.Y.Label.Text = "return, while the overflow limit holds"
	}
	types := make([]int, len(a.Counts))
	for i := range types {
		types[i] = i
	}
	slices.SortStableFunc(types, func(i, j int) int { return a.Counts[j] - a.Counts[i] })
	types = types[:min(len(types), len(palette))]
	slices.Sort(types)
	quick, cancel := context.WithCancel(ctx) // an ended context keeps Evaluate to its quick methods, which is enough to draw
	cancel()
	var chosen plotter.XYs
	for n, i := range types {
		counts, last := slices.Clone(a.Counts), min(a.Counts[i]+max(a.Counts[i]/2, 6), static.MaxCopies)
		if supply := p.Static.Items[i].MaxCount; supply != nil {
			last = min(last, *supply)
		}
		var points plotter.XYs
		stride := 1 + last/60
		for counts[i] = a.Counts[i] % stride; counts[i] <= last && ctx.Err() == nil; counts[i] += stride {
			e, err := static.Evaluate(quick, *p.Static, counts)
			if err != nil {
				return nil, err
			} else if e.Feasible {
				points = append(points, plotter.XY{X: float64(counts[i]), Y: e.Value})
			}
		}
		style := glyphStyle(n)
		style.Radius = 1.8
		f.label(p.Name(i), f.line(points, lineStyle(n)), f.marks(points, style))
		chosen = append(chosen, plotter.XY{X: float64(a.Counts[i]), Y: a.Value})
	}
	f.label("chosen", f.marks(chosen, draw.GlyphStyle{Color: grey, Radius: 5, Shape: draw.RingGlyph{}}))
	widen(&f.plot.Y)
	return f, ctx.Err()
}

// curve thins a function to a few hundred points between two held values.
func curve(held, value []float64, from, to float64) (points plotter.XYs) {
	at := func(x float64) plotter.XY {
		j, _ := slices.BinarySearch(held, x)
		if j = max(j, 1); j >= len(held) {
			return plotter.XY{X: x, Y: x}
		}
		return plotter.XY{X: x, Y: value[j-1] + (value[j]-value[j-1])*(x-held[j-1])/(held[j]-held[j-1])}
	}
	for n := range 201 {
		points = append(points, at(from+(to-from)*float64(n)/200))
	}
	return points
}

// valueFigure starts a plot of a value function with the line of stopping at once.
func valueFigure(title, stop string, top float64) *Figure {
	f, end := newFigure("value", title, "value held", "expected final return"), 1.2*top
	if end == 0 {
		end = 1
	}
	f.label(stop, f.line(plotter.XYs{{}, {X: end, Y: end}}, draw.LineStyle{Color: grey, Width: 0.8}))
	return f
}

func burglarValue(ctx context.Context, title string, p *problem.Problem, a *solve.Answer) (*Figure, error) {
	held, value, err := a.Burglar.Curve(ctx)
	if err != nil {
		return nil, err
	}
	f := valueFigure(title, "stop", *a.StopAt)
	var ends plotter.XYs
	from, listed := 0.0, map[int]bool{}
	for _, s := range a.Burglar.Stretches {
		style := lineStyle(s.Item)
		style.Width = 2
		points := curve(held, value, from, s.Below)
		if line := f.line(points, style); !listed[s.Item] {
			f.label("insert "+p.Name(s.Item), line)
		}
		from, listed[s.Item], ends = s.Below, true, append(ends, points[len(points)-1])
	}
	f.thresholds(ends, "switch or stop", draw.GlyphStyle{Color: palette[6], Radius: 2.6, Shape: draw.CircleGlyph{}})
	return f, nil
}

// thresholds marks points, with a line down to the axis from each.
func (f *Figure) thresholds(points plotter.XYs, label string, style draw.GlyphStyle) {
	for _, point := range points {
		f.line(plotter.XYs{{X: point.X}, point}, draw.LineStyle{Color: grey, Width: 0.5, Dashes: []vg.Length{1, 2}})
	}
	if len(points) > 0 {
		f.label(label, f.marks(points, style))
	}
}

func markovValues(ctx context.Context, title string, p *problem.Problem, a *solve.Answer) (*Figure, error) {
	held, values, err := a.Markov.Curves(ctx)
	if err != nil {
		return nil, err
	}
	f := valueFigure(title, "retire", held[len(held)-1])
	var switches, continues plotter.XYs
	for i, stretches := range a.Markov.OnArrival[:min(len(values), maxLegend-3)] {
		end := 0.0
		for _, s := range stretches {
			end, switches = s.Below, append(switches, curve(held, values[i], s.Below, s.Below)[0])
		}
		style := lineStyle(i)
		style.Width = 1.6
		f.label("on seeing "+p.Name(i), f.line(curve(held, values[i], 0, end), style))
		if below := a.ContinueBelow[i]; p.Markov.ObserveCost > 0 && below > 0 {
			continues = append(continues, plotter.XY{X: below, Y: below})
		}
	}
	f.thresholds(switches, "threshold on arrival", draw.GlyphStyle{Color: palette[6], Radius: 2.6, Shape: draw.CircleGlyph{}})
	f.thresholds(continues, "threshold to continue", draw.GlyphStyle{Color: palette[6], Radius: 3, Shape: draw.TriangleGlyph{}})
	return f, nil
}
