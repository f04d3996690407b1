package dist

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// PERT is the beta distribution on [Min, Max] with the shapes 1 + 4(Likeliest − Min)/(Max − Min) and
// 1 + 4(Max − Likeliest)/(Max − Min). Its mean is (Min + 4·Likeliest + Max)/6. It is a constant if Min equals Max.
type PERT struct {
	Min, Likeliest, Max float64 // 0 ≤ Min ≤ Likeliest ≤ Max
}

// pertShapeSum is the sum of the two shapes, wherever the mode is.
const pertShapeSum = 6

func pertShapes(before, after float64) (alpha, beta float64) { return 1 + 4*before, 1 + 4*after }

// Validate implements Dist.
func (d PERT) Validate() error { return threePoints(d).validate() }

// Moments implements Dist.
func (d PERT) Moments() Moments {
	rise := d.Likeliest - d.Min
	fall := d.Max - d.Likeliest
	below := (5*rise + fall) / pertShapeSum // from Min to the mean
	above := (rise + 5*fall) / pertShapeSum // from the mean to Max
	variance := below * above / (pertShapeSum + 1)
	return Moments{d.Min + below, variance, variance * (fall - rise) / pertShapeSum}
}

// Support implements Dist.
func (d PERT) Support() (lo, hi float64) { return d.Min, d.Max }

// Below implements Dist. Weighting the density by x − Min raises the first shape by one.
func (d PERT) Below(x float64) Part {
	if x >= d.Max {
		return whole(d)
	}
	if x <= d.Min {
		return Part{}
	}
	alpha, beta := pertShapes(threePoints(d).shares())
	share := (x - d.Min) / (d.Max - d.Min)
	return d.part(alpha, mathext.RegIncBeta(alpha, beta, share), mathext.RegIncBeta(alpha+1, beta, share))
}

// Above implements Dist. It measures from Max, so that a far tail keeps its digits.
func (d PERT) Above(x float64) Part {
	if x >= d.Max {
		return Part{}
	}
	if x <= d.Min {
		return whole(d)
	}
	alpha, beta := pertShapes(threePoints(d).shares())
	share := (d.Max - x) / (d.Max - d.Min)
	return d.part(alpha, mathext.RegIncBeta(beta, alpha, share), mathext.RegIncBeta(beta, alpha+1, share))
}

// part takes an event's probability, and its probability when the first shape is raised by one.
func (d PERT) part(alpha, prob, raised float64) Part {
	return Part{prob, d.Min*prob + (d.Max-d.Min)*alpha/pertShapeSum*raised}
}

// LogLaplace implements Dist, for every s.
func (d PERT) LogLaplace(s complex128) complex128 { return threePoints(d).logLaplace(unitPERT, s) }

// LogEnvelope implements Dist.
func (d PERT) LogEnvelope(a, t float64) float64 { return threePoints(d).logEnvelope(unitPERT, a, t) }

// Rand implements Dist.
func (d PERT) Rand(rng *rand.Rand) float64 {
	if d.Min == d.Max {
		return d.Min
	}
	alpha, beta := pertShapes(threePoints(d).shares())
	share := distuv.Beta{Alpha: alpha, Beta: beta, Src: rng}.Rand()
	return min(d.Min+(d.Max-d.Min)*share, d.Max)
}

var unitPERT = unitShape{pertLogLaplace, pertDecay}

func pertLogLaplace(before, after float64, z complex128) complex128 {
	alpha, beta := pertShapes(before, after)
	return numeric.BetaLogLaplace(alpha, beta, z)
}

// pertDecay bounds the integrals along two rays, one from each end, on which exp(−zy) does not oscillate.
func pertDecay(before, after float64, z complex128) float64 {
	alpha, beta := pertShapes(before, after)
	size := cmplx.Abs(z)

	// At a distance r along the ray, the squared distance to the far end is at most 1 + 2·lean·r + r².
	ray := func(near, far, lean float64) float64 {
		// These are the moments of r under the gamma density with the shape near and the rate |z|.
		first := near / size
		second := first * (near + 1) / size
		third := second * (near + 2) / size
		fourth := third * (near + 3) / size
		farFourth := 1 + 4*lean*(first+third) + (2+4*lean*lean)*second + fourth
		return math.Pow(farFourth, (far-1)/4) * math.Pow(size, -near) / math.Gamma(far)
	}
	return math.Gamma(pertShapeSum) * (ray(alpha, beta, 0) + math.Exp(-real(z))*ray(beta, alpha, real(z)/size))
}

// Simplest implements Dist.
func (d PERT) Simplest() Dist { return constantOr(d) }

// Identity implements Dist.
func (d PERT) Identity() string { return identity("pert", d.Min, d.Likeliest, d.Max) }

// Form implements Dist.
func (PERT) Form() Form { return Density }

// Atoms implements Dist.
func (PERT) Atoms() Atoms { return Atoms{} }

// TiltLimit implements Dist.
func (d PERT) TiltLimit() float64 { return boundedTiltLimit(d) }

// Mode implements Dist.
func (d PERT) Mode() float64 { return d.Likeliest }

// ReversedHazard implements Dist. A log-concave density has a log-concave distribution function.
func (PERT) ReversedHazard() Hazard { return FallsOnReals }

// Family implements Dist.
func (PERT) Family() Dist { return nil }

func (d PERT) movedBy(shift float64) Dist {
	return PERT{Min: d.Min + shift, Likeliest: d.Likeliest + shift, Max: d.Max + shift}
}

func (PERT) sealed() {}
