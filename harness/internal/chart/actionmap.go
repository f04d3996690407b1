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
	f.cellMap(right, top, tint, label, actionAt)
}

// LevelMap is an ActionMap of levels from 0 to levels − 1, which grow darker as they rise.
func (f *Figure) LevelMap(
	right, top float64, levels int, label func(level int) string, levelAt func(x, y float64) int,
) {
	fill := func(level int) color.Color {
		if level < 0 {
			return tint(level)
		}
		return shade(float64(level) / float64(max(levels-1, 1)))
	}
	f.cellMap(right, top, fill, label, levelAt)
}

func (f *Figure) cellMap(
	right, top float64, fill func(int) color.Color, label func(int) string,
	actionAt func(x, y float64) int,
) {
	centre := func(cell int, size float64) float64 { return (float64(cell) + 0.5) / MapCells * size }
	regions := map[int]*region{}
	for x := range MapCells {
		var below *region
		for y := range MapCells {
			action := actionAt(centre(x, right), centre(y, top))
			if regions[action] == nil {
				regions[action] = &region{fill: fill(action)}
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

// shade runs from pale yellow at 0 through green to dark blue at 1. Its lightness falls all the
// way, so that it survives black and white.
func shade(x float64) color.Color {
	mix := func(start, middle, end float64) uint8 {
		if x < 0.5 {
			return uint8(start + (middle-start)*2*x)
		}
		return uint8(middle + (end-middle)*(2*x-1))
	}
	return color.NRGBA{mix(255, 70, 15), mix(245, 175, 35), mix(170, 170, 110), 255}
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
