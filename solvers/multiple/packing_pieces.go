package multiple

import (
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// mostPieces is the most copies that the searches for normal totals take on.
const mostPieces = 20_000

// piece is one copy of a kind.
type piece struct {
	moments
	kind int
	rank int // its place in the order of first fit
}

// pieces returns every copy, in the order of first fit.
func (s *packer) pieces() []piece {
	var pieces []piece
	for _, kind := range s.packingOrder() {
		for range s.copies[kind] {
			pieces = append(pieces, piece{s.weight(kind), kind, len(pieces)})
		}
	}
	return pieces
}

// tightLimit returns the limit with half of the evaluator's slack, so that the evaluator accepts
// the loads that keep it.
func (s *packer) tightLimit() normalLimit {
	c := s.classes[0]
	level, _ := c.one.Objective.Limit()
	limit := normalLimit{numeric.NormalTailInverse(level * (1 - objective.LevelSlack/2)), c.Capacity}
	if s.total().variance == 0 {
		limit.capacity += numeric.Slack(c.Capacity) / 2
	}
	return limit
}

// offerPieces offers the contents of some knapsacks as a plan, if they are fewer than the best has.
func (s *packer) offerPieces(knapsacks [][]piece) {
	if s.found && len(knapsacks) >= len(s.loads) {
		return
	}
	var loads []*column
	counts := make([]int, len(s.kinds))
	for _, pieces := range knapsacks {
		clear(counts)
		for _, p := range pieces {
			counts[p.kind]++
		}
		loads = append(loads, s.column(s.ctx, 0, termsOf(counts), load.Thorough))
	}
	if s.offerLoads(loads) {
		for _, col := range loads {
			s.list(col)
		}
	}
}
