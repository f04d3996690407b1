package tree

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// longestPause is the most nodes between two repairs.
const longestPause = 16

// rounder turns the solution of a node's program into loads to offer.
type rounder struct {
	lp         *relaxation
	rounds     int
	nextRepair int
	extra      []int32 // a load, as each free count above its least
	terms      []load.Term
	rated      relax.Point
}

// offer offers the load whose free counts are extra above their least, unless a quick bound rules it out.
func (r *rounder) offer(extra []int32) {
	v, best := &r.lp.view, r.lp.best
	l := problem.Load{Terms: append(r.terms[:0], v.fixed...), Gross: v.baseValue}
	for j, s := range v.Free {
		l.Gross += float64(extra[j]) * v.values[s.Type]
		if count := s.Lo + extra[j]; count > 0 {
			l.Terms = append(l.Terms, load.Term{Type: int(s.Type), Count: int(count)})
		}
	}
	r.terms = l.Terms
	if l.Gross > best.Value() && r.lp.in.Objective.Worth(l.Gross, r.lp.bounder.Floor(l.Terms)) > best.Value() {
		best.OfferLoad(l)
	}
}

// round offers the solution rounded to the nearest counts and rounded down, and now and then repairs it.
func (r *rounder) round() {
	for _, bias := range [2]float64{0.5, wholeWithin} {
		r.extra = r.extra[:0]
		for _, x := range r.lp.program.X[:len(r.lp.view.Free)] {
			r.extra = append(r.extra, int32(x+bias))
		}
		r.offer(r.extra)
	}
	if !r.lp.in.Rules.Free() {
		r.roundByRules()
	}
	r.rounds++
	tangentsRate := r.lp.series == nil && r.lp.separator == nil // otherwise they are too rough
	if tangentsRate && r.rounds >= r.nextRepair {
		r.nextRepair = r.rounds + 1 + min(r.rounds/8, longestPause)
		r.repair()
	}
}

// roundByRules offers the solution rounded so that it keeps the rules, if that is another load than
// the one rounded down.
func (r *rounder) roundByRules() {
	weights := r.lp.in.Risk.Weights()
	counts := r.lp.ruleRows.Round(func(i int) float64 { return weights[i].Mean })
	if counts == nil {
		return
	}
	extra := make([]int32, len(r.extra))
	for j, s := range r.lp.view.Free {
		extra[j] = int32(counts[s.Type]) - s.Lo
	}
	if !slices.Equal(extra, r.extra) {
		r.offer(extra)
	}
}

// mending rounds up some fractional columns, given as bits, and changes one more column.
type mending struct {
	ups    int
	column int
	change int32
	rating float64
}

// repair starts from the solution rounded down. It rounds up to three fractional counts every way, and then
// changes any one count by one to make up the difference. It offers the load that the tangents rate highest.
func (r *rounder) repair() {
	const mostFractional = 3
	var fractional []int
	for j, extra := range r.extra {
		if r.lp.program.X[j]-float64(extra) > wholeWithin && len(fractional) < mostFractional {
			fractional = append(fractional, j)
		}
	}
	shift := func(ups int, by int32) {
		for bit, j := range fractional {
			r.extra[j] += by * int32(ups>>bit&1)
		}
	}
	best := mending{column: -1, rating: r.lp.best.Value()}
	for ups := range 1 << len(fractional) {
		shift(ups, 1)
		if m := r.bestChange(); m.rating > best.rating {
			best = m
			best.ups = ups
		}
		shift(ups, -1)
	}
	if best.column >= 0 {
		shift(best.ups, 1)
		r.extra[best.column] += best.change
		r.offer(r.extra)
	}
}

// bestChange returns the best rated change of one count that moves the mean weight towards the solution's.
func (r *rounder) bestChange() mending {
	v := &r.lp.view
	at, gross := v.Origin, v.baseValue
	for j, s := range v.Free {
		if r.extra[j] > 0 {
			at.Add(float64(r.extra[j]), &v.features[s.Type])
			gross += float64(r.extra[j]) * v.values[s.Type]
		}
	}
	change := math.Copysign(1, r.lp.here.at[relax.Mean]-at[relax.Mean])
	best := mending{change: int32(change), rating: math.Inf(-1)}
	for j, s := range v.Free {
		if extra := r.extra[j] + best.change; extra < 0 || extra > s.Hi-s.Lo {
			continue
		}
		r.rated = at
		r.rated.Add(change, &v.features[s.Type])
		plane := r.lp.bounder.Tangent(&r.rated)
		if rating := r.lp.in.Objective.Worth(gross+change*v.values[s.Type], plane.At(&r.rated)); rating > best.rating {
			best.column = j
			best.rating = rating
		}
	}
	return best
}
