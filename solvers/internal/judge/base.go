package judge

import (
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

// base is the part X of a total that is neither uniform nor a few atoms.
type base interface {
	// integrals returns Iₙ(x) and Iₙ₊₁(x), where Iₙ(x) = E[(x − X)₊ⁿ]/n!.
	integrals(n int, x *big.Rat) (integral, next *big.Float)
}

// newBase returns the sum of the terms, or nil unless they belong to one family.
func newBase(terms []Term) base {
	if len(terms) == 0 {
		return zero{}
	}
	switch terms[0].Weight.(type) {
	case dist.Normal:
		return newNormal(terms)
	case dist.Gamma, dist.Exponential:
		return newGammas(terms)
	case dist.Poisson:
		return newPoisson(terms)
	case dist.Binomial:
		return newBinomial(terms)
	case dist.Geometric:
		return newGeometric(terms)
	}
	return nil
}

// zero is X = 0.
type zero struct{}

func (zero) integrals(n int, x *big.Rat) (integral, next *big.Float) {
	if x.Sign() < 0 {
		return whole(0), whole(0)
	}
	return powersOverFactorials(n, fromRat(x))
}

// powersOverFactorials returns xⁿ/n! and xⁿ⁺¹/(n + 1)!.
func powersOverFactorials(n int, x *big.Float) (term, next *big.Float) {
	next = whole(1)
	for k := 1; k <= n+1; k++ {
		term = next
		next = quo(mul(term, x), whole(k))
	}
	return term, next
}
