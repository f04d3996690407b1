package kept

import (
	"slices"
	"sync/atomic"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// table holds V for each state of the limited items. A state's row ends at the most room that the
// copies used can have left, which for many states is none.
type table struct {
	*grid
	counter
	unlimited []int
	values    []float64
	ends      []int     // the row of state s is values[ends[s+1]:ends[s]]
	inRoom    []float64 // for fill: the best value in the room of each pair
}

// solveTable solves the Bellman equation on a grid.
func solveTable(g *grid) (outcome, error) {
	c, ok := newCounter(g, func(k kind) bool { return !k.unlimited })
	if !ok {
		return outcome{}, errTooLarge
	}
	t := &table{grid: g, counter: c, inRoom: make([]float64, len(g.pairs))}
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
	return outcome{value: g.atCapacity(row), row: row, player: t.players(), table: t}, g.err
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
		operations += float64(nodes*perNode + len(t.pairsBelow(nodes))*(2*perNode+perScalar*len(used)))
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
	// On an aligned layout, atoms lead to rooms whose values come from pairs of nodes. The best
	// action can change between such a room and its nodes, so the actions are compared in the room.
	pairs := t.pairsBelow(len(row))
	clear(t.inRoom)
	for d, i := range t.items {
		op := &t.inserts[i]
		if used[d] < t.copies[d] && len(op.taps) > 0 && op.taps[0].at < len(row) {
			t.once(op, scratch, t.row(state+t.stride[d]))
			kernel.Max(row, scratch)
			for k, p := range pairs {
				t.inRoom[k] = max(t.inRoom[k], t.between(scratch[p.own], scratch[p.other]))
			}
		}
	}
	filled := 0
	for k, p := range pairs {
		end := max(p.own, p.other) + 1
		t.addUnlimited(row[:end], filled)
		filled = end
		for u, i := range t.unlimited {
			t.inRoom[k] = max(t.inRoom[k], t.worthInRoom(state, len(t.items)+u, p))
			t.spend(2 * t.inserts[i].nodeCost())
		}
		row[p.own] += (t.inRoom[k] - t.between(row[p.own], row[p.other])) / t.start[0].prob
	}
	t.addUnlimited(row, filled)
}

// addUnlimited lets a row use the unlimited items, from a node on. They lead to the same row with
// less room, so the nodes are filled upwards.
func (t *table) addUnlimited(row []float64, from int) {
	for j := from; j < len(row) && len(t.unlimited) > 0 && t.err == nil; j++ {
		for _, i := range t.unlimited {
			op := &t.inserts[i]
			row[j] = max(row[j], op.moved(row, j)/op.moves)
			t.spend(op.nodeCost())
		}
	}
}

// worth returns the value of a choice at a node of a state. A choice is a digit, or the number of
// digits plus an index in t.unlimited.
func (t *table) worth(state, choice, j int) float64 {
	if u := choice - len(t.items); u >= 0 {
		op := &t.inserts[t.unlimited[u]]
		return op.moved(t.row(state), j) / op.moves
	}
	if t.digit(state, choice) == t.copies[choice] {
		return 0
	}
	op, later := &t.inserts[t.items[choice]], t.row(state+t.stride[choice])
	value := op.rewardAt(j)
	for _, tap := range op.taps {
		if tap.at > j {
			break
		}
		value += float64(tap.prob * later[j-tap.at])
	}
	return value
}

func (t *table) worthInRoom(state, choice int, p pair) float64 {
	return t.between(t.worth(state, choice, p.own), t.worth(state, choice, p.other))
}

// best returns the best choice at a node of a state, or Stop.
func (t *table) best(state, j int) int {
	best, most := Stop, 0.0
	pairs := t.pairsBelow(len(t.row(state)))
	for choice := range len(t.items) + len(t.unlimited) {
		value := t.worth(state, choice, j)
		if len(pairs) > 0 && j/t.parts < len(pairs) && pairs[j/t.parts].own == j {
			value = t.worthInRoom(state, choice, pairs[j/t.parts])
		}
		if value > most {
			best, most = choice, value
		}
	}
	return best
}

// players returns the policy of the table. Actions are found when they are first needed, and the
// recent ones are remembered, since a table of them all would slow down every solve.
func (t *table) players() func() player {
	// An entry holds 1 + the cell above 1 + the choice. Pointers would leave garbage, which the
	// collector lets grow as large as the table.
	const choiceBits = 16
	remembered := make([]atomic.Int64, min(len(t.values), 1<<18))
	return func() player {
		state := 0
		return func(room float64) int {
			j := min(t.node(room), len(t.row(state))-1)
			if j < 0 {
				return Stop
			}
			cell := t.ends[state+1] + j
			slot, key := &remembered[cell%len(remembered)], int64(cell+1)
			entry := slot.Load()
			if entry>>choiceBits != key {
				entry = key<<choiceBits + int64(t.best(state, j)+1)
				slot.Store(entry)
			}
			switch d := int(entry-key<<choiceBits) - 1; {
			case d == Stop:
				return Stop
			case d >= len(t.items):
				return t.unlimited[d-len(t.items)]
			default:
				item := t.nextItem(t.kinds, state, d)
				state += t.stride[d]
				return item
			}
		}
	}
}

// cells is about the memory that the table holds.
func (t *table) cells() float64 { return float64(len(t.values)+len(t.ends)) + t.held }

// lookUp returns the decision for a problem that remains, or false if the table does not hold it
// exactly. The room may be more than the copies used can have left, or a supply may now run out.
func (t *table) lookUp(rest *instance) (Decision, bool) {
	runsOut := func(i int) bool { return !rest.kinds[i].unlimited }
	if t.scheme != onLattice || slices.ContainsFunc(t.unlimited, runsOut) {
		return Decision{}, false
	}
	state, j := 0, int(numeric.Steps(rest.capacity, t.step))
	for d, alike := range t.alike {
		for _, i := range alike {
			state += t.stride[d] * (*t.kinds[i].MaxCount - *rest.kinds[i].MaxCount)
		}
	}
	if j >= len(t.row(state)) {
		return Decision{}, false
	}
	value := t.row(state)[j]
	decision := Decision{Item: Stop, Value: value, Error: t.rounding() * value, Status: solvers.Optimal}
	if d := t.best(state, j); d >= len(t.items) {
		decision.Item = t.unlimited[d-len(t.items)]
	} else if d != Stop {
		isLeft := func(i int) bool { return *rest.kinds[i].MaxCount > 0 }
		decision.Item = t.alike[d][slices.IndexFunc(t.alike[d], isLeft)]
	}
	return decision, true
}
