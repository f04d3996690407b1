package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// normal bounds the risk of a sum of independent normal weights, whose mean μ and variance σ² are features.
type normal struct {
	base
	gaussian
}

func newNormal(b base) *normal {
	return &normal{b, newGaussian(b.Capacity*(1+numeric.FitSlack), b.Price)} // a total of constants may fit by rounding
}

func (n *normal) Enter(region *Region) *Cut {
	n.region = region
	n.meanLo, n.meanHi = region.Min[Mean], region.Max[Mean]
	n.sdLo, n.sdHi = n.deviations()
	return nil
}

// deviation returns a plane that, times sign, lies below sign·σ: the chord of the square root, or its tangent.
func (n *normal) deviation(sign float64, at *Point) Plane {
	lo, hi := n.sdLo, n.sdHi
	if hi == 0 {
		return Plane{}
	}
	if sign < 0 {
		lo = max(math.Sqrt(max(at[Spread], 0)), hi*1e-6)
		hi = lo
	}
	return Plane{lo * hi / (lo + hi), Point{Spread: 1 / (lo + hi)}}
}

// below returns a plane over the features that is below one over μ and σ.
func (n *normal) below(p momentPlane, at *Point) Plane {
	plane := Plane{p.constant, Point{Mean: p.perMean}}
	plane.add(p.perSD, n.deviation(p.perSD, at))
	return plane
}

func (p *Plane) add(times float64, other Plane) {
	p.Const += times * other.Const
	p.Slope.Add(times, &other.Slope)
}

func (n *normal) Tangent(at *Point) (plane Plane) {
	if n.Level > 0 {
		return n.below(n.constraint(), at)
	}
	if n.Cost > 0 {
		sd := n.deviation(1, at)
		plane.add(n.Cost, n.below(n.excess(at[Mean], sd.At(at)), at))
	}
	if n.Penalty > 0 {
		overflow := n.below(n.overflow(at[Mean], math.Sqrt(max(at[Spread], 0))), at)
		if least := n.leastOverflow(); overflow.At(at) < least {
			overflow = Plane{Const: least}
		}
		plane.add(n.Penalty, overflow)
	}
	return plane
}

func (n *normal) Slack(at *Point) (slack Slack) {
	blamed := Spread
	if n.Level == 0 && n.Penalty > 0 && n.meanHi-n.meanLo > 4*(n.sdHi-n.sdLo) {
		blamed = Mean
	}
	plane := n.Tangent(at)
	slack.ByFeature[blamed] = n.risk(at[Mean], math.Sqrt(max(at[Spread], 0))) - plane.At(at)
	return slack
}
