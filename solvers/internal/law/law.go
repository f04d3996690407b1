// Package law prepares distributions for the solvers: it finds their atoms,
// puts them on grids and samples them quickly.
package law

import (
	"math"
	"sort"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/atom"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Validate checks the distribution in a field.
func Validate(field string, d dist.Dist) error {
	if _, valid := d.(*shared); valid {
		return nil
	}
	return check.Within(0, field, dist.Validate(d))
}

// ValidateNonNegative also refuses a distribution that can be negative.
func ValidateNonNegative(field string, d dist.Dist) error {
	if err := Validate(field, d); err != nil {
		return err
	}
	if lo, _ := d.Support(); lo < 0 {
		return check.Refuse(solvers.ErrUnsupported, field, "a normal variable can be negative, which only the weights of static and sequential models may be; use gamma or lognormal")
	}
	return nil
}

// Simplify returns the simplest form of d. The rest of this package takes simplified distributions.
func Simplify(d dist.Dist) dist.Dist { return d.Simplest() }

// underflow is the probability below which tails lose their digits, and are left out.
const underflow = 1e-300

// Atom is a point of positive probability.
type Atom = atom.Atom

// Merge sorts atoms in place, joins those that differ only by rounding and drops the empty.
func Merge(atoms []Atom) []Atom { return atom.Merge(atoms) }

// IsAtomic reports whether d is made of atoms. Otherwise it has a density.
func IsAtomic(d dist.Dist) bool { return d.Form() != dist.Density }

// Table returns the atoms of a d that is random and lists its values, or false for any other d.
func Table(d dist.Dist) (dist.Atoms, bool) {
	if d.Form() != dist.Listed {
		return dist.Atoms{}, false
	}
	_, constant := dist.AsConstant(d)
	return d.Atoms(), !constant
}

// Step returns the largest step of a grid from zero that holds all the mass of the
// distributions, or false if there is none. It is 0 if all the mass is at zero.
func Step(ds ...dist.Dist) (step float64, ok bool) {
	var distinct []dist.Dist
	for i, first := range FirstUsers(ds) {
		if first == i {
			distinct = append(distinct, ds[i])
		}
	}
	if len(distinct) != 1 {
		return commonStep(distinct)
	}
	type key struct{}
	type lattice struct {
		step float64
		ok   bool
	}
	own := Once(distinct[0], key{}, 0, func() (l lattice) {
		l.step, l.ok = commonStep(distinct)
		return l
	})
	return own.step, own.ok
}

func commonStep(ds []dist.Dist) (step float64, ok bool) {
	var points []float64
	for _, d := range ds {
		switch d.Form() {
		case dist.Listed:
			points = append(points, d.Atoms().Values...)
		case dist.Lattice:
			points = append(points, 1)
			if offset := d.Atoms().Offset; offset != math.Floor(offset) {
				least, _ := d.Support()
				points = append(points, least)
			}
		default:
			return 0, false
		}
	}
	return numeric.CommonStep(points...)
}

// Atoms returns the atoms of an atomic d that fit in top, rising, or false if that means
// computing more than limit of them from a formula. Each probability is accurate to 1e-12 relative.
// Tails of less than 1e-300 are left out.
func Atoms(d dist.Dist, top float64, limit int) (atoms []Atom, ok bool) {
	declared := d.Atoms()
	if d.Form() == dist.Listed {
		for i, x := range declared.Values {
			if numeric.Fits(x, top) {
				atoms = append(atoms, Atom{At: x, Prob: declared.Probs[i]})
			}
		}
		return atoms, true
	}
	first, last := bulk(d, declared.Offset)
	last = min(last, lastThatFits(top, declared.Offset))
	if last-first >= float64(limit) {
		return nil, false
	}
	for k := first; k <= last; k++ {
		if prob := declared.Mass(k); prob > 0 {
			atoms = append(atoms, Atom{At: k + declared.Offset, Prob: prob})
		}
	}
	return atoms, true
}

// SharedAtoms is Atoms for a caller that does not change them. Items that share d get one slice.
func SharedAtoms(d dist.Dist, top float64, limit int) (atoms []Atom, ok bool) {
	s, isShared := d.(*shared)
	if !isShared {
		return Atoms(d, top, limit)
	}
	n := sort.Search(len(s.atoms), func(i int) bool { return !numeric.Fits(s.atoms[i].At, top) })
	return s.atoms[:n:n], true
}

// lastThatFits returns the greatest whole number k for which k + offset fits in top.
func lastThatFits(top, offset float64) float64 {
	k := math.Round(top + numeric.Slack(top) - offset)
	if !numeric.Fits(k+offset, top) {
		k--
	}
	return k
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
