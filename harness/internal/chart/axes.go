package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// LogScale gives an axis of positive data whole decades. gonum panics on a log axis without range.
func LogScale(axis *plot.Axis) {
	if !(axis.Min > 0 && axis.Min <= axis.Max) {
		axis.Min, axis.Max = 1, 10
	}
	lo := math.Floor(math.Log10(axis.Min) + 1e-9)
	axis.Min, axis.Max = math.Pow(10, lo), math.Pow(10, max(math.Ceil(math.Log10(axis.Max)-1e-9), lo+1))
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, decadeTicks{}
}

// Widen leaves a little room beyond the data.
func Widen(axis *plot.Axis) {
	if room := (axis.Max - axis.Min) / 30; room > 0 {
		axis.Min, axis.Max = axis.Min-room, axis.Max+room
	}
}

// TickLabel writes a position on an axis.
func TickLabel(x float64) string { return strconv.FormatFloat(x+0, 'g', 10, 64) }

// decadeTicks labels powers of ten, and marks their multiples if there are few.
type decadeTicks struct{}

func (decadeTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	first, last := int(math.Round(math.Log10(lo))), int(math.Round(math.Log10(hi)))
	for power := last; power >= first; power -= 1 + (last-first)/8 {
		ticks = append(ticks, plot.Tick{Value: min(max(math.Pow10(power), lo), hi), Label: TickLabel(math.Pow10(power))})
		for multiple := 2.0; multiple < 10 && power < last && last-first < 8; multiple++ {
			ticks = append(ticks, plot.Tick{Value: multiple * math.Pow10(power)})
		}
	}
	return ticks
}

// roundTicks labels multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/4)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > 8 {
			step *= factor
		}
	}
	for n := math.Ceil(lo/step - 1e-9); n*step <= hi+1e-9*step && len(ticks) < 12; n++ {
		ticks = append(ticks, plot.Tick{Value: n * step, Label: TickLabel(n * step)})
	}
	return ticks
}
