package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// gaussian bounds the risk of a normal total by planes in its mean μ and deviation σ, which hold on a rectangle of them.
type gaussian struct {
	capacity       float64
	price          Price
	quantile       float64 // of the chance constraint
	meanLo, meanHi float64
	sdLo, sdHi     float64
}

// momentPlane is constant + perMean·μ + perSD·σ.
type momentPlane struct{ constant, perMean, perSD float64 }

func (p *momentPlane) add(times float64, other momentPlane) {
	p.constant += times * other.constant
	p.perMean += times * other.perMean
	p.perSD += times * other.perSD
}

func (p momentPlane) at(mean, sd float64) float64 { return p.constant + p.perMean*mean + p.perSD*sd }

func newGaussian(capacity float64, price Price) gaussian {
	return gaussian{capacity: capacity, price: price, quantile: numeric.NormalTailInverse(price.Level)}
}

// score returns (w − μ)/σ, kept finite.
func (g *gaussian) score(mean, sd float64) float64 {
	if sd <= 0 {
		return math.Copysign(40, g.capacity-mean)
	}
	return min(max((g.capacity-mean)/sd, -40), 40)
}

// risk returns what the planes stand for at a point.
func (g *gaussian) risk(mean, sd float64) float64 {
	if g.price.Level > 0 {
		return g.constraint().at(mean, sd)
	}
	return g.price.Penalty*numeric.NormalTail(g.score(mean, sd)) + g.price.Cost*g.excess(mean, sd).at(mean, sd)
}

// surplus returns μ − w + z·σ.
func (g *gaussian) surplus(z float64) momentPlane { return momentPlane{-g.capacity, 1, z} }

// constraint returns a plane that is at most the level exactly where μ + z·σ ≤ w.
func (g *gaussian) constraint() momentPlane {
	plane := momentPlane{constant: g.price.Level}
	plane.add(g.price.Level/(g.sdHi+1e-6*g.capacity+1e-40), g.surplus(g.quantile))
	return plane
}

// excess returns the tangent to E[(S − w)⁺], which is at least E[S − w; S > μ + zσ] for every z.
func (g *gaussian) excess(mean, sd float64) momentPlane {
	z := g.score(mean, sd)
	tail := numeric.NormalTail(z)
	return momentPlane{-g.capacity * tail, tail, numeric.NormalDensity(z)}
}

// leastOverflow returns the least P(S > w) on the rectangle.
func (g *gaussian) leastOverflow() float64 {
	return numeric.NormalTail(max(g.score(g.meanLo, g.sdLo), g.score(g.meanLo, g.sdHi)))
}

// overflow returns a plane below Q(z), z = (w − μ)/σ: a line below Q, composed with a plane above z.
func (g *gaussian) overflow(mean, sd float64) momentPlane {
	if g.sdLo == 0 {
		return momentPlane{}
	}
	room := func(mean, sd float64) float64 { return (g.capacity - mean) / sd }
	zLo := min(room(g.meanHi, g.sdLo), room(g.meanHi, g.sdHi))
	zHi := max(room(g.meanLo, g.sdLo), room(g.meanLo, g.sdHi))
	sd = min(max(sd, g.sdLo), g.sdHi)
	z := min(max(room(mean, sd), zLo), zHi)
	height, fall := lineBelowTail(zLo, zHi, z)
	// With y = w − μ − z·σ, the score is z + y/σ ≤ z + y/sd + max|y|·max|1/σ − 1/sd|.
	y := max(math.Abs(g.capacity-g.meanLo-min(z*g.sdLo, z*g.sdHi)), math.Abs(g.capacity-g.meanHi-max(z*g.sdLo, z*g.sdHi)))
	plane := momentPlane{constant: height - fall*y*max(1/g.sdLo-1/sd, 1/sd-1/g.sdHi)}
	plane.add(fall/sd, g.surplus(z))
	return plane
}

// lineBelowTail returns the height at z and the downward slope of the convex envelope
// of the normal tail Q on [lo, hi]. Q is concave left of zero and convex right of it.
func lineBelowTail(lo, hi, z float64) (height, fall float64) {
	left := numeric.NormalTail(lo)
	tooHigh := func(t float64) bool {
		return t < 0 || lo < 0 && numeric.NormalTail(t)+numeric.NormalDensity(t)*(t-lo) > left
	}
	touch := z
	if tooHigh(z) {
		if tooHigh(hi) {
			fall = (left - numeric.NormalTail(hi)) / max(hi-lo, math.SmallestNonzeroFloat64)
			return left - fall*(z-lo), fall
		}
		touch = min(hi, 40)
		for from, i := max(z, 0), 0; i < 16; i++ {
			if mid := (from + touch) / 2; tooHigh(mid) {
				from = mid
			} else {
				touch = mid
			}
		}
	}
	fall = numeric.NormalDensity(touch)
	return numeric.NormalTail(touch) + fall*(touch-z), fall
}
