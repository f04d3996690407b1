// Package relax gives linear lower bounds on the risk of a load,
//
//	risk(k) = Penalty·P(S > w) + Cost·E[(S − w)⁺],
//
// that hold for every count vector k in a region. docs/theory/bounds.md proves each one.
package relax

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
)

// A feature is a sum over the items taken, so it is linear in the counts. These are the ones that regions limit.
const (
	Mean   = iota
	Spread // the variance, or a measure like it; against an exponential capacity, −ln P(S ≤ w)
	Skew   // a measure like the third cumulant
	Smooth // the Spread of the weights that have a density, when others do not
	Features
)

// Point holds a value for each feature.
type Point [Features]float64

// Add adds times copies of other.
func (p *Point) Add(times float64, other *Point) {
	for f := range p {
		p[f] += times * other[f]
	}
}

// Dot returns the inner product.
func (p *Point) Dot(other *Point) float64 {
	return p[0]*other[0] + p[1]*other[1] + p[2]*other[2] + p[3]*other[3]
}

// Span is a type whose count is not yet decided: from Lo to Hi.
type Span struct{ Type, Lo, Hi int32 }

// Region is a set of count vectors: a box, cut down by limits on the features.
type Region struct {
	Base     []load.Term // the least count of every type that must be taken
	Free     []Span
	Origin   Point // the features of Base
	Min, Max Point
	// Deviation limits the standard deviation of the total. Only a bounder whose Slack asks for a split of it gets limits.
	Deviation Deviation
}

// Deviation is a range of the standard deviation. The zero value has no limits.
type Deviation struct {
	Lo, Hi float64 // a Hi of 0 is no limit
}

// Plane is the function Const + Slope·features.
type Plane struct {
	Const float64
	Slope Point
}

// At returns the plane's height.
func (p *Plane) At(at *Point) float64 {
	height := p.Const
	for f, slope := range p.Slope {
		height += slope * at[f]
	}
	return height
}

// Cut is the function Const + Σ Slope[j]·(the count of Free[j] above its Lo).
type Cut struct {
	Const float64
	Slope []float64
}

// Slack estimates how far a bound lies below the risk, by what would tighten it.
type Slack struct {
	ByFeature Point   // narrower limits on a feature
	Rest      float64 // deciding counts

	ByDeviation float64 // narrower limits on the deviation, where it is not a feature
	SplitAt     float64 // the deviation at which to split for that
}

// Risk is what is to be bounded.
type Risk struct {
	Weights     []dist.Dist // simplified
	Capacity    float64
	Exponential bool // the capacity is exponential with that mean
	Price
	Sharers int // how many bounders share the memory for caches; no bound depends on it
}

// Price says what counts as risk.
type Price struct {
	Penalty, Cost float64
	// Level is 0, or the chance constraint's limit on P(S > w). A bound then need only
	// stay at or below Level wherever the risk does.
	Level float64
}

// Bounder bounds the risk on one region at a time.
type Bounder interface {
	// Features returns each type's contribution to the features.
	Features() []Point
	// Enter moves to a region. It returns a cut that is valid there, or nil.
	Enter(region *Region) *Cut
	// Tangent returns a plane that is valid on the region and as high as can be at the point.
	Tangent(at *Point) Plane
	// Slack explains the distance from the risk to the best bound at the point.
	Slack(at *Point) Slack
	// Floor returns a lower bound on the risk of one vector; 0 if evaluating it is as quick.
	Floor(terms []load.Term) float64
}

// Separator is a Bounder of single items whose bounds depend on more than the features.
// Its Slack speaks of the last point that it separated.
type Separator interface {
	// Separate returns a cut that is valid on the region and as high as can be at some counts, which are by type
	// and need not be whole. The next call overwrites the cut.
	Separate(counts []float64) *Cut
}

// New returns the bounder that suits the weights and the capacity. Once ctx is done, its bounds may be weaker.
func New(ctx context.Context, risk Risk) Bounder {
	common := base{Risk: risk, ctx: ctx, features: make([]Point, len(risk.Weights))}
	gaussian := true
	for i, d := range risk.Weights {
		m := d.Moments()
		common.features[i] = Point{Mean: m.Mean, Spread: m.Variance}
		_, normal := dist.AsNormal(d)
		gaussian = gaussian && (normal || m.Variance == 0)
	}
	switch {
	case risk.Exponential:
		return newMemoryless(common)
	case gaussian:
		return newNormal(common)
	}
	return newWave(common)
}

// Zero returns a bounder with the given features whose bounds are all 0, for a search in which no risk is too high.
func Zero(features []Point) Bounder { return &base{features: features} }

// base bounds the risk by 0. The other bounders build on it.
type base struct {
	Risk
	ctx      context.Context
	features []Point
	region   *Region
}

func (b *base) Features() []Point { return b.features }

func (*base) Floor([]load.Term) float64 { return 0 }
func (*base) Tangent(*Point) Plane      { return Plane{} }
func (*base) Slack(*Point) Slack        { return Slack{} }

func (b *base) Enter(region *Region) *Cut {
	b.region = region
	return nil
}

// deviations returns the least and greatest standard deviation on the region.
func (b *base) deviations() (lo, hi float64) {
	return math.Sqrt(max(b.region.Min[Spread], 0)), math.Sqrt(max(b.region.Max[Spread], 0))
}
