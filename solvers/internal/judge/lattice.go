package judge

import (
	"math"
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

// lattice is a distribution on the whole numbers, whose masses are summed one by one.
type lattice struct {
	first, last int                    // the masses outside are negligible
	firstMass   *big.Float             // P(X = first)
	ratio       func(k int) *big.Float // P(X = k + 1)/P(X = k)
}

// bulk returns a range outside which, by Bernstein's inequality, a Poisson or binomial has negligible mass.
func bulk(mean, variance float64) (first, last int) {
	const third = -negligibleLog / 3.0
	reach := third + math.Sqrt(third*third-2*negligibleLog*variance)
	return int(max(mean-reach, 0)), int(mean + reach + 1)
}

func logFactorial(n int) *big.Float { return logGamma(whole(n + 1)) }

func newLattice(mean, variance float64, logMass, ratio func(k int) *big.Float) lattice {
	first, last := bulk(mean, variance)
	return lattice{first, last, exp(logMass(first)), ratio}
}

func newPoisson(terms []Term) base {
	mean := whole(0)
	for _, term := range terms {
		d, ok := term.Weight.(dist.Poisson)
		if !ok {
			return nil
		}
		mean = add(mean, mul(whole(term.Count), long(d.Mean)))
	}
	logMass := func(k int) *big.Float { return sub(sub(mul(whole(k), log(mean)), mean), logFactorial(k)) }
	ratio := func(k int) *big.Float { return quo(mean, whole(k+1)) }
	return newLattice(short(mean), short(mean), logMass, ratio)
}

func newBinomial(terms []Term) base {
	trials := 0
	chance := terms[0].Weight.(dist.Binomial).P
	for _, term := range terms {
		d, ok := term.Weight.(dist.Binomial)
		if !ok || d.P != chance {
			return nil
		}
		trials += term.Count * d.Trials
	}
	p := long(chance)
	q := sub(whole(1), p)
	odds := quo(p, q)
	logMass := func(k int) *big.Float {
		logWays := sub(logFactorial(trials), add(logFactorial(k), logFactorial(trials-k)))
		return add(logWays, add(mul(whole(k), log(p)), mul(whole(trials-k), log(q))))
	}
	ratio := func(k int) *big.Float { return quo(mul(odds, whole(trials-k)), whole(k+1)) }
	mean := float64(trials) * chance
	d := newLattice(mean, mean*(1-chance), logMass, ratio)
	d.last = min(d.last, trials)
	return d
}

func (d lattice) integrals(n int, x *big.Rat) (integral, next *big.Float) {
	integral = whole(0)
	next = whole(0)
	if x.Sign() < 0 {
		return integral, next
	}
	place := fromRat(x)
	last := min(d.last, floor(x))
	mass := d.firstMass
	for k := d.first; k <= last; k++ {
		distance := sub(place, whole(k))
		term := mul(mass, power(distance, n))
		integral.Add(integral, term)
		next.Add(next, mul(term, distance))
		mass = mul(mass, d.ratio(k))
	}
	inverseFactorial, nextInverseFactorial := powersOverFactorials(n, whole(1))
	return mul(integral, inverseFactorial), mul(next, nextInverseFactorial)
}

// geometric is the number of trials that it takes to reach a number of successes.
type geometric struct {
	successes int
	p         *big.Float
}

func newGeometric(terms []Term) base {
	successes := 0
	chance := terms[0].Weight.(dist.Geometric).P
	for _, term := range terms {
		d, ok := term.Weight.(dist.Geometric)
		if !ok || d.P != chance {
			return nil
		}
		successes += term.Count
	}
	return geometric{successes, long(chance)}
}

// integrals serves n = 0 only. For r successes, E[X; X ≤ t] is r/p times the chance of r + 1 successes in t + 1 trials.
func (d geometric) integrals(_ int, x *big.Rat) (integral, next *big.Float) {
	if x.Sign() < 0 {
		return whole(0), whole(0)
	}
	trials := floor(x)
	below := d.atLeast(d.successes, trials)
	moment := mul(quo(whole(d.successes), d.p), d.atLeast(d.successes+1, trials+1))
	return below, sub(mul(fromRat(x), below), moment)
}

// atLeast returns the chance of so many successes or more in the trials.
func (d geometric) atLeast(successes, trials int) *big.Float {
	if trials < successes {
		return whole(0)
	}
	q := sub(whole(1), d.p)
	chance := whole(1)
	mass := exp(mul(whole(trials), log(q)))
	for k := range successes {
		chance = sub(chance, mass)
		mass = quo(mul(mass, mul(d.p, whole(trials-k))), mul(q, whole(k+1)))
	}
	return chance
}
