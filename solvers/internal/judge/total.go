package judge

import (
	"fmt"
	"math/big"

	"github.com/stochknap/skp/solvers/dist"
)

// fewTrials is the most trials of a binomial that is listed as atoms, and so mixes with any family.
const fewTrials = 12

// point is a weight, of either sign, at an exact place.
type point struct {
	place  *big.Rat
	weight *big.Float
}

// total is a load in the form that the package comment gives.
type total struct {
	base     base    // X
	corners  []point // the places a + t, with the weights ±P(A = a)/Π hⱼ
	uniforms int     // m
	mean     *big.Float
}

func newTotal(load []Term) (total, error) {
	s := total{corners: []point{{new(big.Rat), whole(1)}}, mean: whole(0)}
	var rest []Term
	for _, term := range load {
		if term.Count == 0 {
			continue
		}
		s.mean = add(s.mean, mul(whole(term.Count), meanOf(term.Weight)))
		points := atomsOf(term.Weight)
		uniform, isUniform := term.Weight.(dist.Uniform)
		if points == nil && isUniform {
			height := quo(whole(1), sub(long(uniform.Max), long(uniform.Min)))
			points = []point{{decimal(uniform.Min), height}, {decimal(uniform.Max), neg(height)}}
			s.uniforms += term.Count
		}
		if points == nil {
			rest = append(rest, term)
			continue
		}
		for range term.Count {
			s.corners = convolve(s.corners, points)
		}
	}
	s.base = newBase(rest)
	_, isGeometric := s.base.(geometric)
	if s.base == nil || isGeometric && s.uniforms > 0 {
		return total{}, fmt.Errorf("%w for the load %#v", ErrUnsupported, load)
	}
	return s, nil
}

// surelyFits reports whether the total has no base and its greatest value fits.
func (s total) surelyFits(capacity *big.Rat) bool {
	for _, corner := range s.corners {
		if corner.place.Cmp(capacity) > 0 {
			return false
		}
	}
	return s.base == zero{}
}

func convolve(first, second []point) []point {
	var sums []point
	index := map[string]int{}
	for _, p := range first {
		for _, q := range second {
			place := new(big.Rat).Add(p.place, q.place)
			key := place.String()
			i, seen := index[key]
			if !seen {
				i = len(sums)
				index[key] = i
				sums = append(sums, point{place, whole(0)})
			}
			sums[i].weight = add(sums[i].weight, mul(p.weight, q.weight))
		}
	}
	return sums
}

// atomsOf lists a weight that has few values, and returns nil for any other.
func atomsOf(weight dist.Dist) []point {
	switch d := weight.(type) {
	case dist.Constant:
		return sure(float64(d))
	case dist.Discrete:
		return listed(d.Values, func(i int) *big.Float { return long(d.Probs[i]) })
	case dist.Empirical:
		return listed(d.Samples, func(int) *big.Float { return whole(1) })
	case dist.Uniform:
		if d.Min == d.Max {
			return sure(d.Min)
		}
	case dist.Normal:
		if d.SD == 0 {
			return sure(d.Mean)
		}
	case dist.Poisson:
		if d.Mean == 0 {
			return sure(0)
		}
	case dist.Geometric:
		if d.P == 1 {
			return sure(1)
		}
	case dist.Binomial:
		if d.P == 0 || d.P == 1 {
			return sure(d.P * float64(d.Trials))
		}
		if d.Trials <= fewTrials {
			trial := []point{{decimal(0), sub(whole(1), long(d.P))}, {decimal(1), long(d.P)}}
			points := sure(0)
			for range d.Trials {
				points = convolve(points, trial)
			}
			return points
		}
	}
	return nil
}

func sure(value float64) []point { return []point{{decimal(value), whole(1)}} }

// listed gives the values probabilities in proportion to their shares.
func listed(values []float64, share func(i int) *big.Float) []point {
	sum := whole(0)
	for i := range values {
		sum = add(sum, share(i))
	}
	var points []point
	for i, value := range values {
		if share(i).Sign() > 0 {
			points = append(points, point{decimal(value), quo(share(i), sum)})
		}
	}
	return points
}

// meanOf returns the mean of a weight, or zero for a kind that the judge refuses.
func meanOf(weight dist.Dist) *big.Float {
	switch d := weight.(type) {
	case dist.Uniform:
		return quo(add(long(d.Min), long(d.Max)), whole(2))
	case dist.Normal:
		return long(d.Mean)
	case dist.Exponential:
		return long(d.Mean)
	case dist.Gamma:
		return mul(long(d.Shape), long(d.Scale))
	case dist.Poisson:
		return long(d.Mean)
	case dist.Binomial:
		return mul(whole(d.Trials), long(d.P))
	case dist.Geometric:
		return quo(whole(1), long(d.P))
	}
	mean := whole(0)
	for _, atom := range atomsOf(weight) {
		mean = add(mean, mul(atom.weight, fromRat(atom.place)))
	}
	return mean
}
