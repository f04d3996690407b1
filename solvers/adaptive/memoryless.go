package adaptive

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/stochknap/skp/solvers/adaptive/internal/envelope"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

const (
	// The dynamic programme is exact and quick on geometric weights, and so is kept, up to these sizes:
	smallLatticeRows  = 1e6 // the capacity
	smallLatticeSteps = 2e3 // the greatest mean value of an item, in steps of the unit values' lattice

	// mapProbes is the number of states along each side of a map that are solved before it is handed out.
	mapProbes = 64
)

// policyNIsOptimal reports whether the kinds meet the conditions of the proof in docs/theory/policy-n.md.
func policyNIsOptimal(kinds []kind) bool {
	return allWeights[dist.Exponential](kinds) || allWeights[dist.Geometric](kinds)
}

// memorylessOptimum is the optimal policy where Policy n is optimal. It needs no grid.
type memorylessOptimum struct {
	envelope  *envelope.Envelope
	kinds     []kind // those that may be worth using
	geometric bool
}

// memorylessOptimum returns the policy for states up to a remaining capacity, or nil if it does not apply or a sweep is better.
func (p *Policy) memorylessOptimum(remaining float64) *memorylessOptimum {
	if p.rule != PolicyN && p.rule != Optimal || !policyNIsOptimal(p.kinds) {
		return nil
	}
	m := &memorylessOptimum{geometric: allWeights[dist.Geometric](p.kinds)}
	if p.rule == Optimal && m.geometric && onSmallLattice(p.kinds, remaining) {
		return nil
	}
	m.kinds = slices.DeleteFunc(undominated(p.kinds), func(k kind) bool { return k.UnitValue == 0 })
	types := make([]envelope.Type, len(m.kinds))
	for i, k := range m.kinds {
		types[i] = envelope.Type{UnitValue: k.UnitValue, MeanWeight: k.meanWeight}
	}
	if m.geometric {
		m.envelope = envelope.Geometric(types, m.usable(remaining))
	} else {
		m.envelope = envelope.Exponential(types)
	}
	return m
}

func onSmallLattice(kinds []kind, remaining float64) bool {
	var unitValues []float64
	greatest := 0.0
	for _, k := range kinds {
		unitValues = append(unitValues, k.UnitValue)
		greatest = max(greatest, k.meanValue)
	}
	step, ok := numeric.CommonStep(unitValues...)
	return ok && greatest <= smallLatticeSteps*step && remaining <= smallLatticeRows
}

// usable returns the part of a capacity that weights can fill.
func (m *memorylessOptimum) usable(remaining float64) float64 {
	if m.geometric {
		return numeric.Steps(remaining, 1)
	}
	return remaining
}

// outcome solves a state for a policy of the given rule.
func (m *memorylessOptimum) outcome(ctx context.Context, rule Rule, s State) (outcome, error) {
	action, value, err := m.envelope.Decide(ctx, m.usable(s.Remaining), s.Held)
	played := &Policy{kinds: m.kinds, rule: rule, start: s, optimum: m}
	return outcome{value: value, err: envelope.Accuracy * value, policy: played, action: action}, err
}

// actionMap returns a look-up of the item to insert. The look-up cannot be cancelled or fail, so the
// tables are first filled for states all over the map, and little work is left for it.
func (m *memorylessOptimum) actionMap(ctx context.Context, corner State) (func(State) int, error) {
	itemAt := func(ctx context.Context, s State) (int, error) {
		action, err := m.envelope.Action(ctx, m.usable(min(s.Remaining, corner.Remaining)), s.Held)
		if action == envelope.Stop {
			return Stop, err
		}
		return m.kinds[action].index, err
	}
	for row := range mapProbes + 1 {
		for column := range mapProbes + 1 {
			_, err := itemAt(ctx, State{corner.Remaining * float64(row) / mapProbes, corner.Held * float64(column) / mapProbes})
			if err != nil {
				return nil, err
			}
		}
	}
	return func(s State) int {
		item, _ := itemAt(context.Background(), s) // at the limit on memory, the best of the terms that are tabulated
		return item
	}, nil
}

// opening returns the first action and the last state on its line at which the policy still takes it.
// Weights are memoryless, so one draw from there has the same law as all the draws that lead past it.
func (m *memorylessOptimum) opening(ctx context.Context, start State) (State, int, error) {
	start.Remaining = m.usable(start.Remaining)
	first, err := m.envelope.Action(ctx, start.Remaining, start.Held)
	if err != nil || first == envelope.Stop {
		return start, first, err
	}
	last := start
	numeric.Bisect(0, start.Remaining, func(weight float64) bool {
		if m.geometric {
			weight = math.Floor(weight)
		}
		next := start.after(m.kinds[first], weight)
		action, failure := m.envelope.Action(ctx, next.Remaining, next.Held)
		if failure != nil {
			err = failure
		}
		if action == first {
			last = next
		}
		return action == first
	})
	return last, first, err
}

func (m *memorylessOptimum) simulate(ctx context.Context, start State, opts sim.Options) (sim.Summary, error) {
	start, first, err := m.opening(ctx, start)
	if err != nil {
		return sim.Summary{}, err
	}
	weights := make([]law.Sampler, len(m.kinds))
	draws := 1.0
	for i, k := range m.kinds {
		weights[i] = law.NewSampler(k.Weight)
		draws = max(draws, start.Remaining/k.meanWeight)
	}
	var failure atomic.Pointer[error]
	summary, err := trial.Run(ctx, opts, draws, func(rng *stream.Stream) (float64, bool) {
		s := start
		action := first
		for step := 1; action != envelope.Stop && failure.Load() == nil; step++ {
			s = s.after(m.kinds[action], weights[action].Draw(rng))
			if s.Remaining < 0 {
				return 0, true
			}
			var err error
			action, err = m.envelope.Action(ctx, s.Remaining, s.Held)
			if err == nil && step%quickSteps == 0 {
				err = ctx.Err()
			}
			if err != nil {
				failure.Store(new(err))
			}
		}
		return s.Held, false
	})
	if cause := failure.Load(); cause != nil {
		return sim.Summary{}, *cause
	}
	return summary, err
}
