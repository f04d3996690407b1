package adaptive

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
)

// maxTotals is the most totals of several draws that spacing lists: 16 MiB, sorted in a fraction of a second.
const maxTotals = 1 << 20

// tieEstimate is the error that refining cannot reveal. Sharing an atom between two nodes blurs the totals, so a
// total at the capacity only half fits, and a held value at a rule's threshold half passes it, on every grid alike.
//
// The error is at most the effect of moving the capacity, or the thresholds, by the whole blur. If totals are
// spaced more closely than that, one of them carries only its share of the effect.
type tieEstimate struct {
	err     float64
	grid    grid // on which it was measured
	shrinks bool // the whole blur was counted, so a finer grid would give less
}

// estimateTies measures the effect of ties on the finest grid of a result.
func (p *Policy) estimateTies(ctx context.Context, result outcome) (*tieEstimate, error) {
	g := result.grid
	ties := &tieEstimate{grid: g}
	weightGap, gainGap, err := p.gaps(ctx, &g)
	if err != nil {
		return nil, err
	}
	// add counts a share of the greater change in value from a move down and a move up.
	add := func(share float64, moved func(direction int) (outcome, error)) error {
		if share == 0 {
			return nil
		}
		largestChange := 0.0
		for _, direction := range []int{-1, 1} {
			other, err := moved(direction)
			if err != nil {
				return err
			}
			largestChange = max(largestChange, math.Abs(other.value-result.onGrid))
		}
		ties.err += min(share, 1) * largestChange
		ties.shrinks = ties.shrinks || share >= 1
		return nil
	}
	blur := p.blur(&g)
	err = add(weightGap/(float64(blur)*g.rowStep), func(direction int) (outcome, error) {
		return p.valueOn(ctx, g.withMoreRows(p.kinds, direction*blur))
	})
	if err != nil {
		return nil, err
	}
	heldBlur := p.heldBlur(&g)
	err = add(gainGap/heldBlur, func(direction int) (outcome, error) {
		return p.withThresholdsMoved(float64(direction)*heldBlur).valueOn(ctx, g)
	})
	return ties, err
}

// gaps returns the widest spacing of the totals that a grid blurs: of weights, and of gains where a fixed rule
// compares them with thresholds. Each is 0 if there are no such totals.
func (p *Policy) gaps(ctx context.Context, g *grid) (weightGap, gainGap float64, err error) {
	blursGains := p.fixed != nil && (!g.sharpColumns() || g.splitsAtoms())
	for _, k := range p.kinds {
		if ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		onRows := g.exactRows || g.atomsOnRows() && law.IsAtomic(k.Weight)
		gap := 0.0
		if !onRows || blursGains {
			gap = spacing(k.Weight, g.start.Remaining, g.rowStep)
		}
		if !onRows {
			weightGap = max(weightGap, gap)
		}
		switch {
		case !blursGains:
		case k.Value != nil && !g.exactCols:
			_, greatest := k.Value.Support()
			gainGap = max(gainGap, spacing(k.Value, greatest, g.columnStep))
		case k.UnitValue > 0:
			gainGap = max(gainGap, k.UnitValue*gap)
		}
	}
	return weightGap, gainGap, nil
}

// spacing returns about how far apart the totals of draws from d lie, once they reach the given total. It is 0 for
// a density, and infinite for a distribution that is nearly one point on a grid of the given step.
func spacing(d dist.Dist, total, step float64) float64 {
	_, listed := law.Table(d)
	switch {
	case d.Moments().Variance < step*step:
		return math.Inf(1)
	case !law.IsAtomic(d):
		return 0
	case !listed: // a lattice, whose points are 1 apart
		return 1
	}
	atoms, _ := law.Atoms(d, total, maxTotals)
	if len(atoms) < 2 {
		return math.Inf(1)
	}
	totals := atoms
	heaviest := atoms[len(atoms)-1].At
	listedSoFar := 0
	for draws := 2.0; draws*heaviest <= total; draws++ {
		listedSoFar += len(totals) * len(atoms)
		if listedSoFar > maxTotals {
			break
		}
		totals = addDraw(totals, atoms)
	}
	return evenSpacing(totals, step)
}

// addDraw returns the law of a total after one more draw.
func addDraw(totals, atoms []law.Atom) []law.Atom {
	mass := totalMass(totals) // divided out, so that many draws do not underflow
	sums := make([]law.Atom, 0, len(totals)*len(atoms))
	for _, total := range totals {
		for _, atom := range atoms {
			sums = append(sums, law.Atom{At: total.At + atom.At, Prob: total.Prob / mass * atom.Prob})
		}
	}
	return law.Merge(sums)
}

func totalMass(atoms []law.Atom) float64 {
	mass := 0.0
	for _, atom := range atoms {
		mass += atom.Prob
	}
	return mass
}

// evenSpacing returns the spacing of equally likely points that have the atoms' variance and their greatest
// probability. Unlike a common divisor, it also sees atoms that lie on a shifted lattice, or mostly on one.
func evenSpacing(atoms []law.Atom, step float64) float64 {
	mass := totalMass(atoms)
	var mean, variance, likeliest float64
	for _, atom := range atoms {
		mean += atom.At * atom.Prob / mass
		likeliest = max(likeliest, atom.Prob/mass)
	}
	for _, atom := range atoms {
		variance += (atom.At - mean) * (atom.At - mean) * atom.Prob / mass
	}
	if likeliest > 0.5 || variance < step*step {
		return math.Inf(1)
	}
	return likeliest * math.Sqrt(12*variance)
}

// blur returns four standard deviations, in nodes, of the noise that sharing each draw between two nodes adds to a total.
func (p *Policy) blur(g *grid) int {
	lightest := math.Inf(1)
	for _, k := range p.kinds {
		lightest = min(lightest, k.meanWeight)
	}
	return int(2*math.Sqrt(1+g.start.Remaining/lightest)) + 1
}

// heldBlur returns the same for the held value, which unit values also take from the blur of the weights.
func (p *Policy) heldBlur(g *grid) float64 {
	node := 0.0
	if !g.sharpColumns() {
		node = g.columnStep
	}
	if !g.exactRows && !g.atomsOnRows() {
		for _, k := range p.kinds {
			node = max(node, k.UnitValue*g.rowStep)
		}
	}
	return float64(p.blur(g)) * max(node, math.SmallestNonzeroFloat64)
}

// withMoreRows returns the grid for a capacity that is greater by a number of rows, which may be negative.
func (g grid) withMoreRows(kinds []kind, rows int) grid {
	g.top = max(g.top+rows, 0)
	g.start.Remaining = float64(g.top) * g.rowStep
	g.cover(kinds, g.extent())
	return g
}

// withThresholdsMoved returns the policy with a distance added to every threshold of its fixed rule.
// A threshold falls by half at most, so that a rule which starts by inserting still does.
func (p *Policy) withThresholdsMoved(distance float64) *Policy {
	moved := *p
	moved.fixed = func(stretches []stretch, remaining float64) []stretch {
		stretches = p.fixed(stretches, remaining)
		for i := range stretches {
			stretches[i].upTo = max(stretches[i].upTo+distance, stretches[i].upTo/2)
		}
		return stretches
	}
	return &moved
}
