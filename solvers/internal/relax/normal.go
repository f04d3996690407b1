package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// normal bounds the risk of a normal total, which depends on its mean μ and variance σ² alone.
type normal struct {
	base
	quantile float64 // of the chance constraint
}

func newNormal(b base) *normal {
	b.Capacity *= 1 + numeric.FitSlack // a total of constants may fit by rounding
	return &normal{base: b, quantile: numeric.NormalTailInverse(b.Level)}
}

// deviation returns a plane that, times sign, lies below sign·σ: the chord of the square root, or its tangent.
func (n *normal) deviation(sign float64, at *Point) Plane {
	lo, hi := n.deviations()
	if hi == 0 {
		return Plane{}
	}
	if sign < 0 {
		lo = max(math.Sqrt(max(at[Spread], 0)), hi*1e-6)
		hi = lo
	}
	return Plane{lo * hi / (lo + hi), Point{Spread: 1 / (lo + hi)}}
}

// surplus returns a plane below μ − w + z·σ.
func (n *normal) surplus(z float64, at *Point) Plane {
	sd := n.deviation(z, at)
	return Plane{z*sd.Const - n.Capacity, Point{Mean: 1, Spread: z * sd.Slope[Spread]}}
}

func (p *Plane) add(times float64, other Plane) {
	p.Const += times * other.Const
	p.Slope.Add(times, &other.Slope)
}

// score returns (w − μ)/σ, kept finite.
func (n *normal) score(mean, sd float64) float64 {
	if sd <= 0 {
		return math.Copysign(40, n.Capacity-mean)
	}
	return min(max((n.Capacity-mean)/sd, -40), 40)
}

func (n *normal) Tangent(at *Point) (plane Plane) {
	if n.Level > 0 { // the constraint is μ + z·σ ≤ w
		plane.Const = n.Level
		plane.add(n.levelScale(), n.surplus(n.quantile, at))
		return plane
	}
	if n.Cost > 0 { // E[(S − w)⁺] ≥ E[S − w; S > μ + zσ] for every z
		sd := n.deviation(1, at)
		z := n.score(at[Mean], sd.At(at))
		plane.add(n.Cost*numeric.NormalTail(z), Plane{-n.Capacity, Point{Mean: 1}})
		plane.add(n.Cost*numeric.NormalDensity(z), sd)
	}
	if n.Penalty > 0 {
		plane.add(n.Penalty, n.overflow(at))
	}
	return plane
}

func (n *normal) levelScale() float64 {
	_, hi := n.deviations()
	return n.Level / (hi + 1e-6*n.Capacity + 1e-40)
}

// overflow returns a plane below Q(z), z = (w − μ)/σ: a line below Q, composed with a plane above z.
func (n *normal) overflow(at *Point) Plane {
	sdLo, sdHi := n.deviations()
	meanLo, meanHi := n.region.Min[Mean], n.region.Max[Mean]
	flat := Plane{Const: numeric.NormalTail(max(n.score(meanLo, sdLo), n.score(meanLo, sdHi)))}
	if sdLo == 0 {
		return flat
	}
	room := func(mean, sd float64) float64 { return (n.Capacity - mean) / sd }
	zLo, zHi := min(room(meanHi, sdLo), room(meanHi, sdHi)), max(room(meanLo, sdLo), room(meanLo, sdHi))
	sd := min(max(math.Sqrt(max(at[Spread], 0)), sdLo), sdHi)
	z := min(max(room(at[Mean], sd), zLo), zHi)
	height, fall := lineBelowTail(zLo, zHi, z)

	// With y = w − μ − z·σ, the score is z + y/σ ≤ z + y/sd + max|y|·max|1/σ − 1/sd|.
	y := max(math.Abs(n.Capacity-meanLo-min(z*sdLo, z*sdHi)), math.Abs(n.Capacity-meanHi-max(z*sdLo, z*sdHi)))
	plane := Plane{Const: height - fall*y*max(1/sdLo-1/sd, 1/sd-1/sdHi)}
	plane.add(fall/sd, n.surplus(z, at))
	if plane.At(at) < flat.Const {
		return flat
	}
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

func (n *normal) Slack(at *Point) (slack Slack) {
	plane, sd := n.Tangent(at), math.Sqrt(max(at[Spread], 0))
	z := n.score(at[Mean], sd)
	risk := n.Penalty*numeric.NormalTail(z) + n.Cost*(sd*numeric.NormalDensity(z)+(at[Mean]-n.Capacity)*numeric.NormalTail(z))
	blamed := Spread
	if sdLo, sdHi := n.deviations(); n.Level > 0 {
		risk = n.Level + n.levelScale()*(at[Mean]-n.Capacity+n.quantile*sd)
	} else if n.Penalty > 0 && n.region.Max[Mean]-n.region.Min[Mean] > 4*(sdHi-sdLo) {
		blamed = Mean
	}
	slack.ByFeature[blamed] = risk - plane.At(at)
	return slack
}
