package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// split writes the sum as shift + rest + last, where last has tails in closed form.
// The real-space methods find the law of rest and finish with those tails. They add
// only positive numbers, so a tiny probability keeps its relative accuracy.
type split struct {
	last   dist.Dist
	rest   []Term
	room   float64 // the capacity less the shift and the least value of each density in rest
	top    float64 // a rest above this overflows for certain
	smooth bool    // rest has a density
}

func (e *Evaluator) split() split {
	s := split{last: dist.Constant(0), room: e.capacity - e.shift}
	var normal dist.Moments
	widest, taken, spread := -1, 0, 0.0
	for i, t := range e.terms {
		k := &e.kinds[t.Type]
		if k.normal {
			normal.Mean += float64(t.Count) * k.Mean
			normal.Variance += float64(t.Count) * k.Variance
		} else if d, copies := closedSum(k.d, t.Count); !k.atomic && float64(copies)*k.Variance > spread {
			s.last, widest, taken, spread = d, i, copies, float64(copies)*k.Variance
		}
	}
	least, _ := s.last.Support()
	if sd := math.Sqrt(normal.Variance); sd > 0 {
		s.last, widest, least = dist.Normal{Mean: normal.Mean, SD: sd}, -1, normal.Mean-8.5*sd
	}
	for i, t := range e.terms {
		k := &e.kinds[t.Type]
		if i == widest {
			t.Count -= taken
		}
		if !k.normal && t.Count > 0 {
			s.rest = append(s.rest, t)
			s.room -= float64(t.Count) * k.origin()
			s.smooth = s.smooth || !k.atomic
		}
	}
	if law.IsAtomic(s.last) {
		s.room += e.capacity * numeric.FitSlack
	}
	s.top = max(s.room-least, 0)
	return s
}

// origin is where a type's grid starts.
func (k *kind) origin() float64 {
	if k.atomic {
		return 0
	}
	return k.lo
}

// closedSum returns the law of as many of count copies as have a closed form, and their number.
func closedSum(d dist.Dist, count int) (dist.Dist, int) {
	switch d := d.(type) {
	case dist.Exponential:
		return dist.Gamma{Shape: float64(count), Scale: d.Mean}, count
	case dist.Gamma:
		return dist.Gamma{Shape: float64(count) * d.Shape, Scale: d.Scale}, count
	}
	return d, 1
}

// sums accumulates the three quantities over the values of rest.
type sums struct{ fit, over, excess float64 }

// start returns the sums for the part of rest that lies above top.
func (s *split) start(beyond dist.Part) sums {
	return sums{0, beyond.Prob, beyond.Moment + beyond.Prob*(s.last.Moments().Mean-s.room)}
}

func (s *split) add(to *sums, at, prob float64) {
	if prob == 0 {
		return
	}
	x := s.room - at
	above := s.last.Above(x)
	fit := 1 - above.Prob
	if fit < 1e-3 {
		fit = s.last.Below(x).Prob
	}
	to.fit += prob * fit
	to.over += prob * above.Prob
	to.excess += prob * (above.Moment - x*above.Prob)
}
