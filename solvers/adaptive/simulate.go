package adaptive

import (
	"context"
	"math"
	"sync/atomic"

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

// quickSteps is how many steps that only read a table are taken between two looks at the context.
const quickSteps = 1 << 12

// Simulate plays the policy from the full capacity, with weights from the true distributions.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	if err := opts.Validate(); err != nil {
		return sim.Summary{}, err
	}
	if p.played.optimum != nil {
		return p.played.optimum.simulate(ctx, p.start, opts)
	}
	return p.played.simulate(ctx, opts)
}

func (p *Policy) simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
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
		if ctx.Err() != nil {
			return sim.Summary{}, ctx.Err()
		}
		drawers[i], lightest = drawer{weight: law.NewSampler(k.Weight), unitValue: k.UnitValue}, min(lightest, k.meanWeight)
		if k.Value != nil {
			drawers[i].value = new(law.NewSampler(k.Value))
		}
	}
	start, top := State{Remaining: p.start.Remaining * (1 + numeric.FitSlack)}, 0
	var first int
	if actions != nil {
		top = len(actions.levels) - 1
		start, first = p.skipAhead(ctx, actions, start)
	} else {
		first = actionIn(rule(nil, start.Remaining), 0)
	}
	var cutShort atomic.Bool
	summary, err := trial.Run(ctx, opts, 1+start.Remaining/lightest, func(rng *stream.Stream) (float64, bool) {
		remaining, held, level := start.Remaining, start.Held, top
		var scratch []stretch
		action := first
		for step := 1; action != Stop; step++ {
			if action == overflows {
				return 0, true
			}
			if (actions == nil || step%quickSteps == 0) && ctx.Err() != nil {
				cutShort.Store(true)
				return 0, false
			}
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
	if cutShort.Load() {
		return sim.Summary{}, ctx.Err()
	}
	return summary, err
}

// skipAhead returns the first action and a state from which one draw has the same law as the whole opening.
// If the policy opens by repeating a geometric type, each unit of weight ends an item with the same
// probability, so only the item that is under way when the opening ends needs drawing.
func (p *Policy) skipAhead(ctx context.Context, actions *table, s State) (State, int) {
	level := len(actions.levels) - 1
	first := actions.lookUp(level, s.Remaining, s.Held)
	if first == Stop || first == overflows || p.kinds[first].Value != nil {
		return s, first
	}
	if _, geometric := dist.AsGeometric(p.kinds[first].Weight); !geometric {
		return s, first
	}
	for start, used := s, 1.0; used <= start.Remaining && ctx.Err() == nil; used++ {
		next := start.after(p.kinds[first], used)
		if actions.lookUp(min(level, first), next.Remaining, next.Held) != first {
			break
		}
		s = next
	}
	return s, first
}
