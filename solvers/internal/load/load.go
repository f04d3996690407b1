// Package load computes how a sum S of independent weights compares with a capacity w:
// P(S ≤ w), P(S > w) and E[(S − w)⁺].
//
// Every result is a range. An Evaluator tries its methods from the cheapest up and stops
// as soon as the caller is content, so a search pays for accuracy only where it matters.
package load

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// Range is a best estimate, and limits between which the truth lies.
type Range struct{ Value, Lo, Hi float64 }

// Exactly returns the range that holds only x.
func Exactly(x float64) Range { return Range{x, x, x} }

// Width returns Hi − Lo.
func (r Range) Width() float64 { return r.Hi - r.Lo }

// Reach returns how far the truth can be from Value.
func (r Range) Reach() float64 { return max(r.Hi-r.Value, r.Value-r.Lo) }

// Within reports whether the width is at most the given fraction of the value.
func (r Range) Within(relative float64) bool { return r.Width() <= relative*math.Abs(r.Value) }

func (r Range) complement() Range { return Range{1 - r.Value, 1 - r.Hi, 1 - r.Lo} }

// improve takes the other range, clamped to [0, ceiling], if it is narrower.
func (r *Range) improve(other Range, ceiling float64) {
	if other.Width() <= r.Width() {
		clamp := func(x float64) float64 { return min(max(x, 0), ceiling) }
		*r = Range{clamp(other.Value), clamp(other.Lo), clamp(other.Hi)}
	}
}

// Tails are the three quantities. Fit and Over are both kept, since either may be tiny.
type Tails struct {
	Fit, Over, Excess Range
	Certain           bool // every possible total fits; Over can also be zero by underflow
}

func exact(fit, over, excess float64) Tails {
	return Tails{Fit: Exactly(min(fit, 1)), Over: Exactly(min(over, 1)), Excess: Exactly(max(excess, 0))}
}

// Effort limits the methods that an evaluation may use.
type Effort int

const (
	Quick    Effort = iota // methods that take up to some milliseconds
	Careful                // and those that take up to a tenth of a second
	Thorough               // and those that take up to some seconds
)

// Term is a number of copies of one type.
type Term struct{ Type, Count int }

// cacheCells is the number of float64 values past which an Evaluator forgets its tables.
const cacheCells = 1 << 24

// kind is what is known about one type.
type kind struct {
	dist.Moments
	d        dist.Dist
	lo, hi   float64
	atomic   bool
	normal   bool
	step     float64 // of the lattice that holds its atoms; 0 if there is none
	atoms    float64 // about how many atoms matter
	decay    float64 // −ln E[exp(−W/m)] for an exponential capacity of mean m
	spectrum spectrum
}

// Evaluator computes tails for many count vectors of one problem. It is not safe for concurrent use.
type Evaluator struct {
	kinds       []kind
	capacity    float64
	exponential bool

	product []complex128
	grids   map[gridKey]masses
	rings   map[int]*ring
	cached  int

	// The evaluation under way.
	ctx      context.Context
	terms    []Term // the random part of the sum
	shift    float64
	mean     float64
	variance float64
	copies   float64
	atomic   bool // no term has a density
	signed   bool // some term is normal
	best     Tails
}

// New returns an evaluator for simplified weights against a constant capacity, or an exponential one of that mean.
func New(weights []dist.Dist, capacity float64, exponential bool) *Evaluator {
	e := &Evaluator{kinds: make([]kind, len(weights)), capacity: capacity, exponential: exponential}
	for i, d := range weights {
		k := &e.kinds[i]
		k.d, k.Moments, k.atomic = d, d.Moments(), law.IsAtomic(d)
		k.lo, k.hi = d.Support()
		_, k.normal = d.(dist.Normal)
		if k.atomic {
			k.step, _ = law.Step(d)
			k.atoms = min(k.hi+1, k.Mean+40*math.Sqrt(k.Variance)+150)
			if table, ok := d.(dist.Discrete); ok {
				k.atoms = float64(len(table.Values))
			}
		}
		if exponential {
			k.decay = -real(d.LogLaplace(complex(1/capacity, 0)))
		}
	}
	return e
}

