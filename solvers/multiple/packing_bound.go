package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// packingMargin is the relative amount by which a bound loosens the capacity and the limit.
// It is far more than the rounding in the bound or in the evaluation of a load.
const packingMargin = 1e-8

// moments are the mean and the variance of a weight or of a total.
type moments struct{ mean, variance float64 }

func (m moments) plus(other moments) moments {
	return moments{m.mean + other.mean, m.variance + other.variance}
}

func (m moments) times(factor float64) moments {
	return moments{factor * m.mean, factor * m.variance}
}

// dispersion returns the variance over the mean.
func (m moments) dispersion() float64 {
	if m.variance == 0 {
		return 0
	}
	return m.variance / m.mean
}

// normalLimit is the limit on a normal total, as mean + z·√variance ≤ capacity. It is a little
// loose, so that every load which the evaluator accepts keeps it.
type normalLimit struct{ z, capacity float64 }

// looseLimit returns the limit of a class on those totals that are normal, or nil if it allows all.
func looseLimit(c *class) *normalLimit {
	level, _ := c.one.Objective.Limit()
	if level *= 1 + packingMargin; level >= 1 {
		return nil
	}
	const leastExact = 1e-300 // smaller probabilities lose digits
	return &normalLimit{
		z:        numeric.NormalTailInverse(max(level, leastExact)),
		capacity: (c.Capacity + numeric.Slack(c.Capacity)) * (1 + packingMargin),
	}
}

// newNormalLimit returns nil unless all totals of a class are normal.
func newNormalLimit(c *class) *normalLimit {
	if !c.hasNormalTotals() {
		return nil
	}
	return looseLimit(c)
}

// size returns the capacity that a total needs.
func (l normalLimit) size(total moments) float64 {
	return total.mean + l.z*math.Sqrt(math.Abs(total.variance)) // rounding may leave it just below 0
}

func (l normalLimit) allows(total moments) bool { return l.size(total) <= l.capacity }

// weight returns the moments of one copy of a kind.
func (s *packer) weight(kind int) moments {
	w := s.classes[0].one.Risk.Weights()[kind]
	return moments{w.Mean, w.Variance}
}

// total returns the moments of all copies together.
func (s *packer) total() moments {
	var total moments
	for kind, copies := range s.copies {
		total = total.plus(s.weight(kind).times(float64(copies)))
	}
	return total
}

// lowerBound returns a number of knapsacks that every packing needs, or MaxKnapsacks + 1 if that
// is less. docs/theory/packing.md has the arguments.
func (s *packer) lowerBound() int {
	switch {
	case slices.Max(s.copies) == 0:
		return 0
	case s.normal == nil:
		return 1
	case s.normal.z < 0:
		return s.normal.knapsacksIfEven(s.total())
	}
	var lots []piece // each has all copies of a kind
	for kind, copies := range s.copies {
		lots = append(lots, piece{moments: s.weight(kind).times(float64(copies))})
	}
	slices.SortFunc(lots, func(a, b piece) int { return cmp.Compare(b.dispersion(), a.dispersion()) })
	totals, _ := s.normal.split(lots)
	return len(totals)
}

// split fills one knapsack after another to the brim, and splits a piece that does not fit whole.
// It returns the totals, and the last knapsack that has a part of each piece. For z ≥ 0 and pieces
// by falling dispersion, no packing has fewer knapsacks.
func (l normalLimit) split(pieces []piece) (totals []moments, homes []int) {
	var last moments
	homes = make([]int, len(pieces))
	for i, p := range pieces {
		rest := p.moments
		fits := func(share float64) bool { return l.allows(last.plus(rest.times(share))) }
		for len(totals) < MaxKnapsacks && !l.allows(last.plus(rest)) {
			share := numeric.Bisect(0, 1, fits)
			totals = append(totals, last.plus(rest.times(share)))
			rest, last = rest.times(1-share), moments{}
		}
		last, homes[i] = last.plus(rest), len(totals)
	}
	return append(totals, last), homes
}

// knapsacksIfEven is the bound for z < 0, where the size is convex and equal shares are best.
func (l normalLimit) knapsacksIfEven(total moments) int {
	knapsacks := 1
	for knapsacks <= MaxKnapsacks && !l.allows(total.times(1/float64(knapsacks))) {
		knapsacks++
	}
	return knapsacks
}

// itemsThatFitNowhere returns the items that are proven to break the limit in any load.
func (s *packer) itemsThatFitNowhere() []Unplaced {
	var unplaced []Unplaced
	mayLower := false
	for kind, copies := range s.copies {
		mayLower = mayLower || copies > 0 && s.classes[0].one.Risk.MayLower(kind)
	}
	for i, copies := range s.Rules.MinCounts {
		if copies > 0 && s.fitsNowhere(i, mayLower) {
			unplaced = append(unplaced, Unplaced{Item: i, Copies: copies, FitsNowhere: true})
		}
	}
	return unplaced
}

// fitsNowhere reports whether an item breaks the limit alone, and no other copies can mend that.
// Only normal weights can, since they may be negative.
func (s *packer) fitsNowhere(item int, mayLower bool) bool {
	c, kind := s.classes[0], s.kindOf[item]
	alone := s.column(s.ctx, 0, []load.Term{{Type: kind, Count: 1}}, load.Thorough)
	if c.one.Objective.Score(0, &alone.tails).Feasibility != objective.Infeasible {
		return false
	}
	// The other copies add up to 0 or more at least half of the time.
	if level, _ := c.one.Objective.Limit(); !mayLower || level == 0 || alone.tails.Over.Lo > 2*level {
		return true
	}
	w, limit := s.weight(kind), looseLimit(c)
	isNormal := s.normal != nil || w.variance == 0 || c.one.Risk.MayLower(kind)
	if !isNormal || limit == nil {
		return false
	}
	if limit.z < 0 {
		w.variance = s.total().variance
	}
	return !limit.allows(w)
}
