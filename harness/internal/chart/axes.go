package chart

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stochknap/skp/harness/internal/table"
)

// LogScale gives an axis of positive data whole decades. gonum panics on a log axis without range.
func LogScale(axis *plot.Axis) {
	if !(axis.Min > 0 && axis.Min <= axis.Max) {
		axis.Min, axis.Max = 1, 10
	}
	lo := math.Floor(math.Log10(axis.Min) + 1e-9)
	axis.Min, axis.Max = math.Pow(10, lo), math.Pow(10, max(math.Ceil(math.Log10(axis.Max)-1e-9), lo+1))
	axis.Scale, axis.Tick.Marker = footedLog{}, decadeTicks{}
}

// Widen leaves a little room beyond the data.
func Widen(axis *plot.Axis) {
	if room := (axis.Max - axis.Min) / 30; room > 0 {
		axis.Min, axis.Max = axis.Min-room, axis.Max+room
	}
}

// TickLabel writes a position on an axis.
func TickLabel(x float64) string { return table.InWords(table.Rounded(x+0, 10), 10) }

// decadeLabel keeps the exponent of a small power of ten, whose zeros nobody could count.
func decadeLabel(power int) string {
	if power < 0 {
		return strconv.FormatFloat(math.Pow10(power), 'g', 1, 64)
	}
	return TickLabel(math.Pow10(power))
}

// Percentages gives an axis the range from 0% to 100%, with a little room above.
func Percentages(axis *plot.Axis) {
	var ticks plot.ConstantTicks
	for percent := 0; percent <= 100; percent += 20 {
		ticks = append(ticks, plot.Tick{Value: float64(percent), Label: strconv.Itoa(percent) + "%"})
	}
	axis.Tick.Marker = ticks
	axis.Min, axis.Max = 0, 104
}

// decadeTicks labels powers of ten, and marks their multiples if there are few.
type decadeTicks struct{}

func (decadeTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	first, last := int(math.Round(math.Log10(lo))), int(math.Round(math.Log10(hi)))
	for power := last; power >= first; power -= 1 + (last-first)/8 {
		ticks = append(ticks, plot.Tick{Value: min(max(math.Pow10(power), lo), hi), Label: decadeLabel(power)})
		for multiple := 2.0; multiple < 10 && power < last && last-first < 8; multiple++ {
			ticks = append(ticks, plot.Tick{Value: multiple * math.Pow10(power)})
		}
	}
	return ticks
}

// WholeBands divides an axis into a band for each whole number from 0 to last, and labels some of
// them in the middle.
func WholeBands(axis *plot.Axis, last float64) {
	var ticks plot.ConstantTicks
	step := max(RoundStep(last+1), 1)
	for x := 0.0; x <= last; x += step {
		ticks = append(ticks, plot.Tick{Value: x, Label: TickLabel(x)})
	}
	axis.Tick.Marker = ticks
	axis.Min, axis.Max = -0.5, last+0.5
}

// MaxSteps is the most times that RoundStep goes into its span.
const MaxSteps = 8

// RoundStep returns 1, 2 or 5 times a power of ten, to divide a positive span into a few parts.
func RoundStep(span float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(span/4)))
	for _, factor := range []float64{2, 2.5, 2} {
		if span/step > MaxSteps {
			step *= factor
		}
	}
	return step
}

// roundTicks labels multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := RoundStep(hi - lo)
	for n := math.Ceil(lo/step - 1e-9); n*step <= hi+1e-9*step && len(ticks) < 12; n++ {
		ticks = append(ticks, plot.Tick{Value: n * step, Label: TickLabel(n * step)})
	}
	return ticks
}

// spacedTicks is a horizontal axis's ticks, without the level labels that would run into the one before.
type spacedTicks struct {
	axis  plot.Axis
	width vg.Length // of the plot, with its vertical axis
}

func (s spacedTicks) Ticks(lo, hi float64) []plot.Tick {
	const verticalAxis, space vg.Length = 35, 3
	ticks := slices.Clone(s.axis.Tick.Marker.Ticks(lo, hi))
	if s.axis.Tick.Label.Rotation != 0 {
		return ticks
	}
	slices.SortFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	free := vg.Length(math.Inf(-1))
	for i, tick := range ticks {
		if tick.IsMinor() {
			continue
		}
		centre := vg.Length(s.axis.Scale.Normalize(lo, hi, tick.Value)) * (s.width - verticalAxis)
		half := s.axis.Tick.Label.Width(tick.Label) / 2
		if centre-half < free {
			ticks[i].Label = ""
		} else {
			free = centre + half + space
			if strings.Contains(tick.Label, " ") { // the gap must be wider than that between words
				free += 2 * space
			}
		}
	}
	return ticks
}

// Categories names the positions 0, 1, 2, … of a horizontal axis. Names that may not fit side by side are slanted.
func Categories(axis *plot.Axis, names []string, slanted bool) {
	ticks := make([]plot.Tick, len(names))
	for i, name := range clipApart(names) {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	axis.Min = -0.5
	axis.Max = float64(len(names)) - 0.5
	if slanted {
		Slant(axis)
	}
}

// Slant turns the labels of a horizontal axis, so that long ones fit side by side.
func Slant(axis *plot.Axis) {
	axis.Tick.Label.Rotation = math.Pi / 6
	axis.Tick.Label.XAlign = draw.XRight
	axis.Tick.Label.YAlign = draw.YTop
}
