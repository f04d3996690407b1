package adaptive

import "slices"

// settling detects that the optimal recursion has reached a fixed point. With memoryless weights and
// whole shifts it does not depend on the row but through the value of stopping, which only falls.
// So once a row repeats, so do all above it, and the time no longer grows with the capacity.
type settling struct{ snapshot []float64 }

func (t *settling) check(s *sweep, r int) bool {
	const every = 8
	if r%every > 1 || s.rule != Optimal || !s.exactCols || s.sign > 0 || r < every {
		return false
	}
	kept, same := t.snapshot[:0], r%every == 1
	visit := func(values []float64) {
		if r%every == 0 {
			kept = append(kept, values...)
		} else if same {
			same = slices.Equal(values, kept[len(kept):len(kept)+len(values)])
			kept = kept[:len(kept)+len(values)]
		}
	}
	if t.snapshot == nil {
		if slices.ContainsFunc(s.inserts, func(in *insert) bool { return in.past != nil }) {
			return false
		}
		t.snapshot = s.alloc((len(s.inserts) + 1) * s.columns)
		kept = t.snapshot[:0]
	}
	visit(s.levels[0].band())
	for i, in := range s.inserts {
		if in.shift > 0 { // the others only approach V from below
			visit(s.options[i])
		}
	}
	return same
}
