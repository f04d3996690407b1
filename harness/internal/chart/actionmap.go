package chart

import (
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// MapCells is the number of cells of an action map, each way.
const MapCells = 240

// ActionMap tints each state from the origin to (right, top) by its action: grey for a negative one, and otherwise
// the colour of that series. The map fills the plot, so call Frame with the same corner once everything is drawn.
func (f *Figure) ActionMap(right, top float64, label func(action int) string, actionAt func(x, y float64) int) {
	centre := func(cell int, size float64) float64 { return (float64(cell) + 0.5) / MapCells * size }
	regions := map[int]*region{}
	for x := range MapCells {
		var below *region
		for y := range MapCells {
			action := actionAt(centre(x, right), centre(y, top))
			if regions[action] == nil {
				regions[action] = &region{fill: tint(action)}
			}
			r := regions[action]
			if r == below {
				r.strips[len(r.strips)-1].to++
			} else {
				r.strips = append(r.strips, strip{x, y, y + 1})
			}
			below = r
		}
	}
	for _, action := range slices.Sorted(maps.Keys(regions)) {
		f.Plot.Add(regions[action])
		f.Label(label(action), regions[action])
	}
}

// Frame makes the axes run exactly from the origin to (right, top).
func (f *Figure) Frame(right, top float64) {
	for axis, end := range map[*plot.Axis]float64{&f.Plot.X: right, &f.Plot.Y: top} {
		axis.Min = 0
		axis.Max = end
		axis.Padding = 0
	}
}

func tint(action int) color.Color {
	if action < 0 {
		return color.Gray{Y: 238}
	}
	c := Palette[action%len(Palette)]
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
	corner := func(x, y int) vg.Point { return vg.Point{X: c.X(float64(x) / MapCells), Y: c.Y(float64(y) / MapCells)} }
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
