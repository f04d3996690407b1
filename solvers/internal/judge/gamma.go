package judge

import (
	"math"
	"math/big"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
)

type gamma struct {
	shape, scale *big.Float
	logGamma     *big.Float // ln Γ(shape)
}

func newGamma(shape, scale *big.Float) gamma { return gamma{shape, scale, logGamma(shape)} }

// integrals uses k·Iₖ = z·Iₖ₋₂ + (z − a − k + 1)·Iₖ₋₁ at scale 1, where I₋₁ is the density f.
// That is the equation z·f′ = (a − 1 − z)·f, integrated k times.
func (d gamma) integrals(n int, x *big.Rat) (integral, next *big.Float) {
	if x.Sign() <= 0 {
		return whole(0), whole(0)
	}
	z := quo(fromRat(x), d.scale)
	integral, next = d.standard(z)
	for k := 1; k <= n+1; k++ {
		slope := sub(sub(z, d.shape), whole(k-1))
		following := quo(add(mul(z, integral), mul(slope, next)), whole(k))
		integral, next = next, following
	}
	return mul(integral, power(d.scale, n)), mul(next, power(d.scale, n+1))
}

// standard returns, at scale 1, the density f(z) and P(X ≤ z) = f(z)·(z/a + z²/(a(a + 1)) + …).
func (d gamma) standard(z *big.Float) (density, below *big.Float) {
	a := short(d.shape)
	chernoff := a*math.Log(short(z)/a) + a - short(z)
	if chernoff < negligibleLog {
		return whole(0), whole(max(z.Cmp(d.shape), 0))
	}
	one := whole(1)
	divisor := blank().Set(d.shape)
	term := quo(z, divisor)
	sum := blank().Set(term)
	product := blank()
	for !vanishes(term, sum) { // in place, since a shape of 1e9 takes a million terms
		divisor.Add(divisor, one)
		term.Quo(product.Mul(term, z), divisor)
		sum.Add(sum, term)
	}
	density = exp(sub(sub(mul(sub(d.shape, one), log(z)), z), d.logGamma))
	return density, mul(density, sum)
}

// gammas is a mixture of gamma distributions, with shares of either sign.
type gammas struct {
	parts  []gamma
	shares []*big.Float
}

// stage is all the gamma weights of one scale.
type stage struct {
	scale float64
	shape *big.Rat
}

func newGammas(terms []Term) base {
	var stages []stage
	for _, term := range terms {
		d, ok := term.Weight.(dist.Gamma)
		exponential, isExponential := term.Weight.(dist.Exponential)
		if isExponential {
			d = dist.Gamma{Shape: 1, Scale: exponential.Mean}
		} else if !ok {
			return nil
		}
		shape := times(term.Count, decimal(d.Shape))
		i := slices.IndexFunc(stages, func(s stage) bool { return s.scale == d.Scale })
		if i < 0 {
			stages = append(stages, stage{d.Scale, shape})
		} else {
			stages[i].shape.Add(stages[i].shape, shape)
		}
	}
	if len(stages) == 1 {
		return newGamma(fromRat(stages[0].shape), long(stages[0].scale))
	}
	if slices.ContainsFunc(stages, func(s stage) bool { return !s.shape.IsInt() }) {
		return nil
	}
	return partialFractions(stages)
}

// partialFractions writes the transform Π (1 + θᵢs)^−kᵢ as a sum of powers of each u = 1 + θᵢs.
// The factor of another scale θ is 1/(1 − ρ + ρu), with ρ = θ/θᵢ, and is expanded as a series in u.
func partialFractions(stages []stage) gammas {
	var mixture gammas
	for _, own := range stages {
		order := floor(own.shape)
		series := slices.Repeat([]*big.Float{whole(0)}, order)
		series[0] = whole(1)
		for _, other := range stages {
			if other.scale == own.scale {
				continue
			}
			ratio := quo(long(other.scale), long(own.scale))
			for range floor(other.shape) {
				previous := whole(0)
				for j := range series {
					series[j] = quo(sub(series[j], mul(ratio, previous)), sub(whole(1), ratio))
					previous = series[j]
				}
			}
		}
		for j, share := range series {
			mixture.parts = append(mixture.parts, newGamma(whole(order-j), long(own.scale)))
			mixture.shares = append(mixture.shares, share)
		}
	}
	return mixture
}

func (d gammas) integrals(n int, x *big.Rat) (integral, next *big.Float) {
	integral = whole(0)
	next = whole(0)
	for i, part := range d.parts {
		partIntegral, partNext := part.integrals(n, x)
		integral = add(integral, mul(d.shares[i], partIntegral))
		next = add(next, mul(d.shares[i], partNext))
	}
	return integral, next
}
