package adaptive

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers/dist"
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
	start, top := State{Remaining: p.start.Remaining * (1 + numeric.FitSlack)}, 0
	var first int
	if actions != nil {
		top = len(actions.levels) - 1
		start, first = p.skipAhead(actions, start)
	} else {
		first = actionIn(rule(nil, start.Remaining), 0)
	}
	return trial.Run(ctx, opts, 1+start.Remaining/lightest, func(rng *stream.Stream) (float64, bool) {
		remaining, held, level := start.Remaining, start.Held, top
		var scratch []stretch
		for action := first; action != Stop; {
			d := &drawers[action]
			weight := d.weight.Draw(rng)
			if remaining -= weight; remaining < 0 {
				return 0, true
			}
			if held += d.unitValue * weight; d.value != nil {
				held += d.value.Draw(rng)
			}
			if actions != nil {
				level = min(level, action)
				action = actions.lookUp(level, remaining, held)
			} else {
				scratch = rule(scratch[:0], remaining)
				action = actionIn(scratch, held)
			}
		}
		return held, false
	})
}

// skipAhead returns the first action and a state from which one draw has the same law as the whole opening.
// If the policy opens by repeating a geometric type, each unit of weight ends an item with the same
// probability, so only the item that is under way when the opening ends needs drawing.
func (p *Policy) skipAhead(actions *table, s State) (State, int) {
	level := len(actions.levels) - 1
	first := actions.lookUp(level, s.Remaining, s.Held)
	if first == Stop || p.kinds[first].Value != nil {
		return s, first
	}
	if _, geometric := p.kinds[first].Weight.(dist.Geometric); !geometric {
		return s, first
	}
	for start, used := s, 1.0; used <= start.Remaining; used++ {
		next := start.after(p.kinds[first], used)
		if actions.lookUp(min(level, first), next.Remaining, next.Held) != first {
			break
		}
		s = next
	}
	return s, first
}
