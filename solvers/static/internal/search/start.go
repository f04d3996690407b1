package search

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/heuristic"
	"github.com/stochknap/skp/solvers/static/internal/instance"
)

// start finds a first answer. If that ends the search, it returns true and a bound on the vectors that it did not offer.
func (b *incumbent) start() (unseen float64, over bool) {
	base, settled := b.in.LightLoad(b.ctx)
	switch {
	case base == nil && settled:
		return math.Inf(-1), true
	case base == nil:
		return math.Inf(1), true
	}
	s := heuristic.Search{Context: b.ctx, Instance: b.in, Score: heuristic.ExactScorer(b.ctx, b.in), Base: base}
	counts := s.Greedy()
	b.offer(b.in.Gather(counts, nil))
	if !isLumpy(b.in) { // evaluations are slow there, and annealing on a grid does better
		s.ShortClimb(counts)
		b.offer(b.in.Gather(counts, nil))
	}
	return 0, b.floor() > b.value.Lo && b.in.Rules.Free() && b.nothingIsWorthAnything()
}

// nothingIsWorthAnything serves an objective that needs a positive value to prune by. If no single
// item has one, no load does, unless a worthless item of negative weight could make room for another.
func (b *incumbent) nothingIsWorthAnything() bool {
	makesRoom := false
	for i, value := range b.in.Values {
		if b.in.Rules.Supply[i] > 0 {
			b.offer(instance.Load{Terms: []load.Term{{Type: i, Count: 1}}, Gross: value})
			makesRoom = makesRoom || value == 0
		}
	}
	return !(makesRoom && slices.Max(b.in.Values) > 0) && b.ceiling() <= 0
}
