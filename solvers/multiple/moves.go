package multiple

import (
	"math/bits"
	"slices"

	"github.com/stochknap/skp/solvers/internal/stream"
)

// transfer takes copies of an item from one bin to another.
type transfer struct{ item, copies, from, to int }

// mover draws random changes to a draft. Each is a few transfers.
type mover struct {
	*draft
	random   *stream.Stream
	optional bool  // the rules leave some choice of the counts
	focus    []int // the knapsacks that moves may change
	active   []int // those of them in use, and one empty one of each class
	move     []transfer
}

// below draws a whole number under n.
func (m *mover) below(n int) int {
	drawn, _ := bits.Mul64(m.random.Source.Uint64(), uint64(n))
	return int(drawn)
}

// focusOn chooses up to so many random knapsacks in use, and all the empty ones.
func (m *mover) focusOn(used int) {
	m.focus = slices.DeleteFunc(m.random.Rand.Perm(m.outside), func(n int) bool {
		if m.bins[n].copies == 0 {
			return false
		}
		used--
		return used < 0
	})
	m.findActive()
}

func (m *mover) findActive() {
	m.active = m.active[:0]
	hasEmpty := make([]bool, len(m.classes))
	for _, n := range m.focus {
		if b := &m.bins[n]; b.copies > 0 || !hasEmpty[b.class] {
			m.active = append(m.active, n)
			hasEmpty[b.class] = hasEmpty[b.class] || b.copies == 0
		}
	}
	m.pending += 4 * len(m.focus)
}

func (m *mover) anyKnapsack() int { return m.active[m.below(len(m.active))] }

// draw draws a move, and reports whether the knapsacks may hold what it gives them.
func (m *mover) draw() bool {
	m.move = m.move[:0]
	a, b := m.anyKnapsack(), m.anyKnapsack()
	if m.optional && (a == b || m.below(3) == 0) {
		b = m.outside
	}
	if a == b {
		return false
	}
	if m.below(2) == 0 {
		a, b = b, a
	}
	switch shape := m.below(100); {
	case shape < 12:
		m.send(a, b, 1)
	case shape < 55:
		m.send(a, b, 1)
		m.send(b, a, 1)
	case shape < 75:
		m.send(a, b, 2)
		m.send(b, a, 1)
	case shape < 83:
		m.send(a, b, 2)
		m.send(b, a, 2)
	case shape < 86:
		m.send(a, b, 3)
		m.send(b, a, m.below(3))
	case shape < 99: // round three bins
		c := m.anyKnapsack()
		if c == a || c == b {
			return false
		}
		m.send(a, b, 1)
		m.send(b, c, 1)
		m.send(c, a, 1)
	case a != m.outside && (b == m.outside || m.bins[a].class != m.bins[b].class):
		m.sendAll(a, b)
		if b != m.outside {
			m.sendAll(b, a)
		}
	}
	m.followLinks()
	return len(m.move) > 0 && !slices.ContainsFunc(m.move, func(t transfer) bool { return !m.takes(t.to, t.item) })
}

// send adds transfers of up to so many random items to the move. Most are of one copy.
func (m *mover) send(from, to, items int) {
	held := m.bins[from].held
	for range min(items, len(held)) {
		t := held[m.below(len(held))]
		for _, earlier := range m.move {
			if earlier.from == from && earlier.item == t.Type {
				t.Count -= earlier.copies
			}
		}
		if t.Count > 1 {
			most := 1
			if m.below(4) == 0 {
				most = min(t.Count, 2<<m.below(bits.Len(uint(t.Count))))
			}
			t.Count = 1 + m.below(most)
		}
		if t.Count > 0 {
			m.move = append(m.move, transfer{t.Type, t.Count, from, to})
		}
	}
}

func (m *mover) sendAll(from, to int) {
	for _, t := range m.bins[from].held {
		m.move = append(m.move, transfer{t.Type, t.Count, from, to})
	}
}

