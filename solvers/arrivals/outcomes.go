package arrivals

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/kernel"
)

// maxOutcomes keeps a block of nodes short enough for the context to be honoured.
const maxOutcomes = 1 << 14

// outcome is an offer with one weight and one value. Its Prob is given that its type arrives.
type outcome struct {
	kernel.Option
	item *Item
}

// outcomes lists the offers by rising weight. It reports false unless the policy is the best one,
// every weight is a whole number of steps, and every value has few atoms.
func (r *recursion) outcomes() (all []outcome, ok bool) {
	if r.prices != nil || r.smooth {
		return nil, false
	}
	for i := range r.supplies {
		s := &r.supplies[i]
		values := s.value.atoms
		if values == nil || len(values) > fewValues || len(all)+len(values)*len(r.moves[i]) > maxOutcomes {
			return nil, false
		}
		for _, m := range r.moves[i] {
			margin := r.margin(&s.offer, r.weightOf(&m, s.UnitValue > r.Salvage))
			for _, value := range values {
				option := kernel.Option{Shift: m.steps, Earns: margin + value.At, Prob: m.prob * value.Prob}
				all = append(all, outcome{option, &s.Item})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b outcome) int { return cmp.Compare(a.Shift, b.Shift) })
	return all, true
}

// runOutcomes is task.run for a list of outcomes, which needs only one pass in each period.
func (r *recursion) runOutcomes(outcomes []outcome, visit func(int, gains)) (float64, error) {
	const pad = kernel.Pad
	length := pad + (r.last/pad+1)*pad
	later, now := make([]float64, length), make([]float64, length)
	for j := range pad {
		later[j], now[j] = math.Inf(-1), math.Inf(-1)
	}
	options := make([]kernel.Option, len(outcomes))
	for k, o := range outcomes {
		options[k] = o.Option
	}
	for period := r.Periods - 1; period >= r.first; period-- {
		if visit != nil {
			visit(period, gains{later[pad:], later[pad:]})
		}
		for k := range outcomes {
			options[k].Prob = outcomes[k].Prob * outcomes[k].item.arrival(period)
		}
		lowest := 0 // nobody reads the rooms below it, since the earlier periods cannot use so much
		if visit == nil && len(options) > 0 {
			lowest = max(r.last-(period-r.first)*options[len(options)-1].Shift, 0)
		}
		for lo := pad + lowest/pad*pad; lo < length; lo += block {
			hi := min(lo+block, length)
			kernel.AddOptions(now, later, lo, hi, options)
			if err := r.spend((hi - lo) * (len(options) + 1)); err != nil {
				return 0, err
			}
		}
		now, later = later, now
	}
	work.Add(r.ctx, r.operations)
	return later[pad+r.last], r.ctx.Err()
}
