package judge

import (
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

type normal struct{ mean, sd *big.Float }

func newNormal(terms []Term) base {
	mean := whole(0)
	variance := whole(0)
	for _, term := range terms {
		d, ok := term.Weight.(dist.Normal)
		if !ok {
			return nil
		}
		mean = add(mean, mul(whole(term.Count), long(d.Mean)))
		variance = add(variance, mul(whole(term.Count), power(long(d.SD), 2)))
	}
	return normal{mean, blank().Sqrt(variance)}
}

// integrals uses k·Iₖ = z·Iₖ₋₁ + Iₖ₋₂ for the standard normal, where I₋₁ is the density.
func (d normal) integrals(n int, x *big.Rat) (integral, next *big.Float) {
	z := quo(sub(fromRat(x), d.mean), d.sd)
	integral, next = standardNormal(z)
	for k := 1; k <= n+1; k++ {
		following := quo(add(mul(z, next), integral), whole(k))
		integral, next = next, following
	}
	return mul(integral, power(d.sd, n)), mul(next, power(d.sd, n+1))
}

// standardNormal returns φ(z) and Φ(z) = ½ + φ(z)·(z + z³/3 + z⁵/(3·5) + …).
func standardNormal(z *big.Float) (density, below *big.Float) {
	square := mul(z, z)
	exponent := quo(square, whole(-2))
	if short(exponent) < negligibleLog {
		return whole(0), whole(max(z.Sign(), 0))
	}
	sum := z
	term := z
	for k := 3; !vanishes(term, sum); k += 2 {
		term = quo(mul(term, square), whole(k))
		sum = add(sum, term)
	}
	density = quo(exp(exponent), rootTwoPi())
	return density, add(long(0.5), mul(density, sum))
}
