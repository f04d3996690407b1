package adaptive

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// drawer draws the items of one kind.
type drawer struct {
	weight    law.Sampler
	value     *law.Sampler
	unitValue float64
}

// Simulate plays the policy from the full capacity, with weights from the true distributions.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	if err := opts.Validate(); err != nil {
		return sim.Summary{}, err
	}
	rule := p.fixed
	if p.closed != nil {
		rule = p.closed.rule(p.start)
	}
	var actions *table
	if rule == nil || p.grid.exactRows {
		var err error
		if actions, err = p.tabulate(ctx, p.grid); err != nil {
			return sim.Summary{}, err
		}
	}
	drawers, lightest := make([]drawer, len(p.kinds)), math.Inf(1)
	for i, k := range p.kinds {
		drawers[i], lightest = drawer{weight: law.NewSampler(k.Weight), unitValue: k.UnitValue}, min(lightest, k.meanWeight)
		if k.Value != nil {
			drawers[i].value = new(law.NewSampler(k.Value))
		}
	}
	slack := p.start.Remaining * numeric.FitSlack
	return trial.Run(ctx, opts, p.start.Remaining/lightest, func(rng *stream.Stream) (float64, bool) {
		remaining, held, level := p.start.Remaining+slack, 0.0, 0
		var stretches []stretch
		if actions != nil {
			level = len(actions.levels) - 1
		}
		for {
			var action int
			if actions != nil {
				action = actions.lookUp(level, remaining, held)
			} else {
				stretches = rule(stretches[:0], remaining)
				action = actionIn(stretches, held)
			}
			if action == Stop {
				return held, false
			}
			d := &drawers[action]
			weight := d.weight.Draw(rng)
			if remaining -= weight; remaining < 0 {
				return 0, true
			}
			if held += d.unitValue * weight; d.value != nil {
				held += d.value.Draw(rng)
			}
			level = min(level, action)
		}
	})
}
