package renewal

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/law"
)

const (
	// sameSum is the relative distance within which two sums differ only by the order of their terms.
	sameSum = 1e-13
	// maxMoves bounds the pairs of a sum and an atom, and the values kept at the sums.
	maxMoves = 1 << 20
)

// rareSums are the least chances of a sum that is visited, tried in turn until the sums are few enough.
// The first is so small because a rare path may lead to gains that are many orders larger.
var rareSums = []float64{1e-30, 1e-15, 1e-10, 1e-7, 1e-5, 1e-3}

// atomSums are the held values that atoms alone lead to.
type atomSums struct {
	held   []float64    // rising, from the origin
	chance []float64    // a bound on that of reaching each
	atoms  [][]law.Atom // each item's gains with q times their chances; nil for a density or too many
}

// likelySums returns the likeliest sums below top that a rule can reach.
func likelySums(ctx context.Context, items []Item, rule Rule, origin, top float64) (*atomSums, error) {
	s := &atomSums{atoms: make([][]law.Atom, len(items))}
	for i := range items {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.atoms[i] = items[i].atoms(top-origin, maxMoves/len(items))
	}
	for _, rare := range rareSums {
		complete, err := s.explore(ctx, items, rule, origin, top, rare)
		if complete || err != nil {
			return s, err
		}
	}
	s.held = []float64{origin}
	s.chance = []float64{1}
	return s, nil
}

// atoms returns the gains up to top, or nil if there is a density or a formula gives more than limit.
func (it *Item) atoms(top float64, limit int) []law.Atom {
	if it.Success == 0 || !law.IsAtomic(it.gain) {
		return nil
	}
	atoms, _ := law.Atoms(it.gain, min(top, it.reach())/it.scale, limit)
	for k, atom := range atoms {
		success := it.Success
		if it.tilt > 0 {
			success = math.Exp(-it.tilt * atom.At)
		}
		atoms[k] = law.Atom{At: atom.At * it.scale, Prob: atom.Prob * success}
	}
	return atoms
}

// explore lists the sums whose chance may be above rare, and reports false if they are too many.
func (s *atomSums) explore(ctx context.Context, items []Item, rule Rule, origin, top, rare float64) (complete bool, err error) {
	s.held = s.held[:0]
	s.chance = s.chance[:0]
	waiting := &sumHeap{{at: origin, chance: 1, survival: 1}}
	for moves := 0; waiting.Len() > 0; {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		sum := heap.Pop(waiting).(path)
		for waiting.Len() > 0 && (*waiting)[0].at <= sum.at*(1+sameSum) {
			other := heap.Pop(waiting).(path)
			sum.chance += other.chance
			sum.survival = max(sum.survival, other.survival)
		}
		sum.chance = min(sum.chance, sum.survival)
		if sum.chance < rare {
			continue
		}
		s.held = append(s.held, sum.at)
		s.chance = append(s.chance, sum.chance)
		moves += rule.Functions() + len(s.atoms)
		for i, atoms := range s.atoms {
			if !rule.Tries(i, sum.at) {
				continue
			}
			moves += len(atoms)
			if moves > maxMoves {
				return false, nil
			}
			for _, atom := range atoms {
				next := sum.at + atom.At
				if next > sum.at*(1+sameSum) && next < top {
					heap.Push(waiting, path{next, sum.chance * atom.Prob, sum.survival * items[i].Success})
				}
			}
		}
	}
	return true, nil
}

// index finds a held value among the sums.
func (s *atomSums) index(held float64) (k int, found bool) {
	k, _ = slices.BinarySearch(s.held, held/(1+sameSum))
	return k, k < len(s.held) && s.held[k] <= held*(1+sameSum)
}

// path stands for some ways to reach a sum. Both its numbers bound their chance, whichever types arrive.
type path struct {
	at       float64
	chance   float64 // their total, as if every item were offered at every sum
	survival float64 // the greatest product of successes along one of them
}

// sumHeap has the least sum first.
type sumHeap []path

func (h sumHeap) Len() int           { return len(h) }
func (h sumHeap) Less(i, j int) bool { return h[i].at < h[j].at }
func (h sumHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *sumHeap) Push(x any)        { *h = append(*h, x.(path)) }

func (h *sumHeap) Pop() any {
	last := len(*h) - 1
	sum := (*h)[last]
	*h = (*h)[:last]
	return sum
}
