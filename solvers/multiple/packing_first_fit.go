package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
)

// firstFit returns the loads of first fit, and whether they hold every copy. To fill one knapsack
// after another gives the same loads as to place one copy after another.
func (s *packer) firstFit() (loads []*column, complete bool) {
	order, left := s.packingOrder(), slices.Clone(s.copies)
	for {
		order = slices.DeleteFunc(order, func(kind int) bool { return left[kind] == 0 })
		if len(order) == 0 || len(loads) == s.classes[0].size {
			return loads, len(order) == 0
		}
		col := s.fillInOrder(order, left)
		if col == nil {
			return loads, false
		}
		for _, t := range col.terms {
			left[t.Type] -= t.Count
		}
		s.list(col)
		loads = append(loads, col)
	}
}

// packingOrder returns the kinds in the order of the bound if that applies, and else by falling size.
func (s *packer) packingOrder() []int {
	order := make([]int, len(s.kinds))
	for kind := range order {
		order[kind] = kind
	}
	size := func(w moments) float64 { return w.mean + math.Sqrt(w.variance) }
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := s.weight(i), s.weight(j)
		bySize := cmp.Compare(size(b), size(a))
		if s.normal != nil && s.normal.z > 0 {
			return cmp.Or(cmp.Compare(b.dispersion(), a.dispersion()), bySize)
		}
		return bySize
	})
	return order
}

// fillInOrder gives one knapsack as many copies of each kind in turn as fit. It returns nil if
// none does.
func (s *packer) fillInOrder(order, left []int) *column {
	var filled *column
	var terms []load.Term
	var total moments
	for _, kind := range order {
		w, taken := s.weight(kind), 0
		// The step doubles while the copies fit and halves when they do not.
		for step := 1; step > 0 && taken < left[kind]; {
			if filled != nil && s.normal == nil && s.ctx.Err() != nil {
				return filled // there is no time to evaluate more loads
			}
			count := min(taken+step, left[kind])
			if s.normal == nil || s.normal.allows(total.plus(w.times(float64(count)))) {
				if col := s.columnOf(append(slices.Clip(terms), load.Term{Type: kind, Count: count})); col.feasible {
					filled, taken, step = col, count, 2*step
					continue
				}
			}
			step = (count - taken) / 2
		}
		if taken > 0 {
			terms, total = filled.terms, total.plus(w.times(float64(taken)))
		}
	}
	return filled
}

// columnOf evaluates the load of some terms of different kinds, which it sorts.
func (s *packer) columnOf(terms []load.Term) *column {
	slices.SortFunc(terms, func(a, b load.Term) int { return a.Type - b.Type })
	return s.column(s.ctx, 0, terms, load.Thorough)
}
