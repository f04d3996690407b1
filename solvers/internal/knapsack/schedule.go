package knapsack

import (
	"math"
	"runtime"
)

// Tests change these two.
var (
	// firstWait is how many states the core makes before any sweep: some hundredths of a second.
	firstWait = 1 << 22
	// firstWidth is how many states the first sweep keeps for each bundle.
	firstWidth = 1 << 8
)

const (
	// widthGrowth is how much wider each sweep is than the last.
	widthGrowth = 4
	// maxWidth bounds the memory of a sweep's states at some tens of MB.
	maxWidth = 1 << 18
	// firstCells is the capacity over the first spacing, for each unit of width.
	firstCells = 64
	// spacingShrink is how much closer each sweep lets its clusters lie.
	spacingShrink = 16
	// firstCost is about the most that the first sweep takes for each bundle and unit of width, in states of the core.
	firstCost = 256
	// stepCost is about how many states of the core take as long as one step of a sweep.
	stepCost = 8
	// usefulShare says when a sweep has helped: it closed more than one part in so many of the gap.
	usefulShare = 8
	// explosiveShare says when the core grows too fast to finish: its list holds one in so many of all states made.
	explosiveShare = 24
	// denseShare says when the core has little room to grow: its list holds one in so many of the weights that it spans.
	denseShare = 16
)

// sweepPlan shares the work between the core and ever wider sweeps.
type sweepPlan struct {
	width    int       // of the next sweep
	spacing  int64     // of the next sweep
	coreWork int       // how many states the core has made
	dueAt    int       // the core's work at which the next sweep starts
	bound    int64     // no load is worth more, by the sweeps so far
	store    []cluster // for the outlines, kept from one sweep to the next
}

func newSweepPlan(g *grid) sweepPlan {
	return sweepPlan{
		width:   firstWidth,
		spacing: g.capacity / int64(firstWidth) / firstCells,
		dueAt:   max(firstWait, firstCost*firstWidth*len(g.bundles)),
		bound:   huge,
	}
}

// reserve returns room for so many clusters.
func (p *sweepPlan) reserve(clusters int) []cluster {
	if len(p.store) < clusters {
		if clusters == maxClusters { // reuse what the core and the earlier sweeps left behind, to keep the peak low
			p.store = nil
			runtime.GC()
		}
		p.store = make([]cluster, clusters)
	}
	return p.store[:clusters]
}

// sweepIsDue reports whether the core has had its share of the work. The first sweep comes early if the core grows too fast.
func (s *search) sweepIsDue() bool {
	work := s.sweeps.coreWork
	early := s.sweeps.width == firstWidth && work >= max(firstWait, firstWidth*len(s.bundles))
	return work >= s.sweeps.dueAt || early && len(s.states) >= work/explosiveShare && !s.dense()
}

// dense reports whether the core's list is nearly a plain table, which grows slowly and is hard to beat.
func (s *search) dense() bool {
	span := s.states[len(s.states)-1].weight - s.states[0].weight
	return int64(len(s.states)) > span/denseShare
}

// sweepWhileDue runs the sweeps that are due, or all that remain if the core is stuck.
// It reports whether that finished the search.
func (s *search) sweepWhileDue(stuck bool) bool {
	plan := &s.sweeps
	for s.price == forbidden && plan.width <= maxWidth && (stuck || s.sweepIsDue()) {
		steps := s.steps
		gap := min(plan.bound, s.ceiling(s.greedy, s.breakRatio)) - s.bestValue
		s.next = nil // the sweep can use its memory
		sweep := newSweep(s, plan.width, plan.spacing)
		bound, finished := sweep.run()
		if !finished {
			plan.width = math.MaxInt
			break
		}
		plan.bound = min(plan.bound, bound)
		if plan.bound < s.target {
			s.bound = max(plan.bound, s.bestValue)
			return true
		}
		plan.dueAt = plan.coreWork
		if s.dense() || plan.bound-s.bestValue >= gap-gap/usefulShare {
			plan.dueAt += stepCost * (steps - s.steps)
		}
		plan.width *= widthGrowth
		// A spacing far below what the largest outline needed only fills the store with the small ones.
		plan.spacing = max(plan.spacing, sweep.coarsest/spacingShrink) / spacingShrink
	}
	plan.store = nil
	return false
}
