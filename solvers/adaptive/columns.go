package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

const (
	// columnsPayFrom is the cost of a sweep by rows from which one by columns is worth setting up.
	columnsPayFrom = readyOperations / 20
	// columnsTolerance is the relative error allowed in a sweep by columns, whose rounding is relative to the greatest value.
	columnsTolerance = 1e-9
	// convolutionNoise allows for the rounding in one convolution, relative to the greatest value in it.
	convolutionNoise = 2e-15
	// reachableShare is about the part of a grid that a sweep by columns visits.
	reachableShare = 0.4
)

// byColumns reports whether a grid is swept one held value at a time. That needs constant values: every insert
// then leads to higher columns, and its value on all rows is one convolution.
func (p *Policy) byColumns(g *grid) bool {
	if !p.maximises() || g.everyState {
		return false
	}
	for _, k := range p.kinds {
		if k.Value == nil {
			return false
		}
		value, constant := dist.AsConstant(k.Value)
		if !constant || g.columnsFor(float64(value)) < 1 {
			return false
		}
	}
	byRows, _ := g.cost(p.kinds)
	byColumns, _ := g.costByColumns(p.kinds)
	return byRows > columnsPayFrom && byColumns < byRows
}

// columnsFor returns the columns that a gain moves.
func (g *grid) columnsFor(gain float64) float64 {
	if g.exactCols {
		return math.Round(gain / g.columnStep)
	}
	return gain / g.columnStep
}

// costByColumns is cost for a sweep by columns.
func (g *grid) costByColumns(kinds []kind) (operations, cells float64) {
	rows := float64(g.top) + 1
	passes := 0.0
	longestMove := 0.0
	for _, k := range kinds {
		used, _ := taps(k.Weight, g.rowStep, rows)
		passes += min(used, transformTaps)
		longestMove = max(longestMove, g.columnsFor(k.meanValue))
	}
	// A tap reads from the cache here, and takes about a quarter of the time that it does in a sweep by rows.
	operations = reachableShare * (rows + 40) * float64(g.columns) * passes / 4
	return operations, columnCells(rows, longestMove, len(kinds))
}

// columnCells bounds the values that a sweep by columns stores: the columns in reach with their spectra, and the weights with theirs.
func columnCells(rows, longestMove float64, kinds int) float64 {
	return rows * (6*(longestMove+2) + 16*float64(kinds) + 32)
}

// move is an insert on the grid.
type move struct {
	weight   filter
	coarse   coarseWeight
	columns  int     // that its value spans, rounded down
	fraction float64 // of a column more
}

// column is V at one held value.
type column struct {
	signal
	peaks []float64 // for the screen
}

// columnSweep computes the optimal value function from the highest held value down.
type columnSweep struct {
	*grid
	moves     []move
	convolver *convolver
	screen    screen
	recent    []column // those that an insert can lead to, as a ring

	option   []float64 // one block of an insert's value
	ceilings []float64 // by cell: an upper bound on an insert's excess
	floors   []float64 // by cell: the least excess of the best action so far
	actions  []int     // by row; nil until they are wanted
}

func newColumnSweep(ctx context.Context, g *grid, kinds []kind) (*columnSweep, error) {
	s := &columnSweep{grid: g}
	for i := range kinds {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		whole, fraction := math.Modf(g.columnsFor(kinds[i].meanValue))
		s.moves = append(s.moves, move{weight: newFilter(g.weightOnRows(&kinds[i])), columns: int(whole), fraction: fraction})
	}
	s.convolver = newConvolver(s.moves)
	s.screen = screen{slope: kinds[len(kinds)-1].rate() * g.rowStep, cell: s.convolver.block / cellsPerBlock}
	longestMove := 0
	for i := range s.moves {
		m := &s.moves[i]
		m.coarse = s.screen.coarsen(&m.weight)
		longestMove = max(longestMove, m.columns)
	}
	s.recent = make([]column, longestMove+2)
	for c := range s.recent {
		if ctx.Err() != nil { // large values in cents move millions of columns
			return nil, ctx.Err()
		}
		s.recent[c].signal = s.convolver.newSignal(g.top + 1)
	}
	s.option = make([]float64, s.convolver.block)
	s.ceilings = make([]float64, g.top/s.screen.cell+1)
	s.floors = make([]float64, len(s.ceilings))
	return s, nil
}

