package copula

import (
	"context"
	"sort"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Total is the distribution of a load's total weight. It is not safe for concurrent use.
type Total struct {
	evaluator       *Evaluator
	terms           []load.Term
	least, greatest float64
	origin          float64 // the sum of the floors
	grid            *grid
	masses          []float64 // of the rounded total
	// By point: proven limits on the probability that the rounded total is above it.
	aboveLo, aboveHi []float64
}

// Total mixes the rounded totals at the nodes of the factor. It fails only if ctx ends.
func (m *Model) Total(ctx context.Context, terms []load.Term) (*Total, error) {
	const cells, mostNodes, lastScore = 1 << 13, 512, 5.0
	e := NewEvaluator(m)
	random, constant := m.split(terms)
	t := &Total{evaluator: e, terms: terms, least: constant, greatest: constant, origin: constant}
	var spans []float64
	length, cutOff := 0.0, 0.0
	for _, w := range random {
		_, end := w.quantile(lastScore)
		spans = append(spans, end-w.floor)
		length += end - w.floor
		cutOff += w.Above(end).Prob
		t.least, t.greatest, t.origin = t.least+w.least, t.greatest+w.greatest, t.origin+w.floor
	}
	unit := latticeUnit(random)
	if length == 0 {
		length = 1
	}
	step := stepNear(length/cells, unit)
	if step < unit && e.newGrid(random, spans, unit, unit).rounded == 0 {
		step = unit
	}
	t.grid = e.newGrid(random, spans, step, unit)
	size := t.grid.cells + 1
	t.masses = make([]float64, size)
	lower, upper := make([]float64, size), make([]float64, size)
	for _, node := range m.nodes(len(random), mostNodes) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		law := e.sum(t.grid.scores, node.Factor)
		for j, mass := range law.masses {
			t.masses[law.first+j] += node.Weight() * max(mass, 0)
			lower[law.first+j] += node.Lower * mass
			upper[law.first+j] += node.Upper * mass
		}
	}
	t.aboveLo, t.aboveHi = above(lower, -allowance), above(upper, allowance+cutOff)
	return t, nil
}

// above returns, by point, the mass above it plus a margin.
func above(masses []float64, margin float64) []float64 {
	tails := make([]float64, len(masses))
	for j := len(masses) - 1; j >= 0; j-- {
		tails[j] = margin
		margin += masses[j]
	}
	return tails
}

// Moments returns the mean, and the variance, whose covariances are estimated by quadrature.
func (t *Total) Moments() (mean, variance float64) {
	p := t.evaluator.Profile()
	earlier := make([]float64, len(p.Nodes)) // how far the factor moves the earlier weights' mean
	for _, term := range t.terms {
		own := t.evaluator.weights[term.Type].Moments()
		mean, variance = mean+own.Mean, variance+own.Variance
		moved := make([]float64, len(p.Nodes))
		kernel.Offset(moved, p.Mean[term.Type], -own.Mean)
		for k, node := range p.Nodes {
			variance += 2 * node.Weight() * moved[k] * earlier[k]
		}
		kernel.Axpy(earlier, 1, moved)
	}
	return mean, max(variance, 0)
}

// Quantile returns a proven range for the least x with P(S ≤ x) ≥ level.
func (t *Total) Quantile(_ context.Context, level float64) load.Range {
	switch {
	case level <= 0 || t.least == t.greatest:
		return load.Exactly(t.least)
	case level >= 1:
		return load.Exactly(t.greatest)
	}
	if t.evaluator.rho == 1 {
		random, constant := t.evaluator.split(t.terms)
		// At the edge of an atom, rounding could pick either side, so the range holds both.
		const scoreRounding = 1e-11
		score := -numeric.NormalTailInverse(level)
		lo := constant + comonotoneTotal(random, score-scoreRounding)
		hi := constant + comonotoneTotal(random, score+scoreRounding)
		return load.Range{Lo: lo, Hi: hi, Guess: load.Estimate(lo)}
	}
	// point returns the first point with at most 1 − level above it, lowered by some steps.
	point := func(above []float64, steps float64) float64 {
		j := sort.Search(len(above), func(j int) bool { return above[j] <= 1-level })
		if j == len(above) {
			return t.greatest
		}
		return min(max(t.origin+(float64(j)-steps)*t.grid.step, t.least), t.greatest)
	}
	shift := float64(t.grid.rounded)
	lo, hi := point(t.aboveLo, shift), point(t.aboveHi, 0)
	if level <= 2*allowance { // a normal weight may be below its floor
		lo = t.least
	}
	guess := point(above(t.masses, 0), shift/2)
	return load.Range{Lo: lo, Hi: hi, Guess: load.Estimate(min(max(guess, lo), hi))}
}

// Excess returns a proven range for E[(S − capacity)⁺].
func (t *Total) Excess(capacity float64) load.Range {
	enough := func(t *load.Tails) bool { return t.Excess.Within(0.01) }
	return t.evaluator.Tails(context.Background(), t.terms, capacity, load.Careful, enough).Excess
}

// Curve returns the probabilities of the points first + j·step, to which the total was rounded.
// It is exact if no weight was moved, though the probabilities still come from quadrature.
func (t *Total) Curve() (first, step float64, probabilities []float64, exact bool) {
	law := gridLaw{masses: t.masses}.trimmed()
	first = t.origin + (float64(law.first)-float64(t.grid.rounded)/2)*t.grid.step
	return first, t.grid.step, law.masses, t.grid.rounded == 0
}
