package kept

import (
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// maxSteps is the most steps in an order, once the repeats of limited items are written out.
const maxSteps = 1 << 20

// Range holds the rooms with From ≤ room < Below. Either end may be infinite.
type Range struct{ From, Below float64 }

// Always returns the ranges that hold every room.
func Always() []Range { return []Range{{From: 0, Below: math.Inf(1)}} }

// Step is a place in an order. A copy of the item is inserted there if the room left is in one of
// the ranges, and otherwise the step is skipped. The run stops after the last step.
type Step struct {
	Item int     // an index in Problem.Items
	Take []Range // rising and disjoint; none means that the step is always skipped
	// Repeat stays at the step for as long as the room is in a range and copies are left. An item
	// with a MaxCount can have no later step.
	Repeat bool
}

// Fixed returns the order that inserts one copy of each of these items, and never skips.
func Fixed(items ...int) []Step {
	order := make([]Step, len(items))
	for s, item := range items {
		order[s] = Step{Item: item, Take: Always()}
	}
	return order
}

// rangeAfter returns the index of the first range that ends above a room.
func (s Step) rangeAfter(room float64) int {
	return sort.Search(len(s.Take), func(k int) bool { return s.Take[k].Below > room })
}

// takes allows for the rounding of a room that was computed from the capacity.
func (s Step) takes(room, capacity float64) bool {
	room = max(room, 0) + numeric.Slack(capacity)
	k := s.rangeAfter(room)
	return k < len(s.Take) && s.Take[k].From <= room
}

func (in *instance) checkOrder(order []Step) error {
	used, repeated := make([]int, len(in.kinds)), make([]bool, len(in.kinds))
	for s, step := range order {
		if step.Item < 0 || step.Item >= len(in.kinds) {
			return check.Invalid("order", "step %d names item %d, and the items are 1 to %d",
				s+1, step.Item+1, len(in.kinds))
		}
		end := math.Inf(-1)
		for _, r := range step.Take {
			if !(r.From >= end && r.Below > r.From) {
				return check.Invalid("take",
					"the ranges of step %d must rise, and may neither overlap nor be empty", s+1)
			}
			end = r.Below
		}
		used[step.Item]++
		supply := in.kinds[step.Item].MaxCount
		if supply != nil && (used[step.Item] > *supply || repeated[step.Item]) {
			return check.Within(step.Item+1, "", check.Invalid("max_count",
				"is %d, and step %d of the order can need more copies", *supply, s+1))
		}
		repeated[step.Item] = step.Repeat
	}
	return nil
}

// writtenOut returns a copy of an order in which only unlimited items repeat, and without the steps
// for which no copy is left. A range that passes the capacity gets no end.
func (in *instance) writtenOut(order []Step) ([]Step, error) {
	var steps []Step
	used := make([]int, len(in.kinds))
	for _, step := range order {
		k := in.kinds[step.Item]
		step.Take = slices.Clone(step.Take)
		if top := step.rangeAfter(in.capacity + numeric.Slack(in.capacity)); top < len(step.Take) {
			step.Take = step.Take[:top+1]
			if step.takes(in.capacity, in.capacity) {
				step.Take[top].Below = math.Inf(1)
			} else {
				step.Take = step.Take[:top]
			}
		}
		copies := 1
		// If the last copy can just fit, the order goes on after it and does not overflow.
		if k.MaxCount != nil && float64(*k.MaxCount) <= k.copies {
			copies = *k.MaxCount - used[step.Item]
			if !step.Repeat {
				copies = min(copies, 1)
			}
			step.Repeat = false
		}
		if copies > maxSteps-len(steps) {
			return nil, errTooLarge
		}
		used[step.Item] += copies
		steps = append(steps, slices.Repeat([]Step{step}, copies)...)
	}
	return steps, nil
}

// orderPlayer starts a run of an order that is written out.
func (in *instance) orderPlayer(order []Step) player {
	return func(room float64) int {
		for len(order) > 0 {
			step := order[0]
			takes := step.takes(room, in.capacity)
			if !takes || !step.Repeat {
				order = order[1:]
			}
			if takes {
				return step.Item
			}
		}
		return Stop
	}
}

// orderCost is about the operations in a pass over an order.
func (g *grid) orderCost(order []Step) float64 {
	cost := 0.0
	for _, step := range order {
		if op := &g.inserts[step.Item]; step.Repeat {
			cost += float64(op.nodeCost() * (g.last + 1))
		} else {
			cost += float64(op.rowCost(g.last + 1))
		}
	}
	return cost + perCall*float64(len(order))*float64(g.last+1)
}

// follow scores an order that is written out, from its last step to its first.
//
// A rounded weight leads from a cell to one of two neighbouring cells. The value of a given order
// need not rise with the room, so each side counts whichever of the two is on its side.
func (g *grid) follow(order []Step) (outcome, error) {
	if err := g.afford(g.orderCost(order), 0); err != nil {
		return outcome{}, err
	}
	row, next, landing := g.newRow(), g.newRow(), g.newRow()
	for _, step := range slices.Backward(order) {
		op := &g.inserts[step.Item]
		if step.Repeat {
			g.followRepeat(step, row, next, landing)
		} else {
			for j := range next {
				g.land(op, landing, next, j)
			}
			g.once(op, row, landing)
			for j := range row {
				row[j] = g.takeOrSkip(step, j, row[j], next[j])
			}
		}
		if row, next = next, row; !g.spend(perCall * len(row)) {
			break
		}
	}
	return outcome{value: g.atCapacity(next), row: next}, g.err
}

// land extends landing, the value on which an insert can count, by node j of row.
func (g *grid) land(op *insert, landing, row []float64, j int) {
	landing[j] = row[j]
	switch {
	case j == 0 || !op.rounded:
	case g.optimistic:
		landing[j] = max(row[j], row[j-1])
	default:
		landing[j-1] = min(row[j], row[j-1])
	}
}

func (g *grid) followRepeat(step Step, row, next, landing []float64) {
	op := &g.inserts[step.Item]
	for j := 0; j < len(row) && g.spend(op.nodeCost()); j++ {
		moved := op.moved(landing, j)
		take := moved / op.moves
		// A weight of less than a step may stay in the cell or leave it.
		switch small := op.probAt(1); {
		case !op.rounded:
		case g.optimistic && j > 0:
			take = max(take, moved+op.probAt(0)*row[j-1])
		case !g.optimistic && j > 0 && op.moves > small:
			take = min(take, max(moved-small*row[j-1], op.rewardAt(j))/(op.moves-small))
		}
		row[j] = g.takeOrSkip(step, j, take, next[j])
		g.land(op, landing, row, j)
	}
}

// takeOrSkip returns a step's value at node j, from the values of its two actions.
func (g *grid) takeOrSkip(step Step, j int, take, skip float64) float64 {
	if g.scheme == onLattice || j == g.last && g.scheme != splitAligned {
		if step.takes(g.room(j), g.capacity) {
			return take
		}
		return skip
	}
	slack := numeric.Slack(g.capacity)
	first, last, hasAtom := g.cellsOf(j)
	from, below := float64(first)*g.step+slack, float64(last+1)*g.step-slack
	covered := 0.0
	for _, r := range step.Take[step.rangeAfter(from):] {
		if r.From >= below {
			break
		}
		covered += min(r.Below, below) - max(r.From, from)
	}
	switch {
	case covered == 0:
		return skip
	case covered == below-from:
		return take
	case !hasAtom:
		return skip + (take-skip)*covered/(below-from)
	}
	g.sided = true
	if g.optimistic {
		return max(take, skip)
	}
	return min(take, skip)
}
