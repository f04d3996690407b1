package sequential

import "github.com/stochknap/skp/solvers/internal/law"

// atomicWeight takes expectations atom by atom.
type atomicWeight struct {
	atoms []law.Atom // rising
	step  float64
	heavy heavy
}

func newAtomicWeight(s *stage, atoms []law.Atom) *atomicWeight {
	w := &atomicWeight{atoms: atoms, step: s.grid.step}
	if len(atoms) > 0 {
		w.heavy.above = atoms[len(atoms)-1].At
	}
	w.heavy.part = s.partAbove(w.heavy.above)
	return w
}

func (w *atomicWeight) reach() (below, above int) {
	whole, _ := split(w.heavy.above/w.step, 0)
	return 0, whole + 2
}

// land sets out to the value of taking the item with the given weight, from the given node on.
func (w *atomicWeight) land(s *stage, out curve, from int, weight float64) {
	whole, fraction := split(weight/w.step, weight/w.step)
	if s.grid.lattice && fraction > 0.5 { // the lattice's step is rounded
		whole++
	}
	first := s.margin + from + whole
	if fraction == 0 || s.grid.lattice {
		out.set(s.padded.part(first, len(out.at)))
		out.raise(s.Value)
		return
	}
	for j := range out.at {
		k := first + j
		out.at[j] = s.Value + s.padded.inside(k, fraction)
		out.above[j] = out.at[j]
		out.nodeDoubt[j] = s.padded.cellDoubt[k]
		out.cellDoubt[j] = max(s.padded.cellDoubt[k], s.padded.cellDoubt[k+1]) + s.padded.roughness(k+1)
	}
}

func (w *atomicWeight) taken(s *stage, from, nodes int, limit float64) curve {
	out := newCurve(nodes, s.grid.lattice)
	landed := newCurve(nodes, s.grid.lattice)
	for _, atom := range w.atoms {
		if !atMost(atom.At, limit) || s.ctx.Err() != nil {
			break
		}
		w.land(s, landed, from, atom.At)
		out.add(atom.Prob, landed)
	}
	w.heavy.addTaken(s, out, from, limit)
	return out
}

func (w *atomicWeight) seen(s *stage) curve {
	out := newCurve(s.grid.nodes, s.grid.lattice)
	landed := newCurve(s.grid.nodes, s.grid.lattice)
	for _, atom := range w.atoms {
		if s.ctx.Err() != nil {
			break
		}
		w.land(s, landed, 0, atom.At)
		landed.keepBetter(s.next)
		out.add(atom.Prob, landed)
	}
	w.heavy.addSeen(s, out)
	return out
}
