package report

import (
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/stats"
)

// curveSamples is the number of steps of a mean curve: about one for each point of its width.
const curveSamples = 400

// logSpaced returns positions that are evenly spread on a logarithmic axis.
func logSpaced(from, to float64) []float64 {
	xs := make([]float64, curveSamples+1)
	for i := range xs {
		xs[i] = min(from*math.Pow(to/from, float64(i)/curveSamples), to)
	}
	xs[curveSamples] = to // despite rounding, so that a step at the very end counts
	return xs
}

// column returns each curve's value at one position.
func column(curves [][]float64, i int) []float64 {
	values := make([]float64, len(curves))
	for c, curve := range curves {
		values[c] = curve[i]
	}
	return values
}

// drawBand shades the interval of the mean of the instances' step curves, which are in per cent.
// Too few instances get no band.
func drawBand(f *chart.Figure, colour int, xs []float64, instances [][]float64) {
	var low, high plotter.XYs
	drawn := false
	for i := range len(xs) - 1 {
		values := column(instances, i)
		mean, half := stats.Mean(values), halfWidth(values)
		drawn = drawn || half > 0
		for _, x := range xs[i : i+2] {
			low = append(low, plotter.XY{X: x, Y: max(mean-half, 0)})
			high = append(high, plotter.XY{X: x, Y: min(mean+half, 100)})
		}
	}
	if drawn {
		f.Band(low, high, colour)
		f.Note("Bands are pointwise 95% intervals of the mean over the instances, cut off at the axes.")
	}
}

// halfWidth returns half the interval of a mean, or 0 where there is none to draw.
func halfWidth(values []float64) float64 {
	if half := stats.HalfWidth(values); half > 0 {
		return half
	}
	return 0
}
