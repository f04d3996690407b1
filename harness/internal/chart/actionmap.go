package chart

import (
	"context"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers/adaptive"
)

const mapCells = 240 // each way

// actionMap draws the critical curves over the action in each state.
func actionMap(ctx context.Context, title string, p *problem.Problem, policy *adaptive.Policy) (*Figure, error) {
	f := newFigure("actions", title, "remaining capacity", "value held")
	corner := mapCorner(p.Adaptive, policy.Value)
	action, err := policy.Map(ctx, corner)
	if err != nil {
		return nil, err
	}
	cell := func(n int, size float64) float64 { return (float64(n) + 0.5) / mapCells * size }
	regions := map[int]*region{}
	for x := range mapCells {
		var last *region
		for y := range mapCells {
			a := action(adaptive.State{Remaining: cell(x, corner.Remaining), Held: cell(y, corner.Held)})
			if regions[a] == nil {
				regions[a] = &region{fill: tint(a)}
			}
			if r := regions[a]; r == last {
				r.strips[len(r.strips)-1].to++
			} else {
				r.strips, last = append(r.strips, strip{x, y, y + 1}), r
			}
		}
	}
	for _, a := range slices.Sorted(maps.Keys(regions)) {
		if f.plot.Add(regions[a]); a == adaptive.Stop {
			f.label("stop", regions[a])
		} else {
			f.label("insert "+p.Name(a), regions[a])
		}
	}
	for i, item := range p.Adaptive.Items[:min(len(p.Names), maxLegend/2)] {
		var points plotter.XYs
		for x := range 2*mapCells + 1 {
			r := corner.Remaining * float64(x) / (2 * mapCells)
			points = append(points, plotter.XY{X: r, Y: min(item.Critical(r), 2*corner.Held)})
		}
		f.label("critical curve, "+p.Name(i), f.line(points, lineStyle(i)))
	}
	f.plot.X.Min, f.plot.X.Max, f.plot.X.Padding = 0, corner.Remaining, 0
	f.plot.Y.Min, f.plot.Y.Max, f.plot.Y.Padding = 0, corner.Held, 0
	return f, nil
}

// mapCorner returns the part of the plane in which the action changes: the values that a run can hold,
// up to a hundred items' worth, and the capacities up to well past where the critical curves leave the top.
func mapCorner(p *adaptive.Problem, value float64) (corner adaptive.State) {
	var heaviest, richest float64
	for _, item := range p.Items {
		gain := item.UnitValue * item.Weight.Moments().Mean
		if item.Value != nil {
			gain = item.Value.Moments().Mean
		}
		heaviest, richest = max(heaviest, item.Weight.Moments().Mean), max(richest, gain)
	}
	if corner.Held = min(max(1.4*value, richest), 100*richest); corner.Held == 0 {
		corner.Held = 1
	}
	below := func(item adaptive.Item) bool { return item.Critical(corner.Remaining/1.5) < corner.Held }
	for corner.Remaining = heaviest; corner.Remaining < math.Min(p.Capacity, 40*heaviest) && slices.ContainsFunc(p.Items, below); {
		corner.Remaining += heaviest / 4
	}
	return corner
}

func tint(action int) color.Color {
	if action == adaptive.Stop {
		return color.Gray{Y: 238}
	}
	c := palette[action%len(palette)]
	lighten := func(x uint8) uint8 { return 255 - (255-x)/3 }
	return color.NRGBA{lighten(c.R), lighten(c.G), lighten(c.B), 255}
}

// region is the cells that have one action, as vertical strips.
type region struct {
	fill   color.Color
	strips []strip
}

type strip struct{ x, from, to int }

// Plot fills all strips as one path, so that no seams show between them.
func (r *region) Plot(c draw.Canvas, _ *plot.Plot) {
	corner := func(x, y int) vg.Point { return vg.Point{X: c.X(float64(x) / mapCells), Y: c.Y(float64(y) / mapCells)} }
	var path vg.Path
	for _, s := range r.strips {
		path = append(path, vg.Rectangle{Min: corner(s.x, s.from), Max: corner(s.x+1, s.to)}.Path()...)
	}
	c.SetColor(r.fill)
	c.Fill(path)
}

func (r *region) Thumbnail(c *draw.Canvas) {
	c.SetColor(r.fill)
	c.Fill(c.Rectangle.Path())
}
