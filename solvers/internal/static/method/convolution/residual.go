package convolution

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
)

// residual is the distribution of the steps that a load leaves free.
type residual struct {
	least  int       // the steps of probs[0]
	probs  []float64 // of the loads that fit
	over   float64   // the probability of overflow
	excess float64   // the expected steps by which the load is over
}

// empty makes r that of the empty load.
func (r *residual) empty(g *grid) {
	*r = residual{least: g.capacity, probs: append(r.probs[:0], 1)}
}

func (r *residual) most() int { return r.least + len(r.probs) - 1 }

// add sets r to the residual capacity that is left of another after one more weight, and returns the operations that took.
// It only adds positive numbers, so tiny risks keep their digits.
func (r *residual) add(before *residual, w *weight) float64 {
	r.least = 0
	r.probs = r.probs[:0]
	if len(w.steps) > 0 && len(before.probs) > 0 && before.most() >= w.steps[0] {
		r.least = max(before.least-w.steps[len(w.steps)-1], 0)
		size := before.most() - w.steps[0] - r.least + 1
		r.probs = slices.Grow(r.probs, size)[:size]
		clear(r.probs)
	}
	r.over = before.over
	r.excess = before.excess + before.over*w.beyond.Moment

	var tooSmall, tooSmallSteps float64 // the probability and moment of the rooms below the atom at hand
	first := 0                          // the index of the least residual capacity that holds it
	passTo := func(steps int) {
		for ; first < len(before.probs) && before.least+first < steps; first++ {
			tooSmall += before.probs[first]
			tooSmallSteps += before.probs[first] * float64(before.least+first)
		}
	}
	work := 0
	for k, steps := range w.steps {
		passTo(steps)
		prob := w.probs[k]
		r.over += prob * tooSmall
		r.excess += prob * ((tooSmall+before.over)*float64(steps) - tooSmallSteps)
		if holding := before.probs[first:]; len(holding) > 0 {
			at := before.least + first - steps - r.least
			kernel.Axpy(r.probs[at:at+len(holding)], prob, holding)
			work += len(holding)
		}
	}
	if w.beyond.Prob > 0 {
		passTo(before.most() + 1)
		r.over += w.beyond.Prob * tooSmall
		r.excess += w.beyond.Moment*tooSmall - w.beyond.Prob*tooSmallSteps
	}
	return float64(work + len(r.probs) + callWork*len(w.steps))
}

// callWork is about the operations that starting a loop takes.
const callWork = 40

// risk returns the risk of the load itself.
func (r *residual) risk(g *grid) float64 {
	return g.price.Penalty*r.over + g.price.Cost*(r.excess*g.step-r.over*g.spare)
}
