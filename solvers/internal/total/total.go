// Package total computes the whole distribution of a sum S of independent weights, and its quantiles.
//
// The weights are convolved on their lattice if they have one, which is exact. Otherwise each weight and
// partial sum is rounded at random to a grid, keeping its mean. The errors form a martingale, so by the
// inequality of Azuma and Hoeffding their sum is above m with probability at most exp(−2m²/Σ step²).
// That brackets a quantile, and bisection with package load narrows the bracket.
package total

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// Tolerance is the width at which bisection stops, as a share of the standard deviation or, if that is less, of the quantile.
	Tolerance = 1e-4
	// levelSlack is how far a lattice's probabilities may fall short of a level and still reach it, so that ties survive rounding.
	levelSlack = 1e-9
	// massNoise allows for the rounding in the masses of a grid, for each copy.
	massNoise = 1e-14
	// sumNoise allows for the rounding in the places of the nodes, relative to the greatest.
	sumNoise = 1e-12
	// maxBisections is enough to narrow any bracket by fifteen digits.
	maxBisections = 50
)

// Term is one or more independent copies of a simplified weight.
type Term struct {
	Weight dist.Dist
	Count  int
}

// Sum is the distribution of a total.
type Sum struct {
	mean, variance  float64
	least, greatest float64

	grid      grid
	massError float64 // the probability that the grid lacks or misplaces

	weights []dist.Dist // with terms, for the evaluator
	terms   []load.Term
}

// New adds up the terms. It fails only if ctx ends.
func New(ctx context.Context, terms []Term) (*Sum, error) {
	s := &Sum{grid: grid{mass: []float64{1}}}
	var random []Term
	var constant, copies float64
	for i, t := range terms {
		s.include(t)
		s.terms = append(s.terms, load.Term{Type: i, Count: t.Count})
		value, isConstant := dist.AsConstant(t.Weight)
		if !isConstant {
			t.Weight, value = dist.SplitShift(t.Weight)
			random = append(random, t)
			copies += float64(t.Count)
		}
		constant += float64(t.Count) * value
	}
	if len(random) > 0 {
		b := newBuilder(random, copies)
		g, err := b.sum(ctx, random)
		if err != nil {
			return nil, err
		}
		s.grid = g
		// A weight's lower tail is raised to its first node. All other cuts show in the sum of the masses.
		s.massError = math.Abs(1-floats.Sum(g.mass)) + copies*(b.tail+massNoise)
	}
	s.grid.origin += constant
	return s, nil
}

func (s *Sum) include(t Term) {
	count := float64(t.Count)
	moments := t.Weight.Moments()
	least, greatest := t.Weight.Support()
	s.mean += count * moments.Mean
	s.variance += count * moments.Variance
	s.least += count * least
	s.greatest += count * greatest
	s.weights = append(s.weights, t.Weight)
}

// Moments returns the mean and the variance.
func (s *Sum) Moments() (mean, variance float64) { return s.mean, s.variance }

// Curve returns the probabilities of the points first + j·step, and whether the total takes no other values.
func (s *Sum) Curve() (first, step float64, probabilities []float64, exact bool) {
	return s.grid.origin, s.grid.step, s.grid.mass, s.grid.roundings == 0
}

// Excess returns a proven range for E[(S − capacity)⁺]. Rounding moves it by at most the mean size of the error.
// By Cauchy and Schwarz, outcomes of probability p that the grid lacks add at most σ√p + p·(mean − capacity)⁺.
func (s *Sum) Excess(capacity float64) load.Range {
	excess := 0.0
	for j, p := range s.grid.mass {
		excess += p * max(s.grid.node(j)-capacity, 0)
	}
	top := max(s.grid.node(len(s.grid.mass)), s.mean)
	cut := math.Sqrt(s.variance*s.massError) + s.massError*max(top-capacity, 0)
	reach := math.Sqrt(s.grid.roundings)/2 + cut + sumNoise*math.Abs(top)
	return load.Range{Lo: max(excess-reach, 0), Hi: excess + reach, Guess: load.Estimate(excess)}
}

