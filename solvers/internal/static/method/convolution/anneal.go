package convolution

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/stochknap/skp/solvers/internal/parallel"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// annealingConvolution is about the work of one convolution on the annealer's grid.
	annealingConvolution = 1.5e4
	// walkWork is the most work of each walk in a round.
	walkWork = 1e7
	// offersPerWalk is the most loads that a walk hands in after a round.
	offersPerWalk = 2
)

// temperatures are the typical loss that each walk accepts in one move, as a share of its load's worth.
var temperatures = []float64{2e-4, 5e-4, 5e-4, 1e-3, 1e-3, 2e-3, 3e-3, 6e-3}

// Annealer looks for good loads by taking a few copies out and refilling the residual capacity, over and over.
type Annealer struct {
	*Problem
	judge   engine.Judge
	walks   []*walk
	offered map[string]bool
	rounds  int
}

// NewAnnealer returns an annealer whose walks start empty.
func NewAnnealer(p *Problem, judge engine.Judge) *Annealer {
	a := &Annealer{Problem: p, judge: judge, offered: map[string]bool{}}
	g := p.closeGrid(annealingConvolution)
	for number, temperature := range temperatures {
		a.walks = append(a.walks, newWalk(p, g, number, temperature))
	}
	return a
}

// Advance runs every walk for a while, offers the best loads that they met, and returns the operations that took.
// Now and then, one walk after another starts again from the best load, which has the given counts.
func (a *Annealer) Advance(ctx context.Context, best []int) float64 {
	const roundsPerRestart = 3
	a.rounds++
	if a.rounds == 1 && !a.Rules.Free() { // the empty load may be far from any that the rules allow
		for _, c := range a.walks {
			c.restart(best)
		}
	}
	if a.rounds%roundsPerRestart == 0 {
		a.walks[a.rounds/roundsPerRestart%len(a.walks)].restart(best)
	}
	floor := a.judge.Target()
	quota := walkWork * min(float64(a.rounds)*a.effort(), 1)
	parallel.Each(a.Workers, len(a.walks), func(_, task int) { a.walks[task].run(ctx, floor, quota) })

	var found []scored
	work := 0.0
	for _, c := range a.walks {
		found = append(found, c.found...)
		work += c.work
	}
	slices.SortStableFunc(found, byFallingWorth)
	for _, load := range found {
		key := fmt.Sprint(load.counts)
		if load.worth > a.judge.Target() && !a.offered[key] && ctx.Err() == nil {
			a.offered[key] = true
			a.judge.Offer(load.counts)
		}
	}
	return work
}

// scored is a load with its worth on the grid.
type scored struct {
	counts []int
	worth  float64
}

func byFallingWorth(a, b scored) int {
	return cmp.Compare(b.worth, a.worth)
}
