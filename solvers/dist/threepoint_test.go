package dist_test

import (
	"errors"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// drawShare puts a mode at an end of [0, 1], next to one, or anywhere.
func drawShare(rng *rand.Rand) float64 {
	return []float64{0, 1, 0.5, chance(rng, 1e-15), rng.Float64(), rng.Float64()}[rng.IntN(6)]
}

func drawThreePoints(rng *rand.Rand) dist.Triangular {
	top := magnitude(rng)
	bottom := top * (1 - either(rng, 1e-15, 1, 0.3, 1))
	return dist.Triangular{Min: bottom, Likeliest: min(bottom+drawShare(rng)*(top-bottom), top), Max: top}
}

// nearAnEnd returns a positive point of a bounded support, often very close to one of its ends.
func nearAnEnd(rng *rand.Rand, d dist.Dist) float64 {
	lo, hi := d.Support()
	return lo + chance(rng, 1e-50)*(hi-lo)
}

// triangularParts takes the corner that lies beyond x, seen from the mode, from the whole.
func triangularParts(d dist.Triangular, x float64) (prob, moment sides) {
	mean := quo(add(add(num(d.Min), num(d.Likeliest)), num(d.Max)), num(3))
	if d.Likeliest == d.Min && x >= d.Min && x-d.Min < d.Max-x { // the lower side may be too small to be a difference
		width := sub(num(d.Max), num(d.Min))
		y := quo(sub(num(x), num(d.Min)), width)
		lower := mul(y, sub(num(2), y))
		inside := mul(mul(y, y), sub(num(1), quo(y, num(1.5))))
		return fromLower(lower, num(1)), fromLower(add(mul(lower, num(d.Min)), mul(inside, width)), mean)
	}
	end := d.Max
	side := fromUpper
	if x < d.Likeliest || d.Likeliest == d.Max {
		end = d.Min
		side = fromLower
	}
	cut := num(min(max(x, d.Min), d.Max))
	length := sub(cut, num(end))
	area := mul(sub(num(d.Max), num(d.Min)), blank().Abs(sub(num(d.Likeliest), num(end))))
	corner := quo(mul(length, length), area)
	centre := sub(cut, quo(length, num(3)))
	if x >= d.Max {
		return fromUpper(num(0), num(1)), fromUpper(num(0), mean)
	}
	return side(corner, num(1)), side(mul(corner, centre), mean)
}

// triangularTransform is the closed form, from the three jumps in the density's slope. A mode at an
// end is moved inside by 2⁻⁸⁰ of the range, and the wide arithmetic absorbs the cancellation.
func triangularTransform(d dist.Triangular, s complex128) complex256 {
	width := sub(num(d.Max), num(d.Min))
	z := widen(s).scaled(width)
	const tiny = 1e-11 // the variance then adds under 1e-23, and the cancellation would be too great
	if cmplx.Abs(z.rounded()) < tiny {
		return widen(-s).scaled(quo(add(add(num(d.Min), num(d.Likeliest)), num(d.Max)), num(3)))
	}
	before := quo(sub(num(d.Likeliest), num(d.Min)), width)
	before = add(before, shift(sub(num(0.5), before), -80))
	after := sub(num(1), before)
	sum := z.scaled(num(-1)).exp().scaled(before).plus(complex256{after, num(0)})
	sum = sum.plus(z.scaled(neg(before)).exp().scaled(num(-1)))
	sum = sum.times(z.times(z).inverse()).scaled(quo(num(2), mul(before, after)))
	return sum.log().plus(widen(-s).scaled(num(d.Min)))
}

func pertShapes(d dist.PERT) (alpha, beta, width number) {
	width = sub(num(d.Max), num(d.Min))
	alpha = add(num(1), shift(quo(sub(num(d.Likeliest), num(d.Min)), width), 2))
	return alpha, sub(num(6), alpha), width
}

// betaSides integrates the binomial series of the density, from the nearer end.
func betaSides(a, b, y number) sides {
	if rounded(y) > 0.5 {
		mirrored := betaSides(b, a, sub(num(1), y))
		return sides{mirrored[1], mirrored[0]}
	}
	if y.Sign() <= 0 {
		return sides{num(0), num(1)}
	}
	term := exp(add(mul(a, log(y)), sub(logGamma(add(a, b)), add(logGamma(a), logGamma(b)))))
	sum := num(0)
	for n := 0.0; n < judgeDigits; n++ {
		sum.Add(sum, quo(term, add(a, num(n))))
		term = quo(mul(mul(term, y), sub(num(n+1), b)), num(n+1))
	}
	return fromLower(sum, num(1))
}

func pertParts(d dist.PERT, x float64) (prob, moment sides) {
	alpha, beta, width := pertShapes(d)
	y := quo(sub(num(x), num(d.Min)), width)
	prob = betaSides(alpha, beta, y)
	inside := betaSides(add(alpha, num(1)), beta, y).scaled(quo(mul(alpha, width), num(6)))
	base := prob.scaled(num(d.Min))
	return prob, sides{add(base[0], inside[0]), add(base[1], inside[1])}
}

// pertTransform sums Kummer's series with enough bits to absorb its cancellation. Where that would
// take too long, it integrates along a ray from each end.
func pertTransform(d dist.PERT, s complex128) complex256 {
	const longestSeries = 200
	alpha, beta, width := pertShapes(d)
	z := widen(s).scaled(width)
	start := widen(-s).scaled(num(d.Min))
	if cmplx.Abs(z.rounded()) < longestSeries {
		return kummerSeries(alpha, z).log().plus(start)
	}
	ray := func(near, far float64, z complex128) complex128 {
		return cmplx.Pow(z, complex(-near, 0)) * integrate(-40, 5, 90, func(v float64) complex128 {
			r := math.Exp(v)
			return complex(math.Exp(near*v-r), 0) * cmplx.Pow(1-complex(r, 0)/z, complex(far-1, 0))
		})
	}
	a := rounded(alpha)
	b := rounded(beta)
	sum := ray(a, b, z.rounded()) + z.scaled(num(-1)).exp().rounded()*ray(b, a, -z.rounded())
	return widen(sum).scaled(num(120 / (math.Gamma(a) * math.Gamma(b)))).log().plus(start)
}

// kummerSeries returns M(alpha, 6, −z) for |z| up to 200, where the terms reach 2²⁹⁰.
func kummerSeries(alpha number, z complex256) complex256 {
	const longBits = 450
	long := func() number { return new(big.Float).SetPrec(longBits) }
	sum := complex256{long().SetInt64(1), long()}
	term := widen(1)
	for n := 0.0; !negligible(term.square(), num(1), 2*judgeDigits); n++ {
		factor := long().Quo(long().Add(alpha, num(n)), num(-(6+n)*(n+1)))
		re := long().Sub(long().Mul(term.re, z.re), long().Mul(term.im, z.im))
		im := long().Add(long().Mul(term.re, z.im), long().Mul(term.im, z.re))
		term = complex256{re.Mul(re, factor), im.Mul(im, factor)}
		sum.re.Add(sum.re, term.re)
		sum.im.Add(sum.im, term.im)
	}
	return sum
}

func TestThreePointsOutOfOrder(t *testing.T) {
	for field, points := range map[string]dist.Triangular{
		"min":  {Min: -1, Likeliest: 1, Max: 2},
		"mode": {Min: 2, Likeliest: 7, Max: 5},
		"max":  {Min: 2, Likeliest: 2, Max: 1},
	} {
		for _, d := range []dist.Dist{points, dist.PERT(points)} {
			refusal, ok := errors.AsType[*solvers.Error](d.Validate())
			if !ok || refusal.Field != field {
				t.Errorf("%#v: got %v, want an error about %s", d, d.Validate(), field)
			}
		}
	}
}

func TestThreeEqualPointsAreAConstant(t *testing.T) {
	points := dist.Triangular{Min: 2, Likeliest: 2, Max: 2}
	want := dist.Constant(2)
	for _, d := range []dist.Dist{points, dist.PERT(points)} {
		if d.Simplest() != want || d.Moments() != want.Moments() || d.Rand(nil) != 2 || d.LogLaplace(1+1i) != -2-2i {
			t.Errorf("%#v is not the constant 2", d)
		}
		for _, x := range []float64{1, 2, 3} {
			if d.Below(x) != want.Below(x) || d.Above(x) != want.Above(x) {
				t.Errorf("%#v: the parts at %v are %v and %v", d, x, d.Below(x), d.Above(x))
			}
		}
	}
}