// Quantile returns a proven range for the least x with P(S ≤ x) ≥ level. The levels 0 and 1 give the ends
// of the support, which may be infinite. Once ctx has ended the range is no longer narrowed.
func (s *Sum) Quantile(ctx context.Context, level float64) load.Range {
	switch {
	case level == 0 || s.least == s.greatest:
		return load.Exactly(s.least)
	case level == 1:
		return load.Exactly(s.greatest)
	}
	if s.grid.roundings == 0 {
		// The point is right for some level within levelSlack + 2·massError of the one asked for.
		point := s.grid.reaching(level - levelSlack)
		isSure := s.massError <= levelSlack || s.grid.reaching(level-s.massError) == s.grid.reaching(level+s.massError)
		if isSure && !math.IsInf(point, 0) {
			return load.Exactly(point)
		}
	}
	lo, hi := s.bracket(level)
	lo, hi = s.bisect(ctx, level, lo, hi)
	guess := s.grid.reaching(level)
	if guess < lo || guess > hi || s.isNarrow(lo, hi) {
		guess = (lo + hi) / 2
	}
	return load.Range{Lo: lo, Hi: hi, Guess: load.Estimate(guess)}
}

// bracket intersects Cantelli's limits on a quantile with those that the grid gives for several chances of a large rounding error.
func (s *Sum) bracket(level float64) (lo, hi float64) {
	deviation := math.Sqrt(s.variance)
	lo = max(s.least, s.mean-deviation*math.Sqrt(1-level)/math.Sqrt(level))
	hi = min(s.greatest, s.mean+deviation*math.Sqrt(level)/math.Sqrt(1-level))
	for _, chance := range []float64{1e-2, 1e-3, 1e-4, 1e-6} {
		margin := math.Sqrt(-math.Log(chance) * s.grid.roundings / 2)
		below := s.grid.reaching(level - chance - s.massError)
		if !math.IsInf(below, 1) {
			lo = max(lo, below-margin)
		}
		hi = min(hi, s.grid.reaching(level+chance+s.massError)+margin)
	}
	return min(lo, hi), hi
}

func (s *Sum) isNarrow(lo, hi float64) bool {
	return hi-lo <= Tolerance*min(math.Sqrt(s.variance), max(math.Abs(lo), math.Abs(hi)))
}

// bisect narrows a bracket while short evaluations can tell on which side of the quantile a point lies.
func (s *Sum) bisect(ctx context.Context, level, lo, hi float64) (float64, float64) {
	// An ended context limits an evaluation to a fixed number of operations, so the result does not depend on the clock.
	short, cancel := context.WithCancel(ctx)
	cancel()
	// Where the probability equals the level, its rounding must not move the quantile to the next
	// atom. The slack is relative, so that it does not swamp a level near 0 or 1.
	level -= max(levelSlack*min(level, 1-level), numeric.LastBit*level)
	isAbove := func(t *load.Tails) bool { return t.Fit.Lo >= level }
	isBelow := func(t *load.Tails) bool { return t.Fit.Hi < level }
	decided := func(t *load.Tails) bool { return isAbove(t) || isBelow(t) }
	cutAt := func(x float64) bool {
		if x <= 0 { // the evaluator takes only a capacity
			return false
		}
		tails := load.New(s.weights, x, false).Tails(short, s.terms, load.Quick, decided)
		if isAbove(&tails) {
			hi = x
		} else if isBelow(&tails) {
			lo = x
		}
		return decided(&tails)
	}
	for range maxBisections {
		if s.isNarrow(lo, hi) || ctx.Err() != nil {
			break
		}
		// The middle may be too near the quantile to tell, and then a point to either side of it can be told.
		quarter := (hi - lo) / 4
		if !cutAt(lo+2*quarter) && !cutAt(lo+quarter) && !cutAt(hi-quarter) {
			break
		}
	}
	return lo, hi
}
