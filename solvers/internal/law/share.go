package law

import (
	"slices"
	"sort"
	"sync"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// longList is the fewest values of a list that is worth sharing.
const longList = 64

// Share returns the distributions with one prepared value in place of each long list that occurs
// more than once. That value is in its simplest form, and computes whatever is asked of it once
// for all its items, so that time and memory grow with the items plus the rows.
//
// Anything else, also nil or an invalid list, stays as it is. So Share may come before [Validate].
// Nothing is kept from one call to the next, since a caller may change its lists in between.
func Share(ds []dist.Dist) []dist.Dist {
	// Lists in the same memory are the same without being read. Copies are known by their contents.
	identities := map[listKey]string{}
	users := map[string][]int{}
	for i, d := range ds {
		key, long := keyOfList(d)
		if !long {
			continue
		}
		identity, seen := identities[key]
		if !seen && dist.Validate(d) == nil {
			identity = d.Identity()
		}
		identities[key] = identity
		if identity != "" {
			users[identity] = append(users[identity], i)
		}
	}
	result := slices.Clone(ds)
	for _, items := range users {
		if len(items) == 1 {
			continue
		}
		prepared := ds[items[0]].Simplest()
		if table, random := prepared.(dist.Discrete); random {
			prepared = newShared(table, len(items))
		}
		for _, i := range items {
			result[i] = prepared
		}
	}
	return result
}

// ShareIn is [Share] for a field of some items. It returns a copy of the items.
func ShareIn[Item any](items []Item, field func(*Item) *dist.Dist) []Item {
	items = slices.Clone(items)
	ds := make([]dist.Dist, len(items))
	for i := range items {
		ds[i] = *field(&items[i])
	}
	for i, d := range Share(ds) {
		*field(&items[i]) = d
	}
	return items
}

// FirstUsers returns for each distribution the index of the first with which [Share] has joined
// it, or else its own index.
func FirstUsers(ds []dist.Dist) []int {
	firstOf := map[*shared]int{}
	first := make([]int, len(ds))
	for i, d := range ds {
		first[i] = i
		if s, ok := d.(*shared); ok {
			if _, seen := firstOf[s]; !seen {
				firstOf[s] = i
			}
			first[i] = firstOf[s]
		}
	}
	return first
}

// listKey says where in memory a list lies, and by how much it is shifted.
type listKey struct {
	values, probs        *float64
	nValues, nProbs      int
	shift                float64
	empirical, isShifted bool
}

// keyOfList returns the key of a long list, or false for any other distribution.
func keyOfList(d dist.Dist) (key listKey, long bool) {
	if shifted, ok := d.(dist.Shifted); ok {
		d, key.shift, key.isShifted = shifted.Dist, shifted.Shift, true
	}
	var values, probs []float64
	switch d := d.(type) {
	case dist.Empirical:
		values, key.empirical = d.Samples, true
	case dist.Discrete:
		values, probs = d.Values, d.Probs
	}
	if len(values) < longList {
		return key, false
	}
	key.values, key.nValues, key.nProbs = &values[0], len(values), len(probs)
	if len(probs) > 0 {
		key.probs = &probs[0]
	}
	return key, true
}

// shared is a list in its simplest form that several items have. It is safe for concurrent use.
type shared struct {
	dist.Discrete
	moments  dist.Moments
	identity string
	atoms    []Atom
	// The parts before value i and from it on. Each is summed from its own end, so that a small
	// tail keeps its digits.
	below, above []dist.Part

	mutex           sync.Mutex
	derived         map[any]any
	cells, maxCells int // the size of derived, in numbers
}

func newShared(table dist.Discrete, users int) *shared {
	const cellsPerValue, cellsPerUser = 16, 1 << 12
	n := len(table.Values)
	s := &shared{
		Discrete: table, moments: table.Moments(), identity: table.Identity(),
		atoms: make([]Atom, n), below: make([]dist.Part, n+1), above: make([]dist.Part, n+1),
		derived: map[any]any{}, maxCells: cellsPerValue*n + cellsPerUser*users,
	}
	var lower, upper partSum
	for i := range n {
		s.atoms[i] = Atom{At: table.Values[i], Prob: table.Probs[i]}
		s.below[i+1] = lower.add(table.Values[i], table.Probs[i])
		j := n - 1 - i
		s.above[j] = upper.add(table.Values[j], table.Probs[j])
	}
	for _, parts := range [][]dist.Part{s.below, s.above} {
		total := max(parts[0].Prob, parts[n].Prob) // 1 but for rounding
		for i, part := range parts {
			parts[i] = dist.Part{Prob: part.Prob / total, Moment: part.Moment / total}
		}
	}
	return s
}

// partSum adds up atoms with an error that does not grow with their number.
type partSum struct{ prob, moment numeric.Sum }

func (s *partSum) add(value, prob float64) dist.Part {
	s.prob.Add(prob)
	s.moment.Add(prob * value)
	return dist.Part{Prob: s.prob.Value(), Moment: s.moment.Value()}
}

func (s *shared) Simplest() dist.Dist       { return s }
func (s *shared) Identity() string          { return s.identity }
func (s *shared) Moments() dist.Moments     { return s.moments }
func (s *shared) Support() (lo, hi float64) { return s.Values[0], s.Values[len(s.Values)-1] }
func (s *shared) Below(x float64) dist.Part { return s.below[s.countUpTo(x)] }
func (s *shared) Above(x float64) dist.Part { return s.above[s.countUpTo(x)] }

func (s *shared) countUpTo(x float64) int {
	return sort.Search(len(s.Values), func(i int) bool { return s.Values[i] > x })
}

func (s *shared) LogLaplace(at complex128) complex128 {
	type key complex128
	return Once(s, key(at), 0, func() complex128 { return s.Discrete.LogLaplace(at) })
}

func (s *shared) LogEnvelope(a, _ float64) float64 { return real(s.LogLaplace(complex(a, 0))) }

func (s *shared) TiltLimit() float64 {
	type key struct{}
	return Once(s, key{}, 0, s.Discrete.TiltLimit)
}

// Once returns what build derives from d. If d is shared, the result is kept for its other items
// under the key, whose type must be the caller's own, and must then not be changed. It holds about
// so many numbers. What is kept is forgotten when it outgrows the items plus the rows.
func Once[Key comparable, T any](d dist.Dist, key Key, cells int, build func() T) T {
	const entryCells = 8
	s, ok := d.(*shared)
	if !ok {
		return build()
	}
	s.mutex.Lock()
	kept, known := s.derived[key]
	s.mutex.Unlock()
	if known {
		return kept.(T)
	}
	built := build() // outside the lock, since it may ask for something else that is derived
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.cells > s.maxCells {
		clear(s.derived)
		s.cells = 0
	}
	s.derived[key] = built
	s.cells += cells + entryCells
	return built
}
