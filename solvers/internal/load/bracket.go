package load

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
)

// tailTable holds the tails of last beside each node of rest in a stretch.
type tailTable struct {
	first int // the node of tails[0]
	tails []sums
}

func (t *tailTable) at(node int) sums { return t.tails[node-t.first] }

// between returns how much the overflow probability rises from one node to another, from the smaller tail.
func (t *tailTable) between(from, to int) float64 {
	a, b := t.at(from), t.at(to)
	if b.over < 0.5 {
		return max(b.over-a.over, 0)
	}
	return max(a.fit-b.fit, 0)
}

// tabulate returns the tails of last from one node to another, or false if the evaluation was stopped.
func (e *Evaluator) tabulate(r *rounding, from, to int) (*tailTable, bool) {
	const batch = 1 << 10
	t := &tailTable{first: from, tails: make([]sums, to-from+1)}
	for i := range t.tails {
		if i%batch == 0 && e.stopped(batch*tailWork) {
			return nil, false
		}
		t.tails[i] = r.lastIn(r.gridRoom - float64(from+i)*r.step)
	}
	return t, true
}

// bracket turns the law of the rounded rest into ranges for the true load. noise bounds the total error in its masses.
//
// The true rest is within the margin of the rounded one, so moving every node down by the margin, and
// then up, brackets the tails. That is of first order in the step. A second bracket is of second order:
// the error has mean zero, so it matters only as far as the tail of last bends near a node.
func (e *Evaluator) bracket(r *rounding, rest masses, noise float64) (Tails, bool) {
	reach := 2*r.margin + 1
	table, ok := e.tabulate(r, -reach, len(rest.at)+reach)
	if !ok {
		return Tails{}, false
	}
	beyond := dist.Part{Prob: rest.beyond.Prob, Moment: rest.beyond.Moment * r.step}
	centre := r.overflowing(beyond, r.gridRoom)
	down, up := centre, centre
	mode := (r.gridRoom - r.last.d.Mode()) / r.step
	var bend, bendOfExcess float64
	for j, prob := range rest.at {
		if prob == 0 {
			continue
		}
		centre.add(prob, table.at(j))
		down.add(prob, table.at(j-r.margin))
		up.add(prob, table.at(j+r.margin))
		if r.margin > 0 && prob > 0 {
			bend += prob * r.bend(table, j, mode) // used only if last has a density, and so a mode
			bendOfExcess += prob * table.between(j-2*r.margin, j+2*r.margin)
		}
	}

	// Beyond the grid the load was taken to overflow, though last may still fit there.
	edge := r.gridRoom - float64(r.lastNode-reach)*r.step
	fitsAtEdge := r.last.d.Below(edge)
	unsure := math.Abs(beyond.Prob)
	allowance := r.neglected + 2*noise + 2*unsure*fitsAtEdge.Prob
	excessAllowance := r.neglectedExcess + 2*unsure*max(edge*fitsAtEdge.Prob-fitsAtEdge.Moment, 0)
	excessAllowance += 3 * noise * (math.Abs(r.gridRoom) + r.last.Mean + math.Sqrt(r.last.Variance) + float64(r.lastNode)*r.step)

	// By convexity, rounding can only raise the expected excess.
	drifted := r.drift * r.step * math.Abs(up.over)
	excess := around(centre.excess, bendOfExcess*r.upwardError()*r.step+drifted, drifted)
	fit := r.widen(Range{Lo: up.fit, Hi: down.fit, Guess: Estimate(centre.fit)}, allowance)
	over := r.widen(Range{Lo: down.over, Hi: up.over, Guess: Estimate(centre.over)}, allowance)
	if !r.last.atomic {
		fit = fit.meet(r.widen(around(centre.fit, bend, bend), allowance))
		over = over.meet(r.widen(around(centre.over, bend, bend), allowance))
	}
	return Tails{Fit: fit, Over: over, Excess: r.excessOver(r.widen(excess, excessAllowance), over)}, true
}

// upwardError bounds E[ε⁺] in steps: half of E|ε|, which is at most the deviation √rounded/2.
func (r *rounding) upwardError() float64 { return math.Sqrt(r.rounded)/4 + r.drift }

// bend bounds how far rounding moves the expected tail of last, for any true rest within the margin of node j.
//
// The density of last has one peak, so within two margins of j it is at least its average over the lower of
// the two cells just outside. That much of the tail is a straight line, on which an error of mean zero has no effect.
func (r *rounding) bend(table *tailTable, j int, mode float64) float64 {
	from, to := j-2*r.margin, j+2*r.margin
	left, right := table.between(from-1, from), table.between(to, to+1)
	floor := min(left, right)
	bend := max(table.between(from, to)-floor*float64(to-from), 0)
	if mode < float64(from-2) || mode > float64(to+2) { // the density is monotone, so it lies between left and right
		bend = min(bend, math.Abs(left-right)*r.upwardError())
	}
	return bend + floor*r.drift
}

// widen adds an absolute error, and the relative error of the distributions' tails, to both ends of a range.
func (r *rounding) widen(x Range, allowance float64) Range {
	const tailError = 1e-11
	margin := allowance + tailError*(1+r.upwardError())*math.Abs(x.Hi)
	x.Lo -= margin
	x.Hi += margin
	return x
}
