// Package law prepares distributions for the solvers: it finds their atoms,
// puts them on grids, bounds their transforms and samples them quickly.
package law

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Validate checks the distribution in a field. Pointers to distributions are refused,
// since the solvers tell the families apart by type.
func Validate(field string, d dist.Dist) error {
	switch d.(type) {
	case nil:
		return check.Invalid(field, "is missing")
	case dist.Constant, dist.Exponential, dist.Gamma, dist.Normal, dist.HalfNormal, dist.LogNormal, dist.Uniform,
		dist.Poisson, dist.Binomial, dist.Geometric, dist.Discrete, dist.Empirical:
		return check.Within(0, field, d.Validate())
	}
	return check.Invalid(field, "must be a value of a type in package dist, not a %T", d)
}

// ValidateNonNegative also refuses a distribution that can be negative.
func ValidateNonNegative(field string, d dist.Dist) error {
	if err := Validate(field, d); err != nil {
		return err
	}
	if lo, _ := d.Support(); lo < 0 {
		return check.Refuse(solvers.ErrUnsupported, field, "a normal variable can be negative, which only static weights may be; use gamma or lognormal")
	}
	return nil
}

// Simplify returns the same law in its plainest form: a Constant if it is not random, an
// Exponential for a Gamma of shape 1, and for a list of values a Discrete whose values
// rise strictly and whose probabilities are positive and sum to 1.
// The rest of this package takes simplified distributions.
func Simplify(d dist.Dist) dist.Dist {
	if lo, hi := d.Support(); lo == hi {
		return dist.Constant(lo)
	}
	switch d := d.(type) {
	case dist.Gamma:
		if d.Shape == 1 {
			return dist.Exponential{Mean: d.Scale}
		}
	case dist.Empirical:
		return tabulate(d.Samples, slices.Repeat([]float64{1}, len(d.Samples)))
	case dist.Discrete:
		return tabulate(d.Values, d.Probs)
	}
	return d
}

func tabulate(values, weights []float64) (table dist.Discrete) {
	atoms, total := make([]Atom, len(values)), 0.0
	for i, x := range values {
		atoms[i] = Atom{x, weights[i]}
		total += weights[i]
	}
	for _, atom := range Merge(atoms) {
		table.Values, table.Probs = append(table.Values, atom.At), append(table.Probs, atom.Prob/total)
	}
	return table
}

// underflow is the probability below which tails lose their digits, and are left out.
const underflow = 1e-300

// Atom is a point of positive probability.
type Atom struct{ At, Prob float64 }

// Merge sorts atoms in place, joins those that differ only by rounding and drops the empty.
func Merge(atoms []Atom) []Atom {
	slices.SortFunc(atoms, func(a, b Atom) int { return cmp.Compare(a.At, b.At) })
	merged := atoms[:0]
	for _, atom := range atoms {
		if last := len(merged) - 1; last >= 0 && atom.At <= merged[last].At*(1+1e-14) {
			merged[last].Prob += atom.Prob
		} else if atom.Prob > 0 {
			merged = append(merged, atom)
		}
	}
	return merged
}

// IsAtomic reports whether d is made of atoms. Otherwise it has a density.
func IsAtomic(d dist.Dist) bool {
	switch d.(type) {
	case dist.Constant, dist.Discrete, dist.Poisson, dist.Binomial, dist.Geometric:
		return true
	}
	return false
}

// Step returns the largest step of a grid from zero that holds all the mass of the
// distributions, or false if there is none. It is 0 if all the mass is at zero.
func Step(ds ...dist.Dist) (step float64, ok bool) {
	var points []float64
	for _, d := range ds {
		switch d := d.(type) {
		case dist.Constant:
			points = append(points, float64(d))
		case dist.Discrete:
			points = append(points, d.Values...)
		default:
			if !IsAtomic(d) {
				return 0, false
			}
			points = append(points, 1)
		}
	}
	return numeric.CommonStep(points...)
}

