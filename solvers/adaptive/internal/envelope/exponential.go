package envelope

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// longestPanel, in mean weights, is as far as the coarse rule integrates the exponential density to about 1e-12.
	longestPanel = 2
	// panelShare is the share of a table's tolerance that one panel may use, so that the table does not chase its noise.
	panelShare = 0.1
	// rounding is the relative difference at which two values count as equal.
	rounding = 1e-14
	// maxHalvings is enough to narrow any interval to the precision of a float64.
	maxHalvings = 60
)

// gaussRule is a Gauss–Legendre rule on [0, 1].
type gaussRule struct{ nodes, weights []float64 }

// The coarse rule only serves to estimate the error of the fine one.
var (
	coarseRule = newGaussRule(6)
	fineRule   = newGaussRule(8)
)

func newGaussRule(points int) gaussRule {
	rule := gaussRule{make([]float64, points), make([]float64, points)}
	quad.Legendre{}.FixedLocations(rule.nodes, rule.weights, 0, 1)
	return rule
}

// panel is a part of a line on which one lower term is the greatest.
type panel struct {
	line
	leader int     // the type of that term
	from   float64 // the lower end
	q      point   // at from
}

// exponentialPeak follows dq/dr = (U − q)/mean, where U is the greatest lower term, until q meets U.
func (l line) exponentialPeak() point {
	p := panel{line: l}
	longest := longestPanel * l.terms[l.k].MeanWeight
	width := longest
	for l.err == nil {
		worthless := l.s / l.drift(p.leader) // the leader's term is zero from here on
		limit, next := p.handover(min(p.from+width, worthless))
		to, q := p.accurateStep(limit)
		u := l.term(p.leader, to).value
		if q.value > u {
			return p.meeting(to)
		}
		if u-q.value <= panelShare*l.tolerance*u || to == worthless { // the peak lies between q and u
			return q
		}
		if to == limit {
			p.leader = next
			width = min(2*width, longest)
		} else {
			width = to - p.from
		}
		p.from = to
		p.q = q
	}
	return point{}
}

// handover returns how far towards limit the leader stays the greatest term, judged at the end and
// in the middle, and the type that leads from there.
func (p panel) handover(limit float64) (float64, int) {
	next := p.leader
	for limit > p.from && p.err == nil {
		at := limit
		rival, ahead := p.rival(at)
		if !ahead {
			at = (p.from + limit) / 2
			rival, ahead = p.rival(at)
		}
		if !ahead {
			break
		}
		next = rival
		crossing := p.crossing(rival, at)
		if crossing == limit { // as near as rounding allows
			break
		}
		limit = crossing
	}
	return limit, next
}

// rival returns the type of the greatest term at r, and whether it is ahead of the leader by enough to matter.
func (p panel) rival(r float64) (int, bool) {
	best, j := p.greatest(r, p.leader)
	lead := best.value - p.term(p.leader, r).value
	noise := rounding * p.s * best.slope // from the rounding of the argument
	return j, lead > panelShare*p.tolerance*best.value+noise
}

// crossing returns where a rival that is ahead at r overtakes the leader.
func (p panel) crossing(rival int, r float64) float64 {
	if p.term(rival, p.from).value >= p.term(p.leader, p.from).value {
		return p.from
	}
	return newton(p.from, r, func(r float64) (gap, slope, size float64) {
		old := p.term(p.leader, r)
		other := p.term(rival, r)
		return other.value - old.value, p.drift(p.leader)*old.slope - p.drift(rival)*other.slope, other.value
	})
}

// accurateStep returns a point, at limit if it can, up to which the two rules agree, and q there.
func (p panel) accurateStep(limit float64) (float64, point) {
	to := limit
	q := p.integrate(fineRule, to)
	for range maxHalvings {
		if math.Abs(q.value-p.integrate(coarseRule, to).value) <= panelShare*p.tolerance*q.value {
			break
		}
		to = (p.from + to) / 2
		q = p.integrate(fineRule, to)
	}
	return to, q
}

// integrate returns q at a point of the panel. The item either ends within the panel, or passes it and starts afresh.
func (p panel) integrate(rule gaussRule, to float64) point {
	width := to - p.from
	means := width / p.terms[p.k].MeanWeight
	passes := math.Exp(-means)
	q := point{passes * p.q.value, passes * p.q.slope}
	for i, node := range rule.nodes {
		chance := rule.weights[i] * means * math.Exp(-means*node)
		u := p.term(p.leader, to-width*node)
		q.value += chance * u.value
		q.slope += chance * u.slope
	}
	return q
}

// meeting returns q where it meets U, given that it has passed U at r. Newton's method is applied to
// exp(r/mean)·(q − U), whose derivative is −exp(r/mean)·dU/dr.
func (p panel) meeting(r float64) point {
	var q point
	newton(p.from, r, func(r float64) (gap, slope, size float64) {
		q = p.integrate(fineRule, r)
		u := p.term(p.leader, r)
		return q.value - u.value, p.drift(p.leader) * u.slope, q.value
	})
	return q
}

// newton returns where a gap that is negative at lo and positive at hi closes, relative to the size of
// the values compared. It bisects when a step leaves the bracket. The last call of f is at the result.
func newton(lo, hi float64, f func(float64) (gap, slope, size float64)) float64 {
	x := hi
	for step := 0; ; step++ {
		gap, slope, size := f(x)
		if gap > 0 {
			hi = x
		} else {
			lo = x
		}
		next := x - gap/slope
		if math.Abs(gap) <= rounding*size || math.Abs(next-x) <= rounding*x || hi-lo <= rounding*hi || step == maxHalvings {
			return x
		}
		x = next
		if !(lo < x && x < hi) {
			x = (lo + hi) / 2
		}
	}
}
