// Package hindsight searches the sets of single items whose weights are one of some equally likely rows.
//
// Its bound lets each row choose the remaining items for itself. If even the lightest way to gain some value
// overflows in a row, every way does. That counts overflows, which a linear program does badly.
// docs/theory/scenarios.md has the argument.
package hindsight

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// visitsPerNode is how many partial loads take about as long as a node of the tree, with up
// to usualRows. More rows take longer.
const visitsPerNode, usualRows = 64, 400

type search struct {
	*engine.Turn
	columns [][]float64 // by item, then by row
	order   []int       // the undecided items
	table   *table

	limit  float64     // a total above this overflows, however it was rounded
	totals [][]float64 // by the number of items taken: each row's total
	lo, hi []int       // the counts that the partial load leaves possible
	target float64
	visits int
}

// run offers every load that could exceed the target, unless the problem is too large for the table.
func (s *search) run() {
	s.target = s.Target()
	s.limit = s.Risk.Capacity().Mean * (1 + 2*numeric.FitSlack)
	base := make([]float64, len(s.columns[0]))
	gross := 0.0
	for i, column := range s.columns {
		if s.lo[i] > 0 {
			kernel.Axpy(base, 1, column)
			gross += s.Values[i]
		} else if s.hi[i] > 0 {
			s.order = append(s.order, i)
		}
	}
	s.sortItems()
	s.table = newTable(s.Ctx, s.Values, s.columns, s.order)
	if s.table == nil {
		return
	}
	s.totals = append(s.totals, base)
	for range s.order {
		s.totals = append(s.totals, make([]float64, len(base)))
	}
	s.offer(base, gross)
	s.Prove(s.bound(base, gross))
	if s.extend(0, 0, gross) {
		s.Prove(math.Inf(-1))
	}
}

// bound returns the most that hindsight allows before any item is decided.
func (s *search) bound(base []float64, gross float64) float64 {
	bound := math.Inf(-1)
	for step := range s.table.lastStep(0) + 1 {
		bound = max(bound, s.Objective.Worth(gross+s.table.greatestGain(0, step), s.risk(base, s.table.lightest(0, step))))
	}
	return bound
}

// sortItems puts first the items that vary most from row to row, since hindsight gains most from those.
func (s *search) sortItems() {
	spread := make([]float64, len(s.columns))
	for i, column := range s.columns {
		mean := 0.0
		for _, weight := range column {
			mean += weight / float64(len(column))
		}
		spread[i] = kernel.Dot(column, column)/float64(len(column)) - mean*mean
	}
	slices.SortStableFunc(s.order, func(i, j int) int { return cmp.Compare(spread[j], spread[i]) })
}

// risk returns the risk of the sum of two totals in each row.
func (s *search) risk(totals, more []float64) float64 {
	const roundDown = 1 - 1e-14
	overflows, _ := kernel.Overflow(totals, more, s.limit)
	return s.Objective.Price().Penalty * overflows / float64(len(totals)) * roundDown
}

func (s *search) offer(totals []float64, gross float64) {
	if gross > s.target && s.Objective.Worth(gross, s.risk(totals, s.table.lightest(0, 0))) > s.target {
		s.Offer(s.lo)
		s.target = s.Target()
	}
}

// extend tries every load that adds items from a place in the order on, and reports false if it had to stop.
func (s *search) extend(from, taken int, gross float64) bool {
	totals := s.totals[taken]
	place := from
	for ; place < len(s.order) && s.promising(place, totals, gross); place++ {
		s.visits++
		if s.visits%visitsPerNode == 0 {
			if !s.Spend(max(1, float64(len(totals))/usualRows)) {
				return false
			}
			s.target = s.Target() // another method may have raised it
		}
		i := s.order[place]
		next := s.totals[taken+1]
		copy(next, totals)
		kernel.Axpy(next, 1, s.columns[i])
		s.lo[i] = 1
		s.offer(next, gross+s.Values[i])
		if !s.extend(place+1, taken+1, gross+s.Values[i]) {
			return false
		}
		s.lo[i] = 0
		s.hi[i] = 0
	}
	for _, i := range s.order[from:place] {
		s.hi[i] = 1
	}
	return true
}

// promising reports whether adding items from a place on might exceed the target. A risk calls for some gain
// in value to make up for it, and that gain for a greater risk, until the two agree or no gain is enough.
func (s *search) promising(place int, totals []float64, gross float64) bool {
	if !s.Rules.Free() && !s.Rules.Possible(s.lo, s.hi) {
		return false
	}
	step, risk := -1, 0.0
	for {
		enough := s.table.firstStep(place, max(step, 0), func(gain float64) bool { return s.Objective.Worth(gross+gain, risk) > s.target })
		if enough < 0 || enough == step {
			return enough >= 0
		}
		step = enough
		risk = s.risk(totals, s.table.lightest(place, step))
	}
}
