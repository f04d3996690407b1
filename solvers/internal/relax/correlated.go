package relax

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// common is the feature of correlated weights that follows their main common factor. Their Spread is the sum of the variances.
const common = Skew

// VarianceRounding returns the most rounding in the variance of so many correlated items, whose deviations add up to inStep.
func VarianceRounding(items int, inStep float64) float64 {
	return numeric.LastBit * float64(items+2) * inStep * inStep
}

// correlated bounds the risk of jointly normal single items. With C the correlation matrix and y the deviations of the items taken,
//
//	σ² = yᵀ(C − own·I)y + own·Spread,    common² + own·Spread ≤ σ² ≤ common² + others·Spread,
//
// where own is the least eigenvalue and others the greatest but one. The root of the first term is convex, so it has tangents.
type correlated struct {
	base
	gaussian
	rows        [][]float64
	sds         []float64
	own, others float64 // own may be a little below 0, by rounding

	uncertain    float64 // how far rounding can put the variance below the formula, on the region
	baseSD       float64 // at most this
	taken, slope []float64
	cut          Cut
	slack        Slack // at the last point that was separated
}

// NewCorrelated returns the bounder for single normal items. It is a Separator.
// If ctx ends before the eigenvalues are known, its bounds are valid but weak.
func NewCorrelated(
	ctx context.Context, means, sds []float64, matrix *correlation.Matrix, capacity float64, price Price,
) Bounder {
	spectrum := matrix.SpectrumWithin(ctx)
	last := len(sds) - 1
	second := spectrum.Values[max(last-1, 0)]
	c := &correlated{gaussian: newGaussian(capacity*(1+numeric.FitSlack), price), rows: matrix.Rows, sds: sds}
	c.own = spectrum.Values[0] - spectrum.Error
	c.others = max(second+spectrum.Error, 0)
	c.taken = make([]float64, len(sds))
	c.slope = make([]float64, len(sds))
	strength := math.Sqrt(spectrum.Values[last] - second)
	for i, sd := range sds {
		c.features = append(c.features, Point{Mean: means[i], Spread: sd * sd, common: strength * spectrum.Vectors[last][i] * sd})
	}
	return c
}

func (c *correlated) Slack(*Point) Slack { return c.slack }

// Enter finds the ranges of μ and σ: from the features, and since an item moves σ by at most its own deviation.
func (c *correlated) Enter(region *Region) *Cut {
	c.region = region
	clear(c.taken)
	var inStep, freeInStep float64
	for _, t := range region.Base {
		c.taken[t.Type] = c.sds[t.Type]
		inStep += c.sds[t.Type]
	}
	baseVariance := 0.0
	for _, t := range region.Base {
		baseVariance += c.sds[t.Type] * kernel.Dot(c.taken, c.rows[t.Type])
	}
	for _, s := range region.Free {
		freeInStep += c.sds[s.Type]
	}
	c.uncertain = 2*VarianceRounding(len(c.sds), inStep+freeInStep) + max(-c.own, 0)*region.Max[Spread]
	c.baseSD = math.Sqrt(max(baseVariance, 0) + 2*c.uncertain)

	lo, hi := region.Min[common], region.Max[common]
	nearest, farthest := max(lo, -hi, 0), max(hi, -lo)
	byBase := max(math.Sqrt(max(baseVariance-c.uncertain, 0))-c.inflated(freeInStep), 0)
	leastVariance := max(nearest*nearest+max(c.own, 0)*region.Min[Spread], byBase*byBase)
	c.sdLo = math.Sqrt(max(leastVariance-c.uncertain, 0))
	c.sdHi = min(math.Sqrt(farthest*farthest+c.others*region.Max[Spread]+c.uncertain), c.baseSD+c.inflated(freeInStep))
	c.sdLo = max(c.sdLo, region.Deviation.Lo)
	if region.Deviation.Hi > 0 {
		c.sdHi = min(c.sdHi, region.Deviation.Hi)
	}
	c.sdHi = max(c.sdHi, c.sdLo)
	c.meanLo, c.meanHi = region.Min[Mean], region.Max[Mean]
	return nil
}

// inflated returns a deviation as it is once the matrix is made semidefinite by adding to its diagonal.
func (c *correlated) inflated(sd float64) float64 { return sd * (1 + 1e-12 + max(-c.own, 0)) }

func (c *correlated) Separate(counts []float64) *Cut {
	const beyond, steep = 1e-3, 100 // when a point counts as outside the limit on σ, and how sharply it is then cut off
	var at Point
	for i, count := range counts {
		at.Add(count, &c.features[i])
		c.taken[i] = count * c.sds[i]
	}
	constant, sd, exact := c.deviationBelow(&at)
	plane := c.plane(at[Mean], min(max(sd, c.sdLo), c.sdHi))
	c.slack = Slack{}
	switch limit := c.region.Deviation.Hi; {
	case limit > 0 && sd > limit*(1+beyond): // a multiple of σ − limit, which is not positive on the region, cuts the point off
		c.blame(&at, plane, limit, limit)
		plane.add(steep*(c.price.Penalty/limit+c.price.Cost)+math.Abs(plane.perSD), momentPlane{constant: -limit, perSD: 1})
	case plane.perSD < 0:
		constant, sd = c.deviationAbove(counts, &at)
		c.blame(&at, plane, exact, sd)
	case sd < c.region.Deviation.Lo:
		clear(c.slope)
		constant = c.sdLo
		c.blame(&at, plane, max(exact, c.sdLo), c.sdLo)
	default:
		c.blame(&at, plane, exact, sd)
	}

	c.cut.Const = plane.at(c.region.Origin[Mean], constant)
	for _, t := range c.region.Base {
		c.cut.Const += plane.perSD * c.slope[t.Type]
	}
	c.cut.Slope = c.cut.Slope[:0]
	for _, s := range c.region.Free {
		c.cut.Slope = append(c.cut.Slope, plane.perMean*c.features[s.Type][Mean]+plane.perSD*c.slope[s.Type])
	}
	return &c.cut
}

