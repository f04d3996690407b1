package static

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

const (
	// hiddenTail is the probability that a picture may leave out at each end.
	hiddenTail = 5e-4
	// maxColumns is enough for a density to look smooth.
	maxColumns = 160
	// maxStretch is how many times wider the axis may become to take in the capacity.
	maxStretch = 8
	// The width of the bar for one value, at most, as a share of the lattice's step and of the axis.
	barOfStep = 0.8
	barOfAxis = 0.03
	// fitMargin is the share by which a total may exceed the capacity and still fit, as in the solvers.
	fitMargin = 1e-12
)

// capacity is constant, or exponential with the mean.
type capacity struct {
	mean        float64
	exponential bool
}

func (c capacity) String() string {
	if c.exponential {
		return "mean capacity " + table.Short(c.mean)
	}
	return "capacity " + table.InWords(c.mean, exactDigits)
}

// risk returns the chance that a total overflows.
func (c capacity) risk(total float64) float64 {
	const quarterUnit = 0.25 // large whole numbers are compared exactly
	switch {
	case c.exponential:
		return -math.Expm1(-max(total, 0) / c.mean)
	case total-c.mean > min(fitMargin*c.mean, quarterUnit):
		return 1
	}
	return 0
}

// histogram is a total's distribution, laid out for drawing.
type histogram struct {
	curve      static.Curve
	cumulative []float64
	capacity   capacity

	left, right   float64 // of the axis
	showsCapacity bool
	columns       []chart.Column
	byValue       bool // a column's height is a probability, and otherwise a density
}

func newHistogram(curve static.Curve, limit capacity) *histogram {
	h := &histogram{curve: curve, capacity: limit}
	h.cumulative = floats.CumSum(make([]float64, len(curve.Probabilities)), curve.Probabilities)
	first := sort.SearchFloat64s(h.cumulative, hiddenTail)
	last := min(sort.SearchFloat64s(h.cumulative, 1-hiddenTail), len(h.cumulative)-1)
	h.chooseAxis(h.point(first), h.point(last))
	if first == last || curve.Exact && h.right-h.left <= maxColumns*curve.Step {
		h.drawValues()
	} else {
		h.drawRanges()
	}
	return h
}

func (h *histogram) point(j int) float64 { return h.curve.First + float64(j)*h.curve.Step }

// chooseAxis spans the bulk of the total, and the capacity unless that would squeeze the bulk out of sight.
func (h *histogram) chooseAxis(lo, hi float64) {
	h.left = min(lo, h.capacity.mean)
	h.right = max(hi, h.capacity.mean)
	if lo == hi { // one value has no scale of its own
		h.left = min(h.left, 0)
		if h.right == h.left {
			h.right++
		}
	}
	h.showsCapacity = lo == hi || h.right-h.left <= maxStretch*(hi-lo)
	if !h.showsCapacity {
		h.left = lo
		h.right = hi
	}
}

// drawValues gives each value of the total a bar.
func (h *histogram) drawValues() {
	h.byValue = true
	width := barOfAxis * (h.right - h.left)
	if h.curve.Exact && h.curve.Step > 0 {
		width = max(min(width, barOfStep*h.curve.Step), (h.right-h.left)/(2*maxColumns))
	}
	for j, probability := range h.curve.Probabilities {
		total := h.point(j)
		if probability > 0 && h.left <= total && total <= h.right {
			h.add(total-width/2, total+width/2, probability)
		}
	}
	h.left -= width / 2
	h.right += width / 2
}

// drawRanges cuts the axis into equal columns, with an edge where the overflow begins.
func (h *histogram) drawRanges() {
	step := h.curve.Step
	width := (h.right - h.left) / maxColumns
	edge := h.left
	if h.showsCapacity {
		edge = h.capacity.mean
	}
	if h.curve.Exact { // each column holds equally many points of the lattice
		width = math.Ceil(width/step) * step
		fitting := math.Round((edge - h.curve.First) / step)
		if !h.capacity.exponential && h.capacity.risk(h.curve.First+fitting*step) == 1 {
			fitting--
		}
		edge = h.curve.First + (fitting+0.5)*step
	}
	start := edge - math.Ceil((edge-h.left+step/2)/width)*width
	columns := math.Ceil((h.right + step/2 - start) / width)
	for i := range int(columns) {
		left := start + float64(i)*width
		h.add(left, left+width, (h.below(left+width)-h.below(left))/width)
	}
	h.left = start
	h.right = start + columns*width
}

// below returns the probability up to x, with that of each point spread over a step around it.
func (h *histogram) below(x float64) float64 {
	position := min(max((x-h.curve.First)/h.curve.Step+0.5, 0), float64(len(h.cumulative)))
	j := min(int(position), len(h.cumulative)-1)
	return h.cumulative[j] - (float64(j+1)-position)*h.curve.Probabilities[j]
}

// chanceWithin returns the chance, in percent, of a total up to each point of the axis. Where
// each value has a bar, it rises in steps.
func (h *histogram) chanceWithin() plotter.XYs {
	var points plotter.XYs
	if !h.byValue {
		points = append(points, plotter.XY{X: h.left, Y: 100 * h.below(h.left)})
		for _, column := range h.columns {
			points = append(points, plotter.XY{X: column.Right, Y: 100 * h.below(column.Right)})
		}
		return points
	}
	points = append(points, plotter.XY{X: h.left})
	for j, probability := range h.curve.Probabilities {
		total, chance := h.point(j), 100*h.cumulative[j]
		switch {
		case total < h.left:
			points[0].Y = chance
		case total <= h.right && probability > 0:
			before := points[len(points)-1].Y
			points = append(points, plotter.XY{X: total, Y: before}, plotter.XY{X: total, Y: chance})
		}
	}
	return append(points, plotter.XY{X: h.right, Y: points[len(points)-1].Y})
}

// quantile returns the least total that has at least the given chance of not being exceeded.
func (h *histogram) quantile(level float64) float64 {
	const roundingOfSum = 1e-12
	j := min(sort.SearchFloat64s(h.cumulative, level-roundingOfSum), len(h.cumulative)-1)
	if h.curve.Exact || h.byValue {
		return h.point(j)
	}
	beyond := (h.cumulative[j] - level) / h.curve.Probabilities[j] // the inverse of below
	return h.point(j) + (0.5-beyond)*h.curve.Step
}

func (h *histogram) add(left, right, height float64) {
	shaded := height * h.capacity.risk((left+right)/2)
	h.columns = append(h.columns, chart.Column{Left: left, Right: right, Height: height, Shaded: shaded})
}
