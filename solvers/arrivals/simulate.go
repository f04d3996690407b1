package arrivals

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

// maxTable is the most gains that a simulation keeps for a policy that is not exact.
const maxTable = 1 << 25

// Simulate runs the policy on random offers, and summarises the return. Nothing ever overflows.
// Unless it is Exact, the best policy chooses on a coarser grid if its own would take over 256 MiB.
func (p *Policy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	if err := opts.Validate(); err != nil {
		return sim.Summary{}, err
	}
	t, g := p.task, p.grid
	for !p.Exact && g.last > firstNodes && t.tableCells(g) > maxTable {
		g = t.newGrid(2 * g.step)
	}
	later, err := t.laterGains(ctx, g)
	if err != nil {
		return sim.Summary{}, err
	}
	var weights, values []law.Sampler
	for _, o := range t.offers {
		weights = append(weights, law.NewSampler(o.Weight))
		values = append(values, law.NewSampler(o.Value))
	}
	draws := float64(t.Periods) * (3 + float64(len(t.offers))/8)
	return trial.Run(ctx, opts, draws, func(rng *stream.Stream) (float64, bool) {
		room, earned := t.Capacity, 0.0
		for period := range t.Periods {
			i, arrived := t.drawType(period, rng.Rand.Float64())
			if !arrived {
				continue
			}
			weight := weights[i].Draw(rng)
			value := values[i].Draw(rng) + float64(t.offers[i].UnitValue*weight)
			if value >= t.threshold(g, period, later[period], room, weight) {
				room, earned = room-weight, earned+value
			} else {
				earned -= t.RejectCost
			}
		}
		return earned + t.Salvage*max(room, 0), false
	})
}

// drawType returns the type that arrives in a period, given a uniform number.
func (m *model) drawType(period int, uniform float64) (i int, arrived bool) {
	for i := range m.offers {
		if uniform -= m.offers[i].arrival(period); uniform < 0 {
			return i, true
		}
	}
	return 0, false
}

// tableCells returns the number of gains in all periods.
func (t *task) tableCells(g grid) float64 {
	cells := float64(t.Periods) * float64(g.last+1)
	if g.jumps {
		return 2 * cells
	}
	return cells
}

// laterGains returns the gains after each period, which are empty unless the policy needs them.
// Solve keeps only two periods at a time, so this runs the recursion again.
func (t *task) laterGains(ctx context.Context, g grid) ([]gains, error) {
	all := make([]gains, t.Periods)
	if t.prices != nil {
		return all, nil
	}
	if err := check.Memory("the policy's table for a simulation", t.tableCells(g)); err != nil {
		return nil, err
	}
	_, err := t.run(ctx, g, func(period int, later gains) {
		all[period] = g.newGains()
		copy(all[period].at, later.at)
		copy(all[period].below, later.below)
	})
	return all, err
}