// sweepColumns returns the value and the action at the start. If table is not nil, it records every action there.
// States that no policy is likely to reach are taken to stop, and the error bounds what that loses.
func (p *Policy) sweepColumns(ctx context.Context, g grid, table *table) (outcome, error) {
	s, err := newColumnSweep(ctx, &g, p.kinds)
	if err != nil {
		return outcome{}, err
	}
	reach := newReach(s.moves, g.top)
	if !(reach.lastColumn() <= maxWidening*float64(g.columns)) {
		return outcome{}, check.Refuse(solvers.ErrTooLarge, "", "too many held values are within reach")
	}
	highest := int(reach.lastColumn()) + len(s.recent)
	for c := highest; c >= 0; c-- {
		if s.actions == nil && (table != nil || c == 0) {
			s.actions = make([]int, g.top+1)
		}
		rows := reach.rows(c)
		s.solveColumn(ctx, c, rows)
		if ctx.Err() != nil {
			return outcome{}, ctx.Err()
		}
		if table != nil {
			err := table.recordColumn(c, s.actions[:rows])
			if err != nil {
				return outcome{}, err
			}
		}
	}
	ceiling := g.held(0, float64(highest)) + gainBound(p.kinds, g.start.Remaining+g.rowStep)
	shortest := slices.MinFunc(s.moves, func(a, b move) int { return a.columns - b.columns })
	inserts := float64(highest / shortest.columns)
	return outcome{
		value:  s.column(0).values[g.top],
		err:    (escapeChance + inserts*convolutionNoise) * ceiling,
		action: s.actions[g.top],
		grid:   g,
		policy: p,
	}, nil
}

func (s *columnSweep) column(c int) *column { return &s.recent[c%len(s.recent)] }

// solveColumn computes V on the lowest rows of a column, and stops on the others. It breaks off if ctx ends.
func (s *columnSweep) solveColumn(ctx context.Context, c, rows int) {
	v := s.column(c)
	v.forget()
	held := s.held(0, float64(c))
	for r := range v.values {
		v.values[r] = held
	}
	for r := range s.actions {
		s.actions[r] = Stop
	}
	for cell := range s.floors {
		s.floors[cell] = held - s.screen.slope*float64((cell+1)*s.screen.cell)
	}
	for i := len(s.moves) - 1; i >= 0 && rows > 0 && ctx.Err() == nil; i-- { // ties go to stopping, then to the higher rate
		s.offer(i, c, v.values[:rows])
	}
	v.peaks = s.screen.peaks(v.peaks[:0], v.values)
}

// offer raises the best values so far in column c to those of a move, wherever the screen leaves it a chance.
func (s *columnSweep) offer(action, c int, best []float64) {
	m := &s.moves[action]
	lower := s.column(c + m.columns)
	upper := s.column(c + m.columns + 1)
	ceilings := s.ceilings[:(len(best)-1)/s.screen.cell+1]
	clear(ceilings)
	s.screen.addCeilings(ceilings, 1-m.fraction, &m.coarse, lower.peaks)
	if m.fraction > 0 {
		s.screen.addCeilings(ceilings, m.fraction, &m.coarse, upper.peaks)
	}
	for start := 0; start < len(best); start += s.convolver.block {
		firstCell := start / s.screen.cell
		endCell := min(firstCell+cellsPerBlock, len(ceilings))
		if allAtMost(ceilings[firstCell:endCell], s.floors[firstCell:]) {
			continue
		}
		option := s.option[:min(s.convolver.block, len(best)-start)]
		clear(option)
		s.convolver.add(option, start, 1-m.fraction, &m.weight, &lower.signal)
		if m.fraction > 0 {
			s.convolver.add(option, start, m.fraction, &m.weight, &upper.signal)
		}
		s.keepBetter(action, start, option, best)
		for cell := firstCell; cell < endCell; cell++ {
			s.floors[cell], _ = s.screen.excessRange(best, cell*s.screen.cell)
		}
	}
}

// keepBetter takes an action's values, from a row on, where they beat the best so far.
func (s *columnSweep) keepBetter(action, start int, option, best []float64) {
	if s.actions != nil {
		for r, value := range option {
			if value > clearlyMore*best[start+r] {
				s.actions[start+r] = action
			}
		}
	}
	kernel.Max(best[start:start+len(option)], option)
}

func allAtMost(values, limits []float64) bool {
	for i, value := range values {
		if value > limits[i] {
			return false
		}
	}
	return true
}
