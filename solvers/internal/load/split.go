package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// split writes the sum as shift + rest + last, where last has tails in closed form.
// The real-space methods find the law of rest and finish with those tails. They add
// only positive numbers, so a tiny probability keeps its relative accuracy.
type split struct {
	last   *kind // the widest weight that has a density, or else very many atoms, or else the constant 0
	rest   []part
	room   float64 // the capacity less the shift, plus the slack
	slack  float64 // by which a total of atoms may exceed the capacity and still fit
	blur   float64 // a density has no room if it has only this much, which rounding can leave
	smooth bool    // rest has a density
}

// part is a number of copies of one weight.
type part struct {
	*kind
	count int
}

// split returns the split of the sum under way.
func (e *Evaluator) split() *split {
	if e.parted != nil {
		return e.parted
	}
	s := &split{room: e.capacity - e.shift}
	e.parted = s
	parts := e.mergedParts()
	widest := -1
	for i, p := range parts {
		eligible := !p.atomic || e.atomic && p.hasManyAtomsByFormula()
		if eligible && (widest < 0 || p.Variance > parts[widest].Variance) {
			widest = i
		}
	}
	if e.atomic {
		bare := s.room
		s.room += numeric.Slack(e.capacity)
		s.slack = s.room - bare // as the sum was rounded, since an excess can be far smaller than the room
	} else {
		s.blur = numeric.Slack(e.capacity)
	}
	if widest < 0 {
		s.last = new(newKind(dist.Constant(0)))
	} else {
		s.last = parts[widest].kind
		parts[widest].count--
	}
	for _, p := range parts {
		if p.count > 0 {
			s.rest = append(s.rest, p)
			s.smooth = s.smooth || !p.atomic
		}
	}
	return s
}

// mergedParts returns the terms, with all normals as one weight and all gammas of one scale as one.
func (e *Evaluator) mergedParts() []part {
	var parts []part
	var normal dist.Moments
	gammaAt := map[float64]int{} // the place in parts, by scale
	for _, t := range e.terms {
		k, count := &e.kinds[t.Type], float64(t.Count)
		gamma, isGamma := dist.AsGamma(k.d)
		place, seen := gammaAt[gamma.Scale]
		switch {
		case k.normal:
			normal.Mean += count * k.Mean
			normal.Variance += count * k.Variance
		case isGamma && seen:
			earlier, _ := dist.AsGamma(parts[place].d)
			parts[place].kind = new(newKind(dist.Gamma{Shape: earlier.Shape + count*gamma.Shape, Scale: gamma.Scale}))
		case isGamma:
			gammaAt[gamma.Scale] = len(parts)
			parts = append(parts, part{e.gammaSum(t, gamma), 1})
		default:
			parts = append(parts, part{k, t.Count})
		}
	}
	if normal.Variance > 0 {
		parts = append(parts, part{new(newKind(dist.Normal{Mean: normal.Mean, SD: math.Sqrt(normal.Variance)})), 1})
	}
	return parts
}

// gammaSum returns the copies of a gamma type as one weight. It is kept so that its grids can be cached.
func (e *Evaluator) gammaSum(t Term, one dist.Gamma) *kind {
	const cellsEach = 40
	if t.Count == 1 {
		return &e.kinds[t.Type]
	}
	if e.sums == nil {
		e.sums = map[Term]*kind{}
	}
	if e.sums[t] == nil {
		e.sums[t] = new(newKind(dist.Gamma{Shape: float64(t.Count) * one.Shape, Scale: one.Scale}))
		e.cached += cellsEach
	}
	return e.sums[t]
}

// top returns the value of rest above which the chance of a fit underflows.
func (s *split) top() float64 { return max(s.room-s.last.window(deepest).lo, 0) }

// latticeStep returns the step of a lattice that holds every atom of rest, or 0.
func (s *split) latticeStep() float64 {
	var steps []float64
	for _, p := range s.rest {
		if p.atomic && p.step == 0 {
			return 0
		}
		if p.atomic {
			steps = append(steps, p.step)
		}
	}
	step, _ := numeric.CommonStep(steps...)
	return step
}

// sums holds the three quantities, for one value of rest or added up over many.
type sums struct{ fit, over, excess float64 }

func (s *sums) add(prob float64, at sums) {
	s.fit += prob * at.fit
	s.over += prob * at.over
	s.excess += prob * at.excess
}

// lastIn returns the three quantities for last in the given room. A density can be unbounded at its
// least value, so a room that exceeds that value only by rounding must count as none.
func (s *split) lastIn(room float64) sums {
	if room > s.last.lo && room <= s.last.lo+s.blur {
		room = s.last.lo
	}
	return tailsOf(s.last.d, room)
}

// tailsOf returns the three quantities for one weight in the given room.
func tailsOf(d dist.Dist, room float64) sums {
	const cancels = 1e-3 // a smaller probability loses digits as one minus the other
	above := d.Above(room)
	fit := 1 - above.Prob
	if fit < cancels {
		fit = d.Below(room).Prob
	}
	return sums{fit: fit, over: above.Prob, excess: max(above.Moment-room*above.Prob, 0)}
}

// momentError is the relative error of a distribution's partial moment, of which an expected excess can be a small part.
const momentError = 1e-11

// excessOver turns the range of the expected excess over the room into that over the capacity.
func (s *split) excessOver(excess, over Range) Range {
	excess = excess.Plus(over.Times(s.slack))
	size := (math.Abs(s.room) + s.last.Mean) * over.Hi // of the terms whose difference is the excess
	allowance := momentError * size
	if s.last.Variance == 0 {
		allowance = s.sumError() * size
		if allowance <= momentError*excess.Lo { // as accurate as any exact result
			return excess
		}
	}
	return excess.Plus(around(0, allowance, allowance))
}

// sumError is the relative error of a total of atoms, times its probability and less the room.
func (s *split) sumError() float64 {
	roundings := 4 // beside one for each copy
	for _, p := range s.rest {
		roundings += p.count
	}
	return numeric.LastBit * float64(roundings)
}

// tails returns the tails for sums that were added up without any approximation.
func (s *split) tails(total sums) Tails {
	t := exact(total.fit, total.over, total.excess)
	t.Excess = s.excessOver(t.Excess, t.Over)
	return t
}

// overflowing returns the sums for a part of rest with which last never fits in the room.
func (s *split) overflowing(beyond dist.Part, room float64) sums {
	return sums{over: beyond.Prob, excess: beyond.Moment + beyond.Prob*(s.last.Mean-room)}
}
