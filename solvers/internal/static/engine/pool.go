package engine

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// Pooled is a feasible load that is proven to be worth more than the cutoff.
type Pooled struct {
	Counts []int
	Value  load.Range
}

// pool keeps the best few loads that were offered.
type pool struct {
	size   int
	cutoff float64
	loads  []Pooled // by falling proven value
}

// floor returns the value that a load must exceed to enter.
func (p *pool) floor() float64 {
	switch {
	case p.size == 0:
		return math.Inf(1)
	case len(p.loads) < p.size:
		return p.cutoff
	}
	return p.loads[p.size-1].Value.Lo
}

func (p *pool) add(in *problem.Instance, l problem.Load, value load.Range) {
	if value.Lo <= p.floor() {
		return
	}
	counts := in.Counts(l)
	if slices.ContainsFunc(p.loads, func(held Pooled) bool { return slices.Equal(held.Counts, counts) }) {
		return
	}
	at := 0
	for at < len(p.loads) && p.loads[at].Value.Lo >= value.Lo {
		at++
	}
	p.loads = slices.Insert(p.loads, at, Pooled{counts, value})
	p.loads = p.loads[:min(len(p.loads), p.size)]
}
