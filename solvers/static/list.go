package static

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

// listLimit is the number of vectors that take about as long to screen as a few nodes take to bound.
const listLimit = 1500

// lister finishes a node by listing the vectors that its reduced costs can pay for.
type lister struct {
	moves []move
	extra []int32    // the vector under way, by column
	trail []activity // its rows' activities, by the number of moves that may still be made
}

// move is a column that can leave its better end.
type move struct {
	column   int
	cost     float64
	steps    int32
	sign     int32
	activity activity // the change in each row and, last, in the first ceiling
}

type activity [lp.MaxRows]float64

// list offers every vector of the node that could beat the target and reports true, if there are few enough.
func (t *tree) list() bool {
	room, rows := t.room(), t.program.Rows
	t.moves, t.extra = t.moves[:0], t.extra[:0]
	pairs := 0
	for j := range t.region.Free {
		m := move{column: j, cost: math.Abs(t.program.Reduced[j]), sign: 1}
		if t.extra = append(t.extra, 0); t.program.Reduced[j] > 0 {
			t.extra[j], m.sign = int32(t.upper[j]), -1
		}
		if m.steps = int32(min(t.upper[j], room/m.cost)); m.steps > 0 {
			t.moves = append(t.moves, m)
		}
		if m.cost < room/4 {
			if pairs++; pairs > 20 { // their subsets of four are already too many
				return false
			}
		}
	}
	if !t.fewEnough(room) {
		return false
	}
	slices.SortFunc(t.moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	line := func(r int) []float64 {
		if r == len(rows) {
			return t.gain
		}
		return rows[r].Coef
	}
	t.trail = slices.Grow(t.trail[:0], len(t.moves)+1)[:len(t.moves)+1]
	start := &t.trail[len(t.moves)]
	*start = activity{}
	for r := range len(rows) + 1 {
		coef := line(r)
		for j, extra := range t.extra {
			start[r] += float64(extra) * coef[j]
		}
		for i := range t.moves {
			t.moves[i].activity[r] = float64(t.moves[i].sign) * coef[t.moves[i].column]
		}
	}
	t.visit(len(t.moves), room)
	return t.ctx.Err() == nil
}

// fewEnough counts the vectors within the budget, with costs rounded down to sixteenths of it.
func (t *tree) fewEnough(room float64) bool {
	const parts = 16
	ways := [parts]float64{1}
	for _, m := range t.moves {
		if m.steps > listLimit {
			return false
		}
		unit, total := m.cost/room*parts, 0.0
		for spent := parts - 1; spent >= 0; spent-- {
			from := ways[spent]
			for step := 1.0; step <= float64(m.steps) && from > 0 && spent+int(step*unit) < parts; step++ {
				ways[spent+int(step*unit)] += from
			}
		}
		for _, count := range ways {
			total += count
		}
		if total > listLimit {
			return false
		}
	}
	return true
}

// visit screens the vector under way, then each one that also uses some of the first few moves.
func (t *tree) visit(moves int, budget float64) {
	at := &t.trail[moves]
	if t.passes(at) && t.ctx.Err() == nil {
		t.offerAt(func(j int) int32 { return t.extra[j] })
	}
	rows := len(t.program.Rows) + 1
	for i := 0; i < moves && t.moves[i].cost <= budget; i++ {
		m, next, left := &t.moves[i], &t.trail[i], budget
		copy(next[:rows], at[:rows])
		before := t.extra[m.column]
		for step := int32(0); step < m.steps && m.cost <= left; step++ {
			for r, change := range m.activity[:rows] {
				next[r] += change
			}
			left -= m.cost
			t.extra[m.column] += m.sign
			t.visit(i, left)
		}
		t.extra[m.column] = before
	}
}

// passes reports whether a vector meets the node's limits and stays above the target under every cut.
func (t *tree) passes(at *activity) bool {
	rows := t.program.Rows
	for r := range rows[:t.limitRows] {
		if margin := 1e-11 * (math.Abs(rows[r].Lo) + math.Abs(rows[r].Hi) + rows[r].Span); at[r] < rows[r].Lo-margin || at[r] > rows[r].Hi+margin {
			return false
		}
	}
	// The last column may take up whatever the first ceiling has above the target.
	spare := t.offset + at[len(rows)] - t.meritOf(t.target())
	for r := t.limitRows; r < len(rows); r++ {
		if at[r]+spare*rows[r].Coef[len(t.extra)] > rows[r].Hi+1e-12*rows[r].Span {
			return false
		}
	}
	return spare > 0
}
