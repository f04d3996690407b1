package copula

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/fft"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// grid rounds each weight of a load up to its floor plus a multiple of a step.
type grid struct {
	step    float64
	scores  [][]float64 // by weight: the score of each point
	rounded int         // the weights that rounding moves, each by at most a step
	cells   int         // the points of all the weights
}

// stepNear returns a step of at least the given size that is the unit, if any, times a power of 2.
func stepNear(size, unit float64) float64 {
	if unit == 0 {
		unit = 1
	}
	return unit * math.Exp2(math.Ceil(math.Log2(size/unit)))
}

// newGrid cuts each weight off at its span above its floor. The unit is that of latticeUnit.
func (e *Evaluator) newGrid(weights []*marginal, spans []float64, step, unit float64) *grid {
	g := &grid{step: step}
	for i, w := range weights {
		e.extend(g, w, spans[i], unit)
	}
	return g
}

// extend adds a weight to a grid.
func (e *Evaluator) extend(g *grid, w *marginal, span, unit float64) {
	key := scoresKey{weight: w, step: g.step, points: int(math.Ceil(span/g.step-1e-9)) + 1}
	if w.Form() != dist.Density && g.step <= unit {
		key.offset = 0.5 // the atoms are on the points, so look between them
	} else {
		g.rounded++
	}
	g.scores = append(g.scores, e.scoresOf(key))
	g.cells += key.points
}

type scoresKey struct {
	weight       *marginal
	step, offset float64
	points       int
}

// scoresOf returns the scores of a weight's points, which many loads share.
func (e *Evaluator) scoresOf(key scoresKey) []float64 {
	const mostKept = 1 << 22
	if scores, ok := e.scores[key]; ok {
		return scores
	}
	if e.keptScores += key.points; e.keptScores > mostKept {
		clear(e.scores)
		e.keptScores = key.points
	}
	scores := make([]float64, key.points)
	for j := range scores {
		scores[j] = key.weight.score(key.weight.floor + (float64(j)+key.offset)*key.step)
	}
	e.scores[key] = scores
	return scores
}

// gridLaw is a distribution on the whole numbers from first on.
type gridLaw struct {
	first  int
	masses []float64
}

// trimmed drops a negligible probability from each end.
func (l gridLaw) trimmed() gridLaw {
	const negligible = 1e-13
	for lost := l.masses[0]; lost < negligible && len(l.masses) > 1; lost += l.masses[0] {
		l.first, l.masses = l.first+1, l.masses[1:]
	}
	last := len(l.masses) - 1
	for lost := l.masses[last]; lost < negligible && last > 0; lost += l.masses[last] {
		last--
	}
	return gridLaw{l.first, l.masses[:last+1]}
}

// sum returns the law, given the factor, of the steps in some rounded weights.
func (e *Evaluator) sum(scores [][]float64, factor float64) gridLaw {
	const mostDirect = 192 // up to this length of the shorter law, transforms do not pay
	switch len(scores) {
	case 0:
		return gridLaw{masses: []float64{1}}
	case 1:
		return gridLaw{masses: e.masses(scores[0], factor)}.trimmed()
	}
	a, b := e.sum(scores[:len(scores)/2], factor), e.sum(scores[len(scores)/2:], factor)
	if len(a.masses) > len(b.masses) {
		a, b = b, a
	}
	masses := make([]float64, len(a.masses)+len(b.masses)-1)
	if len(a.masses) <= mostDirect {
		for j, mass := range a.masses {
			kernel.Axpy(masses[j:j+len(b.masses)], mass, b.masses)
		}
	} else {
		length := fft.Length(len(masses))
		transform := e.transforms.Get(length)
		product := transform.Forward(nil, a.masses)
		kernel.Multiply(product, product, transform.Forward(nil, b.masses))
		kernel.Axpy(masses, 1/float64(length), transform.Inverse(product))
	}
	return gridLaw{a.first + b.first, masses}.trimmed()
}

// pair is the sum J of two independent laws, whose tails need no convolution.
type pair struct {
	gridLaw
	otherFirst int
	// By j: the probability that the other law is at or above its j-th point, and its mean
	// excess over that point.
	atLeast, excess []float64
}

func newPair(a, b gridLaw) pair {
	p := pair{a, b.first, append(slices.Clone(b.masses), 0), make([]float64, len(b.masses)+1)}
	for j := len(b.masses) - 1; j >= 0; j-- {
		p.atLeast[j] += p.atLeast[j+1]
		p.excess[j] = p.excess[j+1] + p.atLeast[j+1]
	}
	return p
}

// tails returns P(J > x) and E[(J − x)⁺].
func (p pair) tails(x float64) (over, excess float64) {
	next := math.Floor(x) + 1
	for i, mass := range p.masses {
		j := next - float64(p.first+p.otherFirst+i) // may be too far below 0 for an int
		if at := int(max(j, 0)); at < len(p.atLeast) {
			over += mass * p.atLeast[at]
			excess += mass * (p.excess[at] + (float64(at)-j)*p.atLeast[at])
		}
	}
	return over, excess + (next-x)*over
}
