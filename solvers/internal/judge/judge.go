// Package judge gives tests the true risk of a load, by slow formulas in exact or very long arithmetic.
// It reads the fields of the distributions and calls no code of the solvers, so it cannot share their faults.
//
// A total is S = X + A + U₁ + … + Uₘ, where A has finitely many atoms, Uⱼ is uniform with width hⱼ, and X is
// zero or belongs to one family: normal, gamma of one scale, Erlang of any scales, Poisson, binomial of one
// probability, or geometric of one probability (with m = 0). Write Iₙ(x) = E[(x − X)₊ⁿ]/n!, so that I₀ is the
// distribution function of X and each Iₙ is the integral of the one before. Adding a uniform takes a
// difference of the next integral, so by inclusion and exclusion over the corners t of the uniforms' box,
//
//	P(S ≤ w) = Σ ±P(A = a)·Iₘ(w − a − t) / Π hⱼ
//
// and E[(w − S)⁺] is the same sum with Iₘ₊₁. Against an exponential capacity, any non-negative weights
// but the half-normal and the lognormal may be mixed.
//
// Every number is read as the decimal that it prints as, and the places w − a − t are exact rationals:
// three weights of 0.1 fit in 0.3.
package judge

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

// Resolution bounds the absolute error of a probability before it is rounded to a float64. The error of
// Excess is at most Resolution times the greater of the capacity and the mean total. This holds while the
// sums cancel fewer than 80 digits, as with a dozen uniforms each a million times narrower than the total.
const Resolution = 1e-60

// ErrUnsupported marks a load for which the judge has no formula.
var ErrUnsupported = errors.New("the judge has no formula")

// Term is a number of independent copies of one weight.
type Term struct {
	Weight dist.Dist
	Count  int
}

// Risk describes a total S against a capacity w.
type Risk struct {
	Fit      float64 // P(S ≤ w)
	Overflow float64 // P(S > w)
	Excess   float64 // E[(S − w)⁺]
}

// Assess returns the risk of a load against a dist.Constant or dist.Exponential capacity.
func Assess(capacity dist.Dist, load []Term) (Risk, error) {
	switch c := capacity.(type) {
	case dist.Constant:
		return againstConstant(decimal(float64(c)), load)
	case dist.Exponential:
		return againstExponential(long(c.Mean), load)
	}
	return Risk{}, fmt.Errorf("%w for the capacity %#v", ErrUnsupported, capacity)
}

func againstConstant(capacity *big.Rat, load []Term) (Risk, error) {
	s, err := newTotal(load)
	if err != nil {
		return Risk{}, err
	}
	if s.surelyFits(capacity) {
		return Risk{Fit: 1}, nil
	}
	fit := whole(0)
	room := whole(0)
	for _, corner := range s.corners {
		integral, next := s.base.integrals(s.uniforms, new(big.Rat).Sub(capacity, corner.place))
		fit = add(fit, mul(corner.weight, integral))
		room = add(room, mul(corner.weight, next))
	}
	// (S − w)⁺ = S − w + (w − S)⁺.
	return newRisk(fit, add(sub(s.mean, fromRat(capacity)), room)), nil
}

// newRisk rounds to float64, and removes the noise that would put a result below zero.
func newRisk(fit, excess *big.Float) Risk {
	return Risk{
		Fit:      max(short(fit), 0),
		Overflow: max(short(sub(whole(1), fit)), 0),
		Excess:   max(short(excess), 0),
	}
}
