package load

import (
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// byAtoms lists every value of an atomic rest, if that takes about limit steps or fewer. It is exact.
func (e *Evaluator) byAtoms(limit int) {
	s := e.split()
	if s.smooth {
		return
	}
	multisets := 1.0
	for _, t := range s.rest {
		for c := 1.0; c <= float64(t.Count) && multisets <= float64(limit); c++ {
			multisets *= (e.kinds[t.Type].atoms + c - 1) / c
		}
	}
	if multisets > float64(limit) {
		return
	}
	sum, beyond, work := []law.Atom{{At: 0, Prob: 1}}, dist.Part{}, 0
	for _, t := range s.rest {
		k := &e.kinds[t.Type]
		item, ok := law.Atoms(k.d, s.top, limit)
		outside := law.Beyond(k.d, s.top)
		for range t.Count {
			if work += max(len(sum)*len(item), 1); !ok || work > 4*limit {
				return
			}
			beyond.Moment += beyond.Prob * k.Mean
			next := make([]law.Atom, 0, len(sum)*len(item))
			for _, a := range sum {
				beyond.Prob += a.Prob * outside.Prob
				beyond.Moment += a.Prob * (outside.Moment + a.At*outside.Prob)
				for _, b := range item {
					if at, prob := a.At+b.At, a.Prob*b.Prob; at <= s.top {
						next = append(next, law.Atom{At: at, Prob: prob})
					} else {
						beyond.Prob, beyond.Moment = beyond.Prob+prob, beyond.Moment+prob*at
					}
				}
			}
			sum = law.Merge(next)
		}
	}
	total := s.start(beyond)
	for _, a := range sum {
		s.add(&total, a.At, a.Prob)
	}
	e.learn(exact(total.fit, total.over, total.excess))
}
