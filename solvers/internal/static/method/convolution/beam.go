package convolution

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/parallel"
)

const (
	// widestBeam and beamCells limit the partial loads that a beam holds, and their memory to 32 MiB.
	widestBeam, beamCells = 4096, 1 << 22
	// beamOffers is the most loads that a beam hands in.
	beamOffers = 4
)

// partial is a load whose copies before some place are decided.
type partial struct {
	residual *residual
	gross    float64
	taken    []int
	closed   int     // the place before which it takes no more copies, since it has passed over one of that type
	rating   float64 // about the most that the table allows it to be worth
}

// beam decides the copies in order, and keeps the partial loads that the table rates highest. It finds loads
// that differ from the best in many copies at once, which annealing does not. It returns the best few, and its work.
func (p *plan) beam(ctx context.Context, work, floor float64) ([]scored, float64) {
	const convolutionsPerLoad = 3 // one, and the rating of two loads
	loadWork := convolutionsPerLoad*p.convolution + 200*callWork + 2*p.ruleWork
	width := int(min(work/float64(len(p.order))/loadWork+1, widestBeam, beamCells/float64(p.grid.capacity+1)))
	if len(p.order) > maxLayers { // even one load would take too long
		return nil, 0
	}
	loads := []partial{{residual: &residual{}}}
	loads[0].residual.empty(p.grid)
	binned := make([]binnedResidual, p.Workers)
	var best []scored
	spent := 0.0
	for place := 0; place < len(p.order) && len(loads) > 0 && ctx.Err() == nil; place++ {
		next := make([]partial, 2*len(loads))
		parallel.Each(p.Workers, len(loads), func(worker, k int) {
			next[2*k], next[2*k+1] = p.children(loads[k], place, &binned[worker])
		})
		spent += loadWork * float64(len(loads))
		for k := range loads {
			best = p.keepIfGood(best, &next[2*k], floor)
		}
		loads = slices.DeleteFunc(next, func(l partial) bool { return l.residual == nil || !(l.rating > floor) })
		slices.SortStableFunc(loads, func(a, b partial) int { return cmp.Compare(b.rating, a.rating) })
		loads = loads[:min(len(loads), width)]
	}
	return best, spent
}

// children returns a load with the copy at a place, which has no residual if it may not take it, and without.
func (p *plan) children(l partial, place int, o *binnedResidual) (with, without partial) {
	if l.closed > place {
		return partial{}, l
	}
	i := p.order[place]
	with = partial{residual: &residual{}, gross: l.gross + p.Values[i], taken: append(slices.Clip(l.taken), i)}
	with.residual.add(l.residual, &p.grid.weights[i])
	with.rating = p.rate(&with, place+1, o)
	l.closed = p.afterGroup[place]
	l.rating = p.rate(&l, l.closed, o)
	return with, l
}

// rate estimates the most that the table allows a load to be worth, with the copies from a place on.
func (p *plan) rate(l *partial, place int, o *binnedResidual) float64 {
	if !p.rulesMayHold(l.taken, place) {
		return math.Inf(-1)
	}
	layer := &p.table.layers[place]
	o.set(l.residual, layer.stride)
	last := len(layer.rows) - 1
	risk := func(a int) float64 { return o.risk(&layer.rows[a], layer.slope) }
	net := l.gross - p.costOf(l.taken)
	gross := func(a float64) float64 { return net + min((a+1)*layer.unit, layer.total) }
	level, limited := p.Objective.Limit()
	if !limited { // the worth has about one peak
		worth := func(a int) float64 { return p.Objective.Worth(gross(float64(a)), risk(a)) }
		span := last/16 + 1 // wide enough to see past the steps that rounding makes
		peak := sort.Search(last, func(a int) bool { return worth(min(a+span, last)) <= worth(a) })
		best := math.Inf(-1)
		for quarter := range 5 {
			best = max(best, worth(min(peak+quarter*span/4, last)))
		}
		return best
	}
	over := sort.Search(last+1, func(a int) bool { return risk(a) > level })
	switch {
	case over == 0:
		return math.Inf(-1)
	case over > last:
		return gross(float64(last))
	}
	below := risk(over - 1)
	return gross(float64(over-1) + (level-below)/(risk(over)-below))
}

// keepIfGood adds a load, as it stands, to the best few if it is worth more than the floor on the grid.
func (p *plan) keepIfGood(best []scored, l *partial, floor float64) []scored {
	if l.residual == nil {
		return best
	}
	worth := p.Objective.Worth(l.gross-p.costOf(l.taken), l.residual.risk(p.grid))
	if worth <= floor || len(best) == beamOffers && worth <= best[beamOffers-1].worth || !p.rulesMayHold(l.taken, len(p.order)) {
		return best
	}
	best = append(best, scored{p.countsOf(l.taken), worth})
	slices.SortStableFunc(best, byFallingWorth)
	return best[:min(len(best), beamOffers)]
}

func (p *Problem) countsOf(taken []int) []int {
	counts := make([]int, len(p.Values))
	for _, i := range taken {
		counts[i]++
	}
	return counts
}
