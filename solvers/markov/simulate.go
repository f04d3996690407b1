package markov

import (
	"context"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/renewal"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/sim"
)

// maxRejections is the most items that a run may pass over in a row.
const maxRejections = 1 << 20

// Simulate plays the policy from nothing held. Costs are paid even in a run that then fails,
// so a return can be negative. Summary.Overflow is the share of runs that end in a failure.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	attempts, longest := renewal.Attempters(p.items)
	types := make([]float64, len(p.items))
	for i := range types {
		types[i] = float64(i)
	}
	sampler := func(probs []float64) law.Sampler {
		return law.NewSampler(law.Simplify(dist.Discrete{Values: types, Probs: probs}))
	}
	first, next := sampler(p.initial), make([]law.Sampler, len(types))
	for i, row := range p.transition {
		next[i] = sampler(row)
	}
	return renewal.Simulate(ctx, opts, longest, func(rng *stream.Stream, run renewal.Run) (float64, bool) {
		held, paid, rejections := 0.0, 0.0, 0
		for i := int(first.Draw(rng)); run.Continues(); i = int(next[i].Draw(rng)) {
			switch p.action(i, held) {
			case Retire:
				return held - paid, false
			case Reject:
				paid += *p.reject
				rejections++
				if rejections == maxRejections {
					run.Abandon(check.Refuse(solvers.ErrTooLarge, "transition", "a simulated run passed over %d items in a row, which is the limit", maxRejections))
					return 0, false
				}
			case Accept:
				gain, succeeded := attempts[i](rng)
				if !succeeded {
					return -paid, true
				}
				held, rejections = held+gain, 0
			}
			if !p.continues(i, held) {
				break
			}
			paid += p.observe
		}
		return held - paid, false
	})
}
