package judge

import (
	"fmt"
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

// againstExponential uses P(S ≤ w) = E[exp(−S/m)] and E[(S − w)⁺] = E[S] − m·P(S > w) for a capacity of mean m.
func againstExponential(capacityMean *big.Float, load []Term) (Risk, error) {
	rate := quo(whole(1), capacityMean)
	logFit := whole(0)
	mean := whole(0)
	for _, term := range load {
		if term.Count == 0 {
			continue
		}
		transform := laplace(term.Weight, rate)
		if transform == nil {
			return Risk{}, fmt.Errorf("%w for %#v against an exponential capacity", ErrUnsupported, term.Weight)
		}
		logFit = add(logFit, mul(whole(term.Count), transform))
		mean = add(mean, mul(whole(term.Count), meanOf(term.Weight)))
	}
	fit := exp(logFit)
	return newRisk(fit, sub(mean, mul(capacityMean, sub(whole(1), fit)))), nil
}

// laplace returns ln E[exp(−sW)], or nil if W may be negative or has no closed form.
func laplace(weight dist.Dist, s *big.Float) *big.Float {
	one := whole(1)
	atoms := atomsOf(weight)
	if atoms != nil {
		return laplaceOfAtoms(atoms, s)
	}
	stepLoss := sub(one, exp(neg(s)))
	switch d := weight.(type) {
	case dist.Uniform:
		span := mul(s, sub(long(d.Max), long(d.Min)))
		return sub(log(quo(sub(one, exp(neg(span))), span)), mul(s, long(d.Min)))
	case dist.Exponential:
		return neg(log(add(one, mul(s, long(d.Mean)))))
	case dist.Gamma:
		return neg(mul(long(d.Shape), log(add(one, mul(s, long(d.Scale))))))
	case dist.Poisson:
		return neg(mul(long(d.Mean), stepLoss))
	case dist.Binomial:
		return mul(whole(d.Trials), log(sub(one, mul(long(d.P), stepLoss))))
	case dist.Geometric:
		p := long(d.P)
		return sub(log(quo(p, add(p, mul(sub(one, p), stepLoss)))), s)
	}
	return nil
}

// laplaceOfAtoms measures from the least atom, so that the sum cannot underflow.
func laplaceOfAtoms(atoms []point, s *big.Float) *big.Float {
	least := atoms[0].place
	for _, atom := range atoms {
		if atom.place.Cmp(least) < 0 {
			least = atom.place
		}
	}
	sum := whole(0)
	for _, atom := range atoms {
		gap := fromRat(new(big.Rat).Sub(least, atom.place))
		sum = add(sum, mul(atom.weight, exp(mul(s, gap))))
	}
	return sub(log(sum), mul(s, fromRat(least)))
}
