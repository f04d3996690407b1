package kept

import (
	"sync/atomic"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// counter numbers the combinations of copies used of some items, in a mixed radix.
type counter struct {
	items  []int
	copies []int
	stride []int // what one more copy adds to the number
	states int
}

// newCounter counts the useful items that pass a test, or returns false if the states are too many.
func newCounter(kinds []kind, counted func(kind) bool) (counter, bool) {
	c := counter{states: 1}
	for i, k := range kinds {
		if !k.useful() || !counted(k) {
			continue
		}
		if float64(c.states)*(k.copies+1) > maxStates {
			return c, false
		}
		c.items, c.copies = append(c.items, i), append(c.copies, int(k.copies))
		c.stride = append(c.stride, c.states)
		c.states *= int(k.copies) + 1
	}
	return c, true
}

// used returns the copies of each counted item that a state has used.
func (c *counter) used(state int) []int {
	used := make([]int, len(c.items))
	for d := range used {
		used[d] = state / c.stride[d] % (c.copies[d] + 1)
	}
	return used
}

// countDown changes the copies used to those of the state before.
func (c *counter) countDown(used []int) {
	for d := range used {
		if used[d] > 0 {
			used[d]--
			return
		}
		used[d] = c.copies[d]
	}
}

// table holds V for each state of the limited items. A state's row ends at the most room that the
// copies used can have left, which for many states is none.
type table struct {
	*grid
	counter
	unlimited []int
	values    []float64
	ends      []int // the row of state s is values[ends[s+1]:ends[s]]
}

// solveTable solves the Bellman equation on a grid.
func solveTable(g *grid) (outcome, error) {
	c, ok := newCounter(g.kinds, func(k kind) bool { return !k.unlimited })
	if !ok {
		return outcome{}, errTooLarge
	}
	t := &table{grid: g, counter: c}
	for i, k := range g.kinds {
		if k.unlimited && k.useful() {
			t.unlimited = append(t.unlimited, i)
		}
	}
	if err := t.allocate(); err != nil {
		return outcome{}, err
	}
	scratch, used := g.newRow(), t.used(t.states-1)
	for state := t.states - 1; state >= 0 && g.err == nil; state-- {
		t.fill(state, used, scratch)
		t.countDown(used)
	}
	row := t.row(0)
	return outcome{value: g.atCapacity(row), row: row, player: t.players()}, g.err
}

func (t *table) row(state int) []float64 { return t.values[t.ends[state+1]:t.ends[state]] }

// allocate lays out the rows, unless filling them would pass the limits.
func (t *table) allocate() error {
	perNode := 0
	for _, i := range t.unlimited {
		perNode += t.inserts[i].nodeCost()
	}
	t.ends = make([]int, t.states+1)
	used, operations := t.used(t.states-1), 0.0
	for state := t.states - 1; state >= 0 && t.spend(perScalar*len(used)); state-- {
		nodes := t.last + 1
		for d, i := range t.items {
			if taps := t.inserts[i].taps; len(taps) > 0 {
				nodes -= used[d] * taps[0].at
			}
		}
		nodes = max(nodes, 0)
		t.ends[state] = t.ends[state+1] + nodes
		operations += float64(nodes * perNode)
		for d, i := range t.items {
			if nodes > 0 && used[d] < t.copies[d] {
				operations += float64(t.inserts[i].rowCost(nodes))
			}
		}
		t.countDown(used)
	}
	if err := t.afford(operations, float64(t.ends[0]+2*t.states)); err != nil {
		return err
	}
	t.values = make([]float64, t.ends[0])
	return nil
}

// fill computes a state's row from those of the later states.
func (t *table) fill(state int, used []int, scratch []float64) {
	row := t.row(state)
	scratch = scratch[:len(row)]
	for d, i := range t.items {
		op := &t.inserts[i]
		if used[d] < t.copies[d] && len(op.taps) > 0 && op.taps[0].at < len(row) {
			t.once(op, scratch, t.row(state+t.stride[d]))
			kernel.Max(row, scratch)
		}
	}
	if len(t.unlimited) == 0 {
		return
	}
	// An unlimited item leads to the same row with less room, so the nodes are filled upwards.
	for j := range row {
		for _, i := range t.unlimited {
			op := &t.inserts[i]
			row[j] = max(row[j], op.moved(row, j)/op.moves)
			if !t.spend(op.nodeCost()) {
				return
			}
		}
	}
}

// best returns the best action at a node of a state, and the state that it leads to.
func (t *table) best(state, j int) (item, next int) {
	item, next = Stop, state
	most := 0.0
	for d, used := range t.used(state) {
		if used == t.copies[d] {
			continue
		}
		op, later := &t.inserts[t.items[d]], t.row(state+t.stride[d])
		value := op.reward[j]
		for _, tap := range op.taps {
			if tap.at > j {
				break
			}
			value += float64(tap.prob * later[j-tap.at])
		}
		if value > most {
			most, item, next = value, t.items[d], state+t.stride[d]
		}
	}
	for _, i := range t.unlimited {
		op := &t.inserts[i]
		if value := op.moved(t.row(state), j) / op.moves; value > most {
			most, item, next = value, i, state
		}
	}
	return item, next
}

// players returns the policy of the table. Actions are found when they are first needed, and the
// recent ones are remembered, since a table of them all would slow down every solve.
func (t *table) players() func() player {
	type action struct{ cell, item, next int }
	remembered := make([]atomic.Pointer[action], min(len(t.values), 1<<18))
	return func() player {
		state := 0
		return func(room float64) int {
			j := min(t.node(room), len(t.row(state))-1)
			if j < 0 {
				return Stop
			}
			cell := t.ends[state+1] + j
			slot := &remembered[cell%len(remembered)]
			a := slot.Load()
			if a == nil || a.cell != cell {
				a = &action{cell: cell}
				a.item, a.next = t.best(state, j)
				slot.Store(a)
			}
			state = a.next
			return a.item
		}
	}
}
