package markov

import (
	"context"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/renewal"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// maxRejections ends a run that passes over this many items in a row, by retiring.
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
	return trial.Run(ctx, opts, longest, func(rng *stream.Stream) (float64, bool) {
		held, paid, rejections := 0.0, 0.0, 0
		for i := int(first.Draw(rng)); rejections < maxRejections; i = int(next[i].Draw(rng)) {
			switch p.action(i, held) {
			case Retire:
				return held - paid, false
			case Reject:
				paid, rejections = paid+*p.reject, rejections+1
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
