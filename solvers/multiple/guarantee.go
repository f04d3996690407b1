package multiple

import (
	"context"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/guarantee"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/static"
)

func (p Problem) inequality() guarantee.Inequality { return guarantee.Inequality(p.Guarantee) }

// posedWeight returns an item's weight as the methods see it in a class of knapsacks. It is the
// stated one unless there is a guarantee.
func (in *instance) posedWeight(c *class, item int) dist.Dist {
	most := guarantee.TooWide(c.Capacity)
	return in.inequality().Weight(in.Items[item].Weight, c.MaxOverflowProbability, most)
}

// restate gives the score of a load under a guarantee the risk of the stated weights, and the ceiling.
func (in *instance) restate(ctx context.Context, c *class, l problem.Load, e *static.Evaluation) {
	weight := func(kind int) dist.Dist { return in.Items[in.kinds[kind].items[0]].Weight }
	if c.stated == nil {
		var weights []dist.Dist
		for kind := range in.kinds {
			weights = append(weights, weight(kind))
		}
		c.stated = &problem.Instance{
			Values: c.one.Values, Rules: c.one.Rules,
			Objective: objective.NewChance(c.MaxOverflowProbability),
			Risk:      risk.NewIndependent(weights, dist.Constant(c.Capacity)).Fork(len(in.classes)),
		}
	}
	overflow := c.stated.FullTails(ctx, l, load.Unknown).Over
	e.OverflowProbability, e.OverflowError = float64(overflow.Guess), overflow.Reach()
	var total guarantee.Total
	for _, t := range l.Terms {
		total.Add(in.inequality(), weight(t.Type), t.Count)
	}
	e.OverflowCeiling = total.Ceiling(in.inequality(), c.Capacity)
}

// guessByGuarantee makes the guesses apply the inequality itself, if there is one. All classes share
// the summaries, but the weights that are posed to them differ with their limits and capacities.
func (d *draft) guessByGuarantee() {
	q := d.inequality()
	if q == guarantee.None {
		return
	}
	widest := 0.0
	for n, c := range d.classes {
		d.guessers[n].z = q.Factor(c.MaxOverflowProbability)
		widest = max(widest, c.Capacity)
	}
	for i, item := range d.Items {
		one, spread := &d.copyOf[i], q.Spread(item.Weight)
		one.variance, one.greatest = spread*spread, one.mean
		if spread > 0 {
			one.greatest += guarantee.TooWide(widest)
		}
	}
}