// plane returns a plane in μ and σ that is below the risk on the region.
func (c *correlated) plane(mean, sd float64) (plane momentPlane) {
	if c.price.Level > 0 {
		return c.constraint()
	}
	plane.add(c.price.Cost, c.excess(mean, sd))
	if c.price.Penalty > 0 {
		overflow := c.overflow(mean, sd)
		if least := c.leastOverflow(); overflow.at(mean, sd) < least {
			overflow = momentPlane{constant: least}
		}
		plane.add(c.price.Penalty, overflow)
	}
	return plane
}

// deviationBelow sets slope so that σ ≥ constant + Σ slope·count on the region. It returns the height of that
// at the point, and the height that it would have on a range of Spread of no width.
//
// With a the root of the first term of σ² and b that of the second, σ ≥ a·cos θ + b·sin θ for any θ.
// A tangent stands for a, and a chord for b.
func (c *correlated) deviationBelow(at *Point) (constant, height, exact float64) {
	clear(c.slope)
	for i, y := range c.taken {
		if y != 0 {
			kernel.Axpy(c.slope, y, c.rows[i])
			c.slope[i] -= c.own * y
		}
	}
	shared := max(kernel.Dot(c.slope, c.taken), 0)
	own := max(c.own, 0)
	lo, hi := c.deviations()
	var chord Plane
	if hi > 0 {
		chord = Plane{lo * hi / (lo + hi), Point{Spread: 1 / (lo + hi)}}
	}
	root := max(chord.At(at), 0)
	inStep := 0.0
	for _, y := range c.taken {
		inStep += y
	}
	// The margin keeps the tangent valid where cancellation has left only rounding.
	height = math.Sqrt(shared + own*root*root + 8*VarianceRounding(len(c.sds), inStep))
	if height == 0 {
		return 0, 0, 0
	}
	for i, sd := range c.sds {
		c.slope[i] = (c.slope[i]*sd + own*root*chord.Slope[Spread]*sd*sd) / height
	}
	allowance := math.Sqrt(c.uncertain) // √(σ² + u) − σ is at most √u, and at most u/σ
	if c.sdLo > allowance {
		allowance = c.uncertain / c.sdLo
	}
	return own*root*chord.Const/height - allowance, height, math.Sqrt(shared + own*max(at[Spread], 0))
}

// deviationAbove sets slope so that σ ≤ constant + Σ slope·count on the region, and returns the height of that at the point.
// It takes the lower of two planes: the base's σ plus the deviations of the free items, and a tangent to the root of the features' limit.
func (c *correlated) deviationAbove(counts []float64, at *Point) (constant, height float64) {
	clear(c.slope)
	height = c.baseSD
	for _, s := range c.region.Free {
		c.slope[s.Type] = c.inflated(c.sds[s.Type])
		height += c.slope[s.Type] * counts[s.Type]
	}
	lo, hi := c.region.Min[common], c.region.Max[common]
	variance := Plane{c.uncertain - lo*hi, Point{Spread: c.others, common: lo + hi}}
	touch := math.Sqrt(variance.At(at))
	if c.sdHi < min(height, touch) {
		clear(c.slope)
		return c.sdHi, c.sdHi
	}
	if !(touch > 0 && touch < height) {
		return c.baseSD, height
	}
	for i := range c.slope {
		c.slope[i] = variance.Slope.Dot(&c.features[i]) / (2 * touch)
	}
	return touch/2 + variance.Const/(2*touch), touch
}

// blame shares out the distance from the risk at a point, whose deviation is sd, to a plane that took it to be another.
func (c *correlated) blame(at *Point, plane momentPlane, sd, taken float64) {
	const (
		meanPerSD = 4    // a range of μ does as much harm as one of σ that is so many times narrower
		narrowest = 1e-4 // a range of σ, relative to its size, that is not worth splitting
		leastSide = 0.2  // of a split
	)
	byDeviation := plane.perSD * (sd - taken)
	byRectangle := c.risk(at[Mean], sd) - plane.at(at[Mean], sd)
	if plane.perSD >= 0 {
		c.slack.ByFeature[Spread] = byDeviation
	} else if lo, hi := c.region.Min[common], c.region.Max[common]; (hi-at[common])*(at[common]-lo) > (taken*taken-sd*sd)/4 {
		c.slack.ByFeature[common] = byDeviation
	} else {
		c.slack.Rest = byDeviation
	}
	width := c.sdHi - c.sdLo
	mayBeConcave := c.meanHi > c.capacity
	switch {
	case !(byRectangle > 0) || c.price.Penalty == 0:
	case mayBeConcave && c.meanHi-c.meanLo > meanPerSD*width || c.meanHi-c.meanLo > meanPerSD*meanPerSD*width:
		c.slack.ByFeature[Mean] += byRectangle
	case width > narrowest*c.sdHi && c.sdHi > narrowest*c.capacity:
		c.slack.ByDeviation = byRectangle
		c.slack.SplitAt = min(max(sd, c.sdLo+leastSide*width), c.sdHi-leastSide*width)
	default:
		c.slack.Rest += byRectangle
	}
}
