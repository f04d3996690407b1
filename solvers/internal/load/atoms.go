package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// tailWork is about the number of operations that one tail of a distribution takes.
const tailWork = 400

// byAtoms lists every value of an atomic rest, if that takes about limit steps or fewer. It is exact.
func (e *Evaluator) byAtoms(limit int) {
	const sortWork = 300 // operations to sort one atom
	s := e.split()
	if s.smooth || !s.hasFewValues(float64(limit)) {
		return
	}
	top := s.top()
	sum := []law.Atom{{At: 0, Prob: 1}}
	var beyond dist.Part
	made := 0
	for _, p := range s.rest {
		item, ok := law.SharedAtoms(p.d, top, limit)
		outside := law.Beyond(p.d, top)
		for range p.count {
			pairs := max(len(sum)*len(item), 1)
			made += pairs
			if !ok || made > 4*limit || pairs > limit*2 || e.stopped(sortWork*float64(pairs)) {
				return
			}
			beyond.Moment += beyond.Prob * p.Mean
			next := make([]law.Atom, 0, pairs)
			for _, a := range sum {
				beyond.Prob += a.Prob * outside.Prob
				beyond.Moment += a.Prob * (outside.Moment + a.At*outside.Prob)
				for _, b := range item {
					both := law.Atom{At: a.At + b.At, Prob: a.Prob * b.Prob}
					if both.At <= top {
						next = append(next, both)
						continue
					}
					beyond.Prob += both.Prob
					beyond.Moment += both.Prob * both.At
				}
			}
			sum = law.Merge(next)
		}
	}
	total := s.overflowing(beyond, s.room)
	for _, a := range sum {
		total.add(a.Prob, s.lastIn(s.room-a.At))
	}
	e.learn(s.tails(total))
}

// hasFewValues reports whether the atoms of rest can be combined in at most limit ways.
func (s *split) hasFewValues(limit float64) bool {
	multisets := 1.0
	for _, p := range s.rest {
		for c := 1.0; c <= float64(p.count) && multisets <= limit; c++ {
			multisets *= (p.atoms + c - 1) / c
		}
	}
	return multisets <= limit
}

// onLattice convolves an atomic rest on its own lattice, if that takes at most limit operations. It is exact.
func (e *Evaluator) onLattice(limit float64) {
	const maxNodes = 1 << 22
	s := e.split()
	if s.smooth {
		return
	}
	step := s.latticeStep()
	if step == 0 {
		return
	}
	last := roundUpNodes(s.top() / step)
	if last > maxNodes {
		return
	}
	g := grid{step: step, lastNode: int(last), origins: make([]float64, len(s.rest))}
	if s.convolutionWork(g) > limit {
		return
	}
	rest, ok := e.convolveRest(s, g)
	if !ok {
		return
	}
	total := s.overflowing(dist.Part{Prob: rest.beyond.Prob, Moment: rest.beyond.Moment * step}, s.room)
	for j, prob := range rest.at {
		if prob > 0 {
			total.add(prob, s.lastIn(s.room-float64(j)*step))
		}
	}
	e.learn(s.tails(total))
}

// roundUpNodes returns a last node past the position, and a round one, so that neighbouring vectors share their tables.
func roundUpNodes(position float64) float64 { return math.Ceil((position+1)/16) * 16 }