// followLinks extends the move: an item that enters brings those that it requires and drives out
// those that it excludes, and one that leaves takes along those that require it.
func (m *mover) followLinks() {
	const longest = 12
	if len(m.overall.Requires)+len(m.overall.Excludes) == 0 {
		return
	}
	for n := 0; n < len(m.move) && len(m.move) < longest; n++ {
		switch t := m.move[n]; {
		case t.from == m.outside:
			for _, i := range m.totals.Requires[t.item] {
				if m.totals.Counts[i] == 0 && m.overall.Supply[i] > 0 && !m.moves(i) {
					m.move = append(m.move, transfer{i, 1, m.outside, m.anyKnapsack()})
				}
			}
			m.leaveOut(m.totals.Excludes[t.item])
		case t.to == m.outside && t.copies == m.totals.Counts[t.item]:
			m.leaveOut(m.totals.RequiredBy[t.item])
		}
	}
}

func (m *mover) moves(item int) bool {
	return slices.ContainsFunc(m.move, func(t transfer) bool { return t.item == item })
}

// leaveOut extends the move by taking out every copy of some items.
func (m *mover) leaveOut(items []int) {
	for _, i := range items {
		if m.pending += workOfTerm; m.totals.Counts[i] == 0 || m.moves(i) {
			continue
		}
		for n := range m.knapsacks() {
			b := &m.bins[n]
			if at := b.find(i); at >= 0 {
				m.move = append(m.move, transfer{i, b.held[at].Count, n, m.outside})
			}
			m.pending += workOfTerm + 2*len(b.held)
		}
	}
}

// entering returns by how much a transfer raises its item's count in the plan.
func (m *mover) entering(t transfer) int {
	switch m.outside {
	case t.from:
		return t.copies
	case t.to:
		return -t.copies
	}
	return 0
}

// apply makes the move, without rating the loads, if it keeps the rules over all knapsacks.
func (m *mover) apply() bool {
	for _, t := range m.move {
		if more := m.entering(t); more != 0 {
			m.totals.Set(t.item, m.totals.Counts[t.item]+more)
			m.pending += workOfGuess
		}
	}
	if !m.totals.Allowed() {
		m.undoTotals()
		return false
	}
	for _, t := range m.move {
		m.put(&m.bins[t.from], t.item, -t.copies)
		m.put(&m.bins[t.to], t.item, t.copies)
	}
	return true
}

// undo takes back the move that was applied.
func (m *mover) undo() {
	m.undoTotals()
	for _, t := range slices.Backward(m.move) {
		m.put(&m.bins[t.to], t.item, -t.copies)
		m.put(&m.bins[t.from], t.item, t.copies)
	}
}

func (m *mover) undoTotals() {
	for _, t := range m.move {
		if m.entering(t) != 0 {
			m.totals.Undo()
		}
	}
}

// emptyOne spreads the lighter of two random loads over the other knapsacks.
func (m *mover) emptyOne() {
	n := m.anyKnapsack()
	if other := m.anyKnapsack(); m.bins[n].copies == 0 || m.bins[other].copies > 0 && m.bins[other].mean < m.bins[n].mean {
		n = other
	}
	for _, t := range slices.Clone(m.bins[n].held) {
		m.move = m.move[:0]
		for range len(m.active) {
			if to := m.anyKnapsack(); to != n && m.bins[to].copies > 0 && m.takes(to, t.Type) {
				m.move = append(m.move, transfer{t.Type, t.Count, n, to})
				break
			}
		}
		m.apply()
	}
}

// openOne fills an empty knapsack with random copies, up to most of its capacity.
func (m *mover) openOne() {
	const attempts, full = 50, 0.7
	empty := slices.DeleteFunc(slices.Clone(m.active), func(n int) bool { return m.bins[n].copies > 0 })
	if len(empty) == 0 {
		return
	}
	n := empty[m.below(len(empty))]
	for range attempts {
		from := m.anyKnapsack()
		if from == n || m.optional && m.below(2) == 0 {
			from = m.outside
		}
		m.move = m.move[:0]
		m.send(from, n, 1)
		hasRoom := m.bins[n].mean < full*m.classes[m.bins[n].class].Capacity
		if hasRoom && len(m.move) > 0 && m.takes(n, m.move[0].item) {
			m.apply()
		}
	}
}
