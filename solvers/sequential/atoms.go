package sequential

import (
	"iter"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/law"
)

// blockNodes is how many nodes are summed over all atoms at a time, so that they stay in the
// processor's fastest cache.
const blockNodes = 1024

// atomicWeight takes expectations atom by atom.
type atomicWeight struct {
	atoms   []law.Atom // rising
	grid    grid
	heavy   heavy
	between []float64 // the local error of a cell that lands across two cells of the padded curve; made when first needed
}

func newAtomicWeight(s *stage, atoms []law.Atom) *atomicWeight {
	w := &atomicWeight{atoms: atoms, grid: s.grid}
	if len(atoms) > 0 {
		w.heavy.above = atoms[len(atoms)-1].At
	}
	w.heavy.part = s.partAbove(w.heavy.above)
	return w
}

func (w *atomicWeight) reach() (below, above int) {
	whole, _ := w.grid.steps(w.heavy.above)
	return 0, whole + 2
}

// blocks yields the first node and the size of each block.
func blocks(nodes int) iter.Seq2[int, int] {
	return func(yield func(start, size int) bool) {
		for start := 0; start < nodes; start += blockNodes {
			if !yield(start, min(blockNodes, nodes-start)) {
				return
			}
		}
	}
}

// land returns F_(i+1) after adding a weight to so many nodes from the given one on.
// The result is a part of the padded curve or of the scratch, and must not be changed.
func (w *atomicWeight) land(s *stage, scratch curve, from, nodes int, weight float64) curve {
	whole, fraction := w.grid.steps(weight)
	first := s.margin + from + whole
	if fraction == 0 || s.grid.lattice {
		return s.padded.part(first+s.grid.rounding.carry(fraction), nodes)
	}
	if w.between == nil {
		w.between = s.padded.errorBetween(1)
	}
	values := scratch.at[:nodes]
	kernel.Blend(values, s.padded.above[first:], s.padded.at[first+1:], fraction)
	return curve{at: values, above: values, nodeError: s.padded.cellError[first:][:nodes], cellError: w.between[first:][:nodes]}
}

func (w *atomicWeight) taken(s *stage, from, nodes int, limit float64) curve {
	atoms := w.atoms
	for len(atoms) > 0 && !atMost(atoms[len(atoms)-1].At, limit) {
		atoms = atoms[:len(atoms)-1]
	}
	mass := 0.0
	for _, atom := range atoms {
		mass += atom.Prob
	}
	out := newCurve(nodes, s.grid.lattice)
	scratch := newCurve(blockNodes, s.grid.lattice)
	for start, size := range blocks(nodes) {
		if s.ctx.Err() != nil {
			break
		}
		block := out.part(start, size)
		for _, atom := range atoms {
			block.add(atom.Prob, w.land(s, scratch, from+start, size, atom.At))
		}
		block.raise(mass * s.Value)
	}
	w.heavy.addTaken(s, out, from, limit)
	return out
}

func (w *atomicWeight) seen(s *stage) curve {
	out := newCurve(s.grid.nodes, s.grid.lattice)
	scratch := newCurve(blockNodes+1, s.grid.lattice)
	for start, size := range blocks(s.grid.nodes) {
		if s.ctx.Err() != nil {
			break
		}
		block := out.part(start, size)
		withEnd := min(size+1, s.grid.nodes-start) // the local error of the block's last cell needs the node after it
		skip := s.next.part(start, withEnd)
		best := scratch.part(0, withEnd)
		for _, atom := range w.atoms {
			best.setRaised(w.land(s, scratch, start, withEnd, atom.At), s.Value)
			best.keepBetter(skip)
			block.add(atom.Prob, best)
		}
	}
	w.heavy.addSeen(s, out)
	return out
}