// Atoms returns the atoms of an atomic d that fit in top, rising, or false if that means
// computing more than limit of them from a formula. Each probability is accurate to 1e-12 relative.
// Tails of less than 1e-300 are left out.
func Atoms(d dist.Dist, top float64, limit int) (atoms []Atom, ok bool) {
	switch d := d.(type) {
	case dist.Constant:
		return Atoms(dist.Discrete{Values: []float64{float64(d)}, Probs: []float64{1}}, top, limit)
	case dist.Discrete:
		for i, x := range d.Values {
			if numeric.Fits(x, top) {
				atoms = append(atoms, Atom{x, d.Probs[i]})
			}
		}
		return atoms, true
	}
	first, last := bulk(d)
	last = min(last, numeric.Steps(top, 1))
	if last-first >= float64(limit) {
		return nil, false
	}
	for x := first; x <= last; x++ {
		if prob := massAt(d, x); prob > 0 {
			atoms = append(atoms, Atom{x, prob})
		}
	}
	return atoms, true
}

// bulk returns the whole numbers outside which a Poisson, binomial or geometric d has at most
// underflow on each side.
func bulk(d dist.Dist) (first, last float64) {
	lo, hi := d.Support()
	m := d.Moments()
	down := margin(m, func(by float64) bool { return d.Below(m.Mean-by).Prob > underflow })
	up := margin(m, func(by float64) bool { return d.Above(m.Mean+by).Prob > underflow })
	return max(lo, math.Floor(m.Mean-down)), min(hi, math.Ceil(m.Mean+up))
}

// massAt returns the probability of a whole number in the support of a Poisson, binomial or
// geometric d. A difference of two tails would lose as many digits as the standard deviation has.
func massAt(d dist.Dist, x float64) float64 {
	switch d := d.(type) {
	case dist.Poisson:
		return numeric.PoissonMass(x, d.Mean)
	case dist.Binomial:
		return numeric.BinomialMass(x, float64(d.Trials), d.P)
	case dist.Geometric:
		return d.P * d.Above(x-1).Prob
	}
	panic("law: no formula for the atoms of this distribution")
}

// Reach returns a point above which d has at most the given probability.
func Reach(d dist.Dist, prob float64) float64 {
	if _, hi := d.Support(); !math.IsInf(hi, 1) {
		return hi
	}
	m := d.Moments()
	return m.Mean + margin(m, func(by float64) bool { return d.Above(m.Mean+by).Prob > prob })
}

// margin widens a distance from the mean, starting at one standard deviation, until it is no longer too short.
func margin(m dist.Moments, tooShort func(float64) bool) float64 {
	const growth = 1.25
	distance := max(math.Sqrt(m.Variance), underflow) // a variance that has underflowed could not grow
	for tooShort(distance) {
		distance *= growth
	}
	return distance
}

// Beyond returns the part of d that does not fit in top.
func Beyond(d dist.Dist, top float64) dist.Part {
	if IsAtomic(d) {
		top += numeric.Slack(top)
	}
	return d.Above(top)
}

// Inside returns the part of d that fits in top.
func Inside(d dist.Dist, top float64) dist.Part {
	if IsAtomic(d) {
		top += numeric.Slack(top)
	}
	return d.Below(top)
}

// LogEnvelope returns a bound on ln|E exp(−(a + iu)X)| for every u ≥ t ≥ 0. For most densities that
// is the modulus at t itself, which falls as t grows (docs/bounds.md has the proofs).
func LogEnvelope(d dist.Dist, a, t float64) float64 {
	if IsAtomic(d) {
		return real(d.LogLaplace(complex(a, 0)))
	}
	u, isUniform := d.(dist.Uniform)
	if !isUniform || t == 0 {
		return real(d.LogLaplace(complex(a, t)))
	}
	// |1 − exp(−x − iy)|² = (1 − e⁻ˣ)² + 4e⁻ˣ·sin²(y/2), and 4sin²(y/2) ≤ y²/(1 + y²/12).
	x, y := a*(u.Max-u.Min), t*(u.Max-u.Min)
	fall := math.Expm1(-x)
	return math.Log((fall*fall+(1+fall)*y*y/(1+y*y/12))/(x*x+y*y))/2 - a*u.Min
}
