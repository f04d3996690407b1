package search

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static/internal/convolve"
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/risk"
)

// convolution is the search on grids, which runs beside the tree where the weights allow it.
type convolution struct {
	goal     *goal
	problem  *convolve.Problem
	lumpy    bool
	annealer *convolve.Annealer
	prover   *convolve.Prover // nil until annealing has had its head start, or if there are too many copies for it
	tried    bool             // to make the prover

	annealed, proved float64 // the work of each
	lastGain         float64 // the annealer's work when it last found a better load
}

// lawsOf returns the weights if they can be convolved, and otherwise nil.
func lawsOf(in *instance.Instance) []dist.Dist {
	convolvable, ok := in.Risk.(risk.Convolvable)
	if !ok || in.Risk.Capacity().Mean == 0 {
		return nil
	}
	return convolvable.Laws()
}

// isLumpy reports whether the weights can be convolved and some take a few listed values, on which the tree's bounds are weak.
func isLumpy(in *instance.Instance) bool {
	return slices.ContainsFunc(lawsOf(in), func(d dist.Dist) bool { return d.Form() == dist.Listed && d.Moments().Variance > 0 })
}

// newConvolution returns nil if the problem cannot be convolved.
func newConvolution(goal *goal, b *box, workers int) *convolution {
	const mostTypes, mostCopies = 5000, 200_000 // beyond these, one move of the annealer is slow
	laws := lawsOf(b.in)
	if laws == nil {
		return nil
	}
	c := &convolution{goal: goal, lumpy: isLumpy(b.in), problem: &convolve.Problem{
		Objective: b.in.Objective, Capacity: b.in.Risk.Capacity().Mean, Values: b.in.Values, Weights: laws, Least: b.least, Most: b.most, Rules: b.in.Rules, Workers: workers,
	}}
	var types, copies int
	for _, most := range b.most {
		types += min(most, 1)
		copies += most
	}
	if b.in.Gather(b.most, nil).Gross == 0 || types > mostTypes || copies > mostCopies {
		return nil
	}
	return c
}

func (c *convolution) work() float64 { return c.annealed + c.proved }
func (c *convolution) done() bool    { return c.prover != nil && c.prover.Done() }

// bound returns a value that no vector exceeds unless it was offered.
func (c *convolution) bound() float64 {
	switch {
	case c.prover == nil:
		return math.Inf(1)
	case c.done():
		return c.goal.discarded
	}
	return c.prover.Bound()
}

// advance does a round of annealing or of proving. Annealing has a fixed share of the work, and more soon after a gain.
func (c *convolution) advance() {
	const share, headStart, patience = 0.2, 1.5e8, 1.5
	best := c.goal.best
	if !c.tried && c.annealed > headStart {
		c.tried = true
		c.prover = convolve.NewProver(best.ctx, c.problem, c)
	}
	if c.prover != nil && c.annealed > max(share*c.work(), headStart, min(patience*c.lastGain, 2*c.proved+headStart)) {
		c.proved += c.prover.Advance(best.ctx)
		return
	}
	if c.annealer == nil {
		c.annealer = convolve.NewAnnealer(c.problem, c)
	}
	before := best.value.Guess
	c.annealed += c.annealer.Advance(best.ctx, best.in.Counts(best.load))
	if best.value.Guess > before {
		c.lastGain = c.annealed
	}
}

// Offer implements convolve.Judge.
func (c *convolution) Offer(counts []int) { c.goal.best.offer(c.goal.best.in.Gather(counts, nil)) }

// Target implements convolve.Judge.
func (c *convolution) Target() float64 { return c.goal.target() }

// Risk implements convolve.Judge. Without a limit, it is the risk that would cost a good load a hundredth of its worth.
func (c *convolution) Risk() float64 {
	const share = 0.01
	o := c.goal.best.in.Objective
	if level, limited := o.Limit(); limited {
		return level
	}
	gross := max(c.goal.best.load.Gross, slices.Max(c.problem.Values))
	ceiling := o.Ceiling(1 / math.Sqrt(gross))
	return share * gross * ceiling.PerValue / ceiling.PerRisk
}
