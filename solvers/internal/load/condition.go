package load

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/law"
)

// byConditioning evaluates the other weights once for each total of the weights that have few atoms, if
// there are at most limit totals. The atoms then need no grid, which can be as fine as the others allow.
func (e *Evaluator) byConditioning(limit int, effort Effort) {
	const precision = 1e-7
	totals := []law.Atom{{At: 0, Prob: 1}}
	var others []Term
	for _, t := range e.terms {
		k := &e.kinds[t.Type]
		if !k.atomic || k.atoms > float64(limit) {
			others = append(others, t)
			continue
		}
		atoms, _ := law.Atoms(k.d, k.hi, limit+1)
		for range t.Count {
			totals = addAtoms(totals, atoms)
			if len(totals) > limit {
				return
			}
		}
	}
	if len(totals) == 1 || len(others) == 0 {
		return
	}

	outer := e.evaluation
	outer.terms = slices.Clone(e.terms)
	var sum Tails
	for _, total := range totals {
		enough := func(t *Tails) bool {
			return t.Over.Within(precision) || total.Prob*t.Over.Width() <= precision*outer.best.Over.Lo/float64(len(totals))
		}
		e.begin(outer.ctx, others, outer.shift+total.At)
		e.work = outer.work
		given := e.climb(effort, enough)
		outer.work = e.work
		sum.Fit = sum.Fit.Plus(given.Fit.Times(total.Prob))
		sum.Over = sum.Over.Plus(given.Over.Times(total.Prob))
		sum.Excess = sum.Excess.Plus(given.Excess.Times(total.Prob))
	}
	e.evaluation = outer
	e.learn(sum)
}

// addAtoms returns the atoms of the sum of two independent weights.
func addAtoms(first, second []law.Atom) []law.Atom {
	sum := make([]law.Atom, 0, len(first)*len(second))
	for _, a := range first {
		for _, b := range second {
			sum = append(sum, law.Atom{At: a.At + b.At, Prob: a.Prob * b.Prob})
		}
	}
	return law.Merge(sum)
}
