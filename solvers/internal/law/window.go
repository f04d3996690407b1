package law

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
)

// WindowSearch finds how far from its mean a distribution's tails become small. It tries distances
// that grow geometrically, so what it finds is always far enough, but need not be the least such.
type WindowSearch struct {
	Deviations float64 // the first distance, in standard deviations
	Least      float64 // the first distance if that is more; positive, or an underflow could not grow
	Growth     float64 // the factor from one distance to the next; above 1
}

// Window returns an interval within the support of d, with at most the given probability on each
// side of it. A distribution that lists its values keeps them all.
func (s WindowSearch) Window(d dist.Dist, tail float64) (lo, hi float64) {
	lo, hi = d.Support()
	if d.Form() == dist.Listed {
		return lo, hi
	}
	return max(lo, s.below(d, tail, lo)), min(hi, s.above(d, tail, hi))
}

// below returns the first point tried that has at most tail below it, or that reaches end.
func (s WindowSearch) below(d dist.Dist, tail, end float64) float64 {
	mean := d.Moments().Mean
	return mean - s.widen(d, func(by float64) bool {
		return mean-by > end && d.Below(mean-by).Prob > tail
	})
}

// above is below for the upper tail.
func (s WindowSearch) above(d dist.Dist, tail, end float64) float64 {
	mean := d.Moments().Mean
	return mean + s.widen(d, func(by float64) bool {
		return mean+by < end && d.Above(mean+by).Prob > tail
	})
}

func (s WindowSearch) widen(d dist.Dist, tooShort func(distance float64) bool) float64 {
	distance := max(s.Deviations*math.Sqrt(d.Moments().Variance), s.Least)
	for tooShort(distance) {
		distance *= s.Growth
	}
	return distance
}

// usualSearch is that of this package's own functions.
var usualSearch = WindowSearch{Deviations: 1, Least: underflow, Growth: 1.25}

// bulk returns the whole numbers k for which a lattice distribution has at most underflow
// below offset + first, and at most that above offset + last.
func bulk(d dist.Dist, offset float64) (first, last float64) {
	lo, hi := d.Support()
	from := usualSearch.below(d, underflow, math.Inf(-1))
	to := usualSearch.above(d, underflow, math.Inf(1))
	first = max(math.Round(lo-offset), math.Floor(from-offset))
	last = min(math.Round(hi-offset), math.Ceil(to-offset))
	return first, last
}

// Reach returns a point above which d has at most the given probability.
func Reach(d dist.Dist, prob float64) float64 {
	_, hi := d.Support()
	if !math.IsInf(hi, 1) {
		return hi
	}
	return usualSearch.above(d, prob, hi)
}
