// Package load computes how a sum S of independent weights compares with a capacity w:
// P(S ≤ w), P(S > w) and E[(S − w)⁺].
//
// Every result is a proven range, with a stated allowance for floating-point rounding. An Evaluator
// tries its methods from the cheapest up and stops as soon as the caller is content, so a search
// pays for accuracy only where it matters. docs/theory/bounds.md gives the arguments.
package load

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Term is a number of copies of one type.
type Term struct{ Type, Count int }

// CacheCells is the usual number of float64 values past which an Evaluator forgets its tables: 128 MiB.
const CacheCells = 1 << 24

// Evaluator computes tails for many count vectors of one problem. It is not safe for concurrent use.
type Evaluator struct {
	CacheCells int // may be lowered; no result depends on it

	kinds       []kind    // each weight less its shift
	shifts      []float64 // by type
	first       []int     // by type: the first type that shares its weight, and whose tables it uses
	capacity    float64
	exponential bool

	product []complex128
	sums    map[Term]*kind // several copies as one weight, where that has a closed form
	grids   map[gridKey]masses
	rings   map[int]*ring
	cached  int

	evaluation
}

// evaluation is the state of one call of Tails.
type evaluation struct {
	ctx      context.Context
	terms    []Term  // the random part of the sum
	shift    float64 // the constant part
	mean     float64
	variance float64
	lo, hi   float64 // the least and greatest total
	copies   float64
	atomic   bool // no term has a density
	signed   bool // some term is normal
	gaussian bool // every term is normal
	best     Tails

	parted    *split
	work      float64 // operations so far
	finest    int     // the most nodes of a direct convolution so far
	finestFFT int     // the same by FFT
}

// New returns an evaluator for simplified weights against a constant capacity, or an exponential one of that mean.
func New(weights []dist.Dist, capacity float64, exponential bool) *Evaluator {
	e := &Evaluator{CacheCells: CacheCells, kinds: make([]kind, len(weights)), capacity: capacity, exponential: exponential}
	e.shifts = make([]float64, len(weights))
	e.first = law.FirstUsers(weights)
	for i, weight := range weights {
		d, shift := dist.SplitShift(weight)
		e.kinds[i] = newKind(d)
		e.kinds[e.first[i]].shared = e.first[i] != i
		e.shifts[i] = shift
		if exponential {
			e.kinds[i].decay = -real(d.LogLaplace(complex(1/capacity, 0)))
		}
	}
	return e
}

// Tails returns ranges for the sum of the terms, as narrow as it takes to satisfy enough, or as the
// effort allows. Once ctx is done, it stops within some milliseconds.
func (e *Evaluator) Tails(ctx context.Context, terms []Term, effort Effort, enough func(*Tails) bool) Tails {
	shift := 0.0
	for _, t := range terms {
		shift += float64(t.Count) * e.shifts[t.Type]
	}
	e.begin(ctx, terms, shift)
	return e.climb(effort, enough)
}

// climb tries the methods in turn on the sum that begin has set up.
func (e *Evaluator) climb(effort Effort, enough func(*Tails) bool) Tails {
	w := e.capacity
	switch {
	case e.hi == 0 || !e.exponential && numeric.Fits(e.hi, w):
		return Tails{Fit: Exactly(1), Certain: true}
	case e.exponential:
		return e.againstExponential()
	case !numeric.Fits(e.lo, w) || !e.atomic && numeric.Fits(w, e.lo):
		return Tails{Over: Exactly(1), Excess: e.surplus().clamp(math.Inf(1))}
	case e.gaussian:
		return normalTails(e.mean, e.variance, w)
	}
	if e.cached > e.CacheCells {
		e.forget()
	}
	e.best = e.fromMoments()
	for _, rung := range e.ladder() {
		if rung.effort > effort || e.best.Over.Width() == 0 || enough(&e.best) || e.stopped(0) {
			break
		}
		rung.try(e)
	}
	return e.best
}

// begin adds up the terms and a constant.
func (e *Evaluator) begin(ctx context.Context, terms []Term, constant float64) {
	e.evaluation = evaluation{
		ctx: ctx, terms: e.terms[:0], atomic: true, gaussian: true,
		shift: constant, mean: constant, lo: constant, hi: constant,
	}
	for _, t := range terms {
		if t.Count == 0 {
			continue
		}
		k, count := &e.kinds[t.Type], float64(t.Count)
		e.mean += count * k.Mean
		e.variance += count * k.Variance
		e.lo += count * k.lo
		e.hi += count * k.hi
		if k.lo == k.hi {
			e.shift += count * k.Mean
			continue
		}
		e.addTerm(t)
		e.copies += count
		e.atomic = e.atomic && k.atomic
		e.signed = e.signed || k.normal
		e.gaussian = e.gaussian && k.normal
	}
}

// addTerm adds a random term. Types that share a weight become copies of one type.
func (e *Evaluator) addTerm(t Term) {
	t.Type = e.first[t.Type]
	if e.kinds[t.Type].shared {
		for i := range e.terms {
			if e.terms[i].Type == t.Type {
				e.terms[i].Count += t.Count
				return
			}
		}
	}
	e.terms = append(e.terms, t)
}

// stopped counts the operations about to be done, and reports whether to give up instead. A short
// evaluation always finishes, so that a solver whose time is up can still rate its first vectors.
func (e *Evaluator) stopped(operations float64) bool {
	const alwaysAllowed = 3e6
	e.work += operations
	return e.work > alwaysAllowed && e.ctx.Err() != nil
}

// surplus returns E[S] − w.
func (e *Evaluator) surplus() Range {
	if e.variance == 0 {
		return Exactly(e.mean - e.capacity)
	}
	return difference(e.mean, e.capacity)
}

func (e *Evaluator) learn(t Tails) { e.best = e.best.Meet(t) }

// learnBelow takes P(S ≤ w) and E[(w − S)⁺].
func (e *Evaluator) learnBelow(fit, shortfall Range) {
	e.learn(Tails{Fit: outward(fit), Over: outward(fit.complement()), Excess: shortfall.Plus(e.surplus())})
}

// learnAbove takes P(S > w) and E[(S − w)⁺].
func (e *Evaluator) learnAbove(over, excess Range) {
	e.learn(Tails{Fit: outward(over.complement()), Over: outward(over), Excess: excess})
}

// outward allows for the rounding in 1 − p, which would otherwise make a probability near 1 look exact.
func outward(r Range) Range {
	const lastBit = 0x1p-52
	r.Lo -= lastBit * r.Lo
	return r
}

func (e *Evaluator) forget() {
	for i := range e.kinds {
		e.kinds[i].spectrum = spectrum{}
	}
	e.sums = nil
	e.grids = nil
	e.rings = nil
	e.cached = 0
}
