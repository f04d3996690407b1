package sequential

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// negligible is the greatest probability of the tails that a grid leaves out.
	negligible = 1e-18
	// tailShare is the most that an upper tail which is left out may cost, as a share of a value. It is below stageRounding.
	tailShare = 1e-13
	// leastTail is a probability that the distributions still compute accurately.
	leastTail = 1e-250
	// firstCells is about the number of cells of the coarsest grid.
	firstCells = 512
	// maxNodes keeps the curves of one stage within a few hundred megabytes.
	maxNodes = 1 << 21
	// maxAtoms is the most atoms to compute from a formula. A weight with more is treated like a density.
	maxAtoms = 1 << 17
	// maxTotalAtoms is the same for all items together. No lattice with more is affordable.
	maxTotalAtoms = 6_000_000
)

// task is a recursion to carry out, from a weight held of 0. Its capacity may be negative, and it may have no items,
// since a later state is solved as the problem that remains.
type task struct {
	Problem
	take [][]Band // the policy to follow; nil for the best one

	// The grid covers the weights held from low to high. Above that the load stays past the capacity and in the same bands.
	low, high float64
	slack     float64      // as in grid
	atoms     [][]law.Atom // for each item, those that can land in the grid
	atomic    []bool
	extents   []extent // for each item that is not atomic
}

func newTask(ctx context.Context, p Problem, take [][]Band) (*task, error) {
	t := &task{Problem: p, take: p.reachableBands(take)}
	fall := p.greatestFall()
	t.low = -fall
	t.high = max(p.Capacity, 0)
	t.slack = relativeSlack(t.high)
	for _, edge := range t.edges() {
		t.high = max(t.high, edge)
		t.slack = min(t.slack, relativeSlack(edge))
	}
	t.high += fall
	tail := p.negligibleTail()
	atomsLeft := maxTotalAtoms
	for _, item := range p.Items {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var atoms []law.Atom
		atomic := law.IsAtomic(item.Weight)
		if atomic {
			atoms, atomic = law.SharedAtoms(item.Weight, min(t.high-t.low, law.Reach(item.Weight, tail)), min(maxAtoms, atomsLeft))
			atomsLeft = max(atomsLeft-len(atoms), 0)
		}
		var e extent
		if !atomic {
			e = extentOf(item.Weight, tail)
		}
		t.extents = append(t.extents, e)
		t.atoms = append(t.atoms, atoms)
		t.atomic = append(t.atomic, atomic)
	}
	return t, nil
}

// negligibleTail returns the probability of an upper tail that may be left out. Such a tail is priced as an overflow
// even where it fits, so it must be the smaller the more an overflow costs.
func (p Problem) negligibleTail() float64 {
	least := math.Inf(1)
	for _, item := range p.Items {
		if item.Value > 0 {
			least = min(least, item.Value)
		}
	}
	if math.IsInf(least, 1) {
		return leastTail
	}
	stake := p.OverflowPenalty + p.OverflowCost*math.Abs(p.Capacity)
	return min(max(tailShare*least/stake, leastTail), negligible)
}

// relativeSlack returns the share of a limit by which a load may exceed it. It is less for a large limit, where one unit counts.
func relativeSlack(limit float64) float64 {
	if limit == 0 {
		return numeric.FitSlack
	}
	return numeric.Slack(limit) / limit
}

// greatestFall returns an amount that the negative weights together exceed with negligible probability.
// It is Chernoff's bound, with E[exp(θ·W⁻)] ≤ 1 + E[exp(−θ·W)], at the best of a range of θ.
func (p Problem) greatestFall() float64 {
	var signed []Item
	widest := 0.0
	for _, item := range p.Items {
		least, _ := item.Weight.Support()
		if least < 0 && item.Weight.Below(0).Prob > negligible {
			signed = append(signed, item)
			widest = max(widest, math.Sqrt(item.Weight.Moments().Variance))
		}
	}
	if len(signed) == 0 {
		return 0
	}
	const leastTilt, greatestTilt, ratio = 0.01, 30, 1.2 // in units of 1/widest; the best lies between them
	fall := math.Inf(1)
	for tilt := leastTilt; tilt < greatestTilt; tilt *= ratio {
		exponent := -math.Log(negligible)
		for _, item := range signed {
			exponent += math.Log1p(math.Exp(real(item.Weight.LogLaplace(complex(tilt/widest, 0)))))
		}
		fall = min(fall, exponent*widest/tilt)
	}
	return fall
}

// reachableBands returns the bands without the ends that the load cannot reach, which would only stretch the grid.
func (p Problem) reachableBands(take [][]Band) [][]Band {
	if take == nil {
		return nil
	}
	reachable := make([][]Band, len(take))
	tail := p.negligibleTail()
	reach := 0.0
	for i, bands := range take {
		for _, band := range bands {
			if band.UpTo > reach {
				band.UpTo = math.Inf(1)
			}
			if band.Above <= reach {
				reachable[i] = append(reachable[i], band)
			}
		}
		reach += law.Reach(p.Items[i].Weight, tail)
	}
	return reachable
}

// edges returns the positive, finite ends of the bands.
func (t *task) edges() []float64 {
	var edges []float64
	for _, bands := range t.take {
		for _, band := range bands {
			for _, edge := range []float64{band.Above, band.UpTo} {
				if edge > 0 && !math.IsInf(edge, 1) {
					edges = append(edges, edge)
				}
			}
		}
	}
	return edges
}