// Tails returns ranges for the sum of the terms, as narrow as it takes to satisfy enough, or as the
// effort allows. Once ctx is done, only quick methods run.
func (e *Evaluator) Tails(ctx context.Context, terms []Term, effort Effort, enough func(*Tails) bool) Tails {
	e.ctx, e.terms, e.shift, e.mean, e.variance, e.copies = ctx, e.terms[:0], 0, 0, 0, 0
	var lo, hi float64
	normal := true
	e.atomic, e.signed = true, false
	for _, t := range terms {
		k, count := &e.kinds[t.Type], float64(t.Count)
		if t.Count == 0 {
			continue
		}
		e.mean, e.variance = e.mean+count*k.Mean, e.variance+count*k.Variance
		lo, hi = lo+count*k.lo, hi+count*k.hi
		if k.lo == k.hi {
			e.shift += count * k.Mean
			continue
		}
		e.terms, e.copies = append(e.terms, t), e.copies+count
		e.atomic, e.signed, normal = e.atomic && k.atomic, e.signed || k.normal, normal && k.normal
	}
	w := e.capacity
	switch {
	case hi == 0 || !e.exponential && numeric.Fits(hi, w):
		return Tails{Fit: Exactly(1), Certain: true}
	case e.exponential:
		return e.againstExponential()
	case !numeric.Fits(lo, w) || !e.atomic && lo >= w:
		return exact(0, 1, e.mean-w)
	case normal:
		return normalTails(e.mean, math.Sqrt(e.variance), w)
	}
	if e.cached > cacheCells {
		e.forget()
	}
	e.best = e.fromMoments()
	ladder := densityLadder
	if e.atomic {
		ladder = atomLadder
	}
	for _, rung := range ladder {
		if enough(&e.best) || rung.effort > effort || rung.effort > Quick && ctx.Err() != nil {
			break
		}
		rung.try(e)
	}
	return e.best
}

// rung is one method at one size. It narrows e.best, or does nothing if it does not apply.
type rung struct {
	effort Effort
	try    func(*Evaluator)
}

var densityLadder = []rung{
	{Quick, (*Evaluator).inClosedForm},
	{Quick, (*Evaluator).byTailBounds},
	{Quick, func(e *Evaluator) { e.byInversion(1 << 10) }},
	{Quick, func(e *Evaluator) { e.onLattice(3e7) }},
	{Quick, func(e *Evaluator) { e.byAtoms(1 << 12) }},
	{Quick, func(e *Evaluator) { e.byConvolution(1 << 8) }},
	{Quick, func(e *Evaluator) { e.byInversion(1 << 13) }},
	{Quick, func(e *Evaluator) { e.byConvolution(1 << 10) }},
	{Quick, func(e *Evaluator) { e.byConvolution(1 << 12) }},
	{Careful, func(e *Evaluator) { e.byConvolution(1 << 14) }},
	{Thorough, func(e *Evaluator) { e.byInversion(1 << 16) }},
	{Thorough, func(e *Evaluator) { e.byAtoms(1 << 20) }},
	{Thorough, func(e *Evaluator) { e.byConvolution(1 << 16) }},
	{Thorough, func(e *Evaluator) { e.byBracket(1 << 20) }},
}

var atomLadder = []rung{
	{Quick, func(e *Evaluator) { e.onLattice(5e5) }},
	{Quick, (*Evaluator).byTailBounds},
	{Quick, func(e *Evaluator) { e.byAtoms(1 << 8) }},
	{Quick, func(e *Evaluator) { e.byBracket(1 << 11) }},
	{Quick, func(e *Evaluator) { e.onLattice(3e7) }},
	{Quick, func(e *Evaluator) { e.byAtoms(1 << 13) }},
	{Careful, func(e *Evaluator) { e.byBracket(1 << 15) }},
	{Careful, func(e *Evaluator) { e.onLattice(5e8) }},
	{Careful, func(e *Evaluator) { e.byAtoms(1 << 17) }},
	{Thorough, func(e *Evaluator) { e.onLattice(1e10) }},
	{Thorough, func(e *Evaluator) { e.byAtoms(1 << 20) }},
	{Thorough, func(e *Evaluator) { e.byBracket(1 << 20) }},
}

func (e *Evaluator) learn(t Tails) {
	e.best.Fit.improve(t.Fit, 1)
	e.best.Over.improve(t.Over, 1)
	e.best.Excess.improve(t.Excess, math.Inf(1))
}

// learnBelow takes P(S ≤ w) and E[(w − S)⁺].
func (e *Evaluator) learnBelow(fit, shortfall Range) {
	surplus := e.mean - e.capacity
	e.learn(Tails{Fit: fit, Over: fit.complement(), Excess: Range{shortfall.Value + surplus, shortfall.Lo + surplus, shortfall.Hi + surplus}})
}

func (e *Evaluator) forget() {
	for i := range e.kinds {
		e.kinds[i].spectrum = spectrum{}
	}
	e.grids, e.rings, e.cached = nil, nil, 0
}
