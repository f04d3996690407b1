package tree

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

const (
	// So many loads for each type, up to mostListed, take about as long to screen as a few nodes
	// take to bound.
	listedPerType, mostListed = 60, 1500
	// mostCheapMoves is the number of moves, each under a quarter of the lead, whose subsets of four are already too many.
	mostCheapMoves = 20
	// mostCells limits the rows times the moves.
	mostCells = 1 << 18
)

// lister finishes a node by listing the loads that its reduced costs can pay for.
type lister struct {
	lp      *relaxation
	rounder *rounder
	moves   []move
	extra   []int32   // the load under way, by column
	point   []float64 // the first load, as the program's columns

	// An activity has a number for each row of the program and, last, for the first ceiling.
	width   int
	changes []float64 // an activity for each move: what one step of it changes
	trail   []float64 // the activity of the load under way, by the number of moves that may still be made
}

// move is a column that can leave its better end.
type move struct {
	column int
	cost   float64 // of one step
	steps  int32
	sign   int32
}

func (l *lister) activity(all []float64, i int) []float64 { return all[i*l.width : (i+1)*l.width] }

// list offers every load of the node that could beat the target and reports true, if there are few enough.
func (l *lister) list() bool {
	lead := l.lp.lead()
	if !l.findMoves(lead) || !l.fewEnough(lead) {
		return false
	}
	rows := l.lp.program.Rows
	if len(rows)*len(l.moves) > mostCells {
		return false
	}
	slices.SortFunc(l.moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	l.width = len(rows) + 1
	size := (len(l.moves) + 1) * l.width
	l.changes = slices.Grow(l.changes[:0], size)[:size]
	l.trail = slices.Grow(l.trail[:0], size)[:size]
	start := l.activity(l.trail, len(l.moves))
	l.point = l.point[:0]
	for _, extra := range l.extra {
		l.point = append(l.point, float64(extra))
	}
	start[len(rows)] = kernel.Dot(l.point, l.lp.gain)
	l.point = append(l.point, 0) // the last column
	for r := range rows {
		start[r] = rows[r].Dot(l.point)
	}
	for i, m := range l.moves {
		changes := l.activity(l.changes, i)
		for r := range rows {
			changes[r] = float64(m.sign) * rows[r].At(m.column)
		}
		changes[len(rows)] = float64(m.sign) * l.lp.gain[m.column]
	}
	l.visit(len(l.moves), lead)
	return l.lp.best.Ctx.Err() == nil
}

// findMoves puts each column at its better end, and lists those that can leave it. It reports false if many are cheap.
func (l *lister) findMoves(lead float64) bool {
	l.moves = l.moves[:0]
	l.extra = l.extra[:0]
	cheap := 0
	for j := range l.lp.view.Free {
		reduced, upper := l.lp.program.Reduced[j], l.lp.upper[j]
		m := move{column: j, cost: math.Abs(reduced), sign: 1}
		m.steps = int32(min(upper, lead/m.cost))
		l.extra = append(l.extra, 0)
		if reduced > 0 {
			l.extra[j] = int32(upper)
			m.sign = -1
		}
		if m.steps > 0 {
			l.moves = append(l.moves, m)
		}
		if m.cost < lead/4 {
			cheap++
		}
		if cheap > mostCheapMoves {
			return false
		}
	}
	return true
}

// fewEnough counts the loads within the lead, with costs rounded down to sixteenths of it.
func (l *lister) fewEnough(lead float64) bool {
	const parts = 16
	limit := float64(min(listedPerType*l.lp.in.Types(), mostListed))
	ways := [parts]float64{1}
	for _, m := range l.moves {
		if float64(m.steps) > limit {
			return false
		}
		unit := m.cost / lead * parts
		for spent := parts - 1; spent >= 0; spent-- {
			from := ways[spent]
			for step := 1.0; step <= float64(m.steps) && from > 0 && spent+int(step*unit) < parts; step++ {
				ways[spent+int(step*unit)] += from
			}
		}
		total := 0.0
		for _, count := range ways {
			total += count
		}
		if total > limit {
			return false
		}
	}
	return true
}

// visit screens the load under way, then each one that also uses some of the first few moves.
func (l *lister) visit(moves int, budget float64) {
	at := l.activity(l.trail, moves)
	if l.passes(at) && l.lp.best.Ctx.Err() == nil {
		l.rounder.offer(l.extra)
	}
	for i := 0; i < moves && l.moves[i].cost <= budget; i++ {
		m := &l.moves[i]
		next := l.activity(l.trail, i)
		copy(next, at)
		before := l.extra[m.column]
		left := budget
		for step := int32(0); step < m.steps && m.cost <= left; step++ {
			for r, change := range l.activity(l.changes, i) {
				next[r] += change
			}
			left -= m.cost
			l.extra[m.column] += m.sign
			l.visit(i, left)
		}
		l.extra[m.column] = before
	}
}

// passes reports whether a load meets the node's limits and stays above the target under every cut.
func (l *lister) passes(at []float64) bool {
	const limitRounding, cutRounding = 1e-11, 1e-12
	rows := l.lp.program.Rows
	// The last column may take up whatever the first ceiling has above the target.
	spare := l.lp.offset + at[len(rows)] - l.lp.targetMerit()
	cuts := l.lp.cutRows
	for r := range rows {
		row := &rows[r]
		if len(cuts) > 0 && cuts[0] == r {
			cuts = cuts[1:]
			if at[r]+spare*row.At(len(l.extra)) > row.Hi+cutRounding*row.Span {
				return false
			}
			continue
		}
		margin := limitRounding * (math.Abs(row.Lo) + math.Abs(row.Hi) + row.Span)
		if at[r] < row.Lo-margin || at[r] > row.Hi+margin {
			return false
		}
	}
	return spare > 0
}
