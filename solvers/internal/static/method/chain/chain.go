// Package chain maximises V − Cost·E[(S − w)⁺] over single normal items whose correlation is a chain:
// that of two items is the product of the correlations of the neighbours between them.
//
// On an interval of the deviation σ, a tangent to the expected excess and a chord of σ = √variance put a plane in
// the value, the mean and the variance above the objective. Along a chain, a dynamic program finds the plane's exact
// maximum over all sets of items. The search narrows the intervals, and then lists the few loads that their planes leave.
// docs/theory/bounds.md has the argument.
package chain

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// These steer the search and were set by experiment. No proof depends on them.
const (
	// stepsPerNode is how many lines or partial loads take about as long as a node of the tree.
	stepsPerNode = 1000
	// bisections find the best tangent.
	bisections = 24
	// An interval is split while the chord's error is this share of its lead over the target.
	chordShare = 0.05
)

// Item is a single item. Only its value may be negative.
type Item struct {
	Value, Mean, SD float64
	Link            float64 // the correlation with the next item
	Least, Most     int     // 0 or 1
}

// Problem has a positive Cost.
type Problem struct {
	Items          []Item
	Capacity, Cost float64
	Misfit         float64 // the most by which a true correlation differs from the chain's
}

// interval holds the loads whose deviation is from lo to hi.
type interval struct {
	lo, hi float64
	bound  float64
	score  float64 // the z of the tangent that gave the bound
	depth  float64 // how far below the bound the next listing goes; 0 before the first
}

type search struct {
	Problem
	turn    *engine.Turn
	stopped bool

	reach     []float64 // by place: the greatest carry
	inStep    float64   // the sum of the deviations
	allowance float64   // for the misfit and for rounding, in the variance
	rounding  float64   // in the objective

	functions [5]valueFunction
	counts    []int
	steps     int // since they were last spent
}

// run offers every load that could exceed the target.
func (s *search) run() {
	open := []interval{s.bounded(0, s.inStep)}
	for {
		target := s.turn.Target()
		open = slices.DeleteFunc(open, func(v interval) bool { return v.bound <= target })
		if len(open) == 0 {
			s.turn.Prove(math.Inf(-1))
			s.spend()
			return
		}
		slices.SortStableFunc(open, func(a, b interval) int { return cmp.Compare(b.bound, a.bound) })
		top := &open[0]
		s.turn.Prove(top.bound)
		if !s.spend() {
			return
		}
		if top.depth == 0 && s.chordError(top) > chordShare*(top.bound-target)+s.rounding {
			middle := (top.lo + top.hi) / 2
			upper := s.bounded(middle, top.hi)
			*top = s.bounded(top.lo, middle)
			open = append(open, upper)
		} else {
			s.lower(top)
		}
	}
}

func newSearch(p Problem, t *engine.Turn) *search {
	const perItem = 1e-15 // the rounding that each step of the dynamic program may add, relative to its terms
	s := &search{Problem: p, turn: t, counts: make([]int, len(p.Items))}
	var all partial
	values := 0.0 // the sum of their sizes
	for i := range p.Items {
		s.reach = append(s.reach, all.carry)
		all = all.take(&p.Items[i])
		s.inStep += p.Items[i].SD
		values += math.Abs(p.Items[i].Value)
	}
	rounding := perItem * float64(len(p.Items)+2)
	s.allowance = (p.Misfit + rounding) * s.inStep * s.inStep
	s.inStep = math.Sqrt(all.variance + s.allowance)
	s.rounding = rounding*(values+p.Cost*(all.mean+p.Capacity)) + p.Cost*p.Capacity*numeric.FitSlack
	return s
}

// spend books the steps so far, and reports whether to go on.
func (s *search) spend() bool {
	s.stopped = s.stopped || !s.turn.Spend(float64(s.steps)/stepsPerNode)
	s.steps = 0
	return !s.stopped
}

// chordError returns the most that the chord of an interval adds to the objective.
func (s *search) chordError(v *interval) float64 {
	if v.hi == 0 {
		return 0
	}
	return s.Cost * numeric.NormalDensity(v.score) * (v.hi - v.lo) * (v.hi - v.lo) / (4 * (v.lo + v.hi))
}

// chord returns the line in the variance that is below σ on an interval.
func (s *search) chord(v *interval) (constant, slope float64) {
	if v.hi == 0 {
		return 0, 0
	}
	return (v.lo*v.hi - s.allowance) / (v.lo + v.hi), 1 / (v.lo + v.hi)
}

// look solves the plane of an interval that uses E[(S − w)⁺] ≥ Q(z)·(μ − w) + φ(z)·σ.
func (s *search) look(f *valueFunction, v *interval, z float64) {
	constant, slope := s.chord(v)
	perSD := s.Cost * numeric.NormalDensity(z)
	f.perMean = s.Cost * numeric.NormalTail(z)
	f.perVariance = perSD * slope
	f.constant = f.perMean*s.Capacity - perSD*constant + s.rounding
	s.steps += f.solve(s.Items, s.reach)
}

// bounded returns an interval with its lowest plane. The plane's maximum is convex in Q(z), so bisection finds that.
func (s *search) bounded(lo, hi float64) interval {
	const farthestScore = 8
	v := interval{lo: lo, hi: hi, bound: math.Inf(1)}
	constant, slope := s.chord(&v)
	f := &s.functions[0]
	low, high := float64(-farthestScore), float64(farthestScore)
	for i := 0; i < bisections && v.bound > s.turn.Target() && s.spend(); i++ {
		z := (low + high) / 2
		s.look(f, &v, z)
		if f.height() < v.bound {
			v.bound = f.height()
			v.score = z
		}
		load := f.highest(s.Items, s.counts)
		s.offer(&load)
		if load.mean+z*(constant+slope*load.variance) > s.Capacity {
			high = z
		} else {
			low = z
		}
	}
	return v
}

// offer offers the counts, which make up the load, unless they are clearly below the target.
func (s *search) offer(load *partial) {
	excess := max(load.mean-s.Capacity, 0)
	if sd := math.Sqrt(max(load.variance-s.allowance, 0)); sd > 0 {
		z := (s.Capacity - load.mean) / sd
		excess = sd * (numeric.NormalDensity(z) - z*numeric.NormalTail(z))
	}
	if load.gross-s.Cost*excess+s.rounding > s.turn.Target() {
		s.turn.Offer(s.counts)
	}
}
