package adaptive

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/internal/trial"
	"github.com/stochknap/skp/solvers/sim"
)

const (
	// firstSimulatedLevel is the first policy that simulates. Policies 1 and 2 compare values of
	// Policies 0 and 1, for which the thesis has formulas.
	firstSimulatedLevel = 3
	// maxSampledStates keeps the memory to some hundreds of megabytes.
	maxSampledStates = 2_000_000
	// sampledAccuracy allows for the rounding of one step for each of those states.
	sampledAccuracy = 1e-9
)

// Comparisons says how Policy n simulates the two values that it compares in a state.
type Comparisons struct {
	Samples int // independent runs for each of the two values; at least 2
	Seed    uint64
}

// SampledPolicy is Policy n as §3.3.1 proposes to run it. For k ≥ 3, Policy k estimates both sides
// of its comparison by runs of Policy k − 1. Noise can make it leave type k too early, and it
// never returns to that type.
//
// Each state's comparison is simulated once, with random numbers of its own. A seed thus gives one
// fixed policy, and Value is the exact return of that policy. With three types, its mean over seeds
// is the return of a policy that simulates afresh in every play. It is safe for concurrent use.
type SampledPolicy struct {
	Value float64 // the expected return from the full capacity and nothing held
	Error float64 // a bound on the rounding of Value
	First int     // the action at the start

	kinds       []kind
	comparisons Comparisons
	start       *sampledState
}

// SampledPolicyN builds and evaluates the policy. Items must have unit values and geometric
// weights, since only then are the states few enough to list. If ctx ends, it returns ctx's error.
func SampledPolicyN(ctx context.Context, p Problem, c Comparisons) (*SampledPolicy, error) {
	if err := cmp.Or(p.Validate(), sim.Options{Samples: c.Samples}.Validate()); err != nil {
		return nil, err
	}
	kinds, err := byRate(ctx, p.Items)
	if err != nil {
		return nil, err
	}
	if !allWeights[dist.Geometric](kinds) {
		return nil, check.Refuse(solvers.ErrUnsupported, "",
			"Policy n with simulated comparisons needs unit values and geometric weights")
	}
	kinds = slices.DeleteFunc(undominated(kinds), func(k kind) bool { return k.UnitValue == 0 })
	policy := &SampledPolicy{kinds: kinds, comparisons: c}
	policy.start, err = policy.statesFrom(ctx, State{Remaining: p.Capacity})
	if err != nil {
		return nil, err
	}
	first := policy.start.decision()
	policy.Value, policy.Error, policy.First = first.Value, first.Error, first.Action
	return policy, nil
}

// Decide returns the action and the value in any state, starting afresh from the highest type.
func (p *SampledPolicy) Decide(ctx context.Context, s State) (Decision, error) {
	err := cmp.Or(check.NonNegative("remaining", s.Remaining), check.NonNegative("held", s.Held))
	if err != nil {
		return Decision{}, err
	}
	state, err := p.statesFrom(ctx, s)
	if err != nil {
		return Decision{}, err
	}
	return state.decision(), nil
}

// Simulate plays the policy from the full capacity.
func (p *SampledPolicy) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	draws := 1.0
	for _, k := range p.kinds {
		draws += k.meanWeight
	}
	return trial.Run(ctx, opts, draws, p.start.play)
}

// sampledState is a state under Policy k. A nil one is an overflow.
type sampledState struct {
	kind *kind // type k, or nil under Policy 0, which stops

	lower *sampledState // the same state under Policy k − 1
	next  *sampledState // the state after one more unit of weight of type k
	// lastInsert is nil if the policy leaves type k here. Otherwise it is the last of the unbroken
	// run of states along next in which the policy inserts.
	lastInsert *sampledState

	value float64 // of following Policy k
	// The values of inserting one item of type k, and then following Policy k or Policy k − 1.
	insertThenSame, insertThenLower float64
}

func (s *sampledState) decision() Decision {
	d := Decision{Action: Stop, Value: s.value, Error: sampledAccuracy * s.value}
	for ; s.kind != nil; s = s.lower {
		if s.lastInsert != nil {
			d.Action = s.kind.index
			break
		}
	}
	return d
}

// afterItem inserts one item of the state's type. Each unit of weight is the item's last with
// the same chance.
func (s *sampledState) afterItem(rng *stream.Stream) *sampledState {
	ends := 1 / s.kind.meanWeight
	s = s.next
	for s != nil && rng.Rand.Float64() >= ends {
		s = s.next
	}
	return s
}

// play follows the policy to its end.
func (s *sampledState) play(rng *stream.Stream) (result float64, overflowed bool) {
	for s != nil {
		switch {
		case s.kind == nil:
			return s.value, false
		case s.lastInsert == nil:
			s = s.lower
		default: // weights are memoryless, so only the item that passes lastInsert needs drawing
			s = s.lastInsert.afterItem(rng)
		}
	}
	return 0, true
}

// sampledKey names a state under Policy level.
type sampledKey struct {
	level int
	State
}

// bits is the key as whole numbers, which a map hashes much faster than floats.
func (k sampledKey) bits() [3]uint64 {
	return [3]uint64{uint64(k.level), uint64(k.Remaining), math.Float64bits(k.Held)}
}

// sampledBuilder lists the states that a policy can reach, each after those that follow it.
type sampledBuilder struct {
	*SampledPolicy
	states map[[3]uint64]*sampledState
	rng    *stream.Stream
}

func (p *SampledPolicy) statesFrom(ctx context.Context, s State) (*sampledState, error) {
	b := sampledBuilder{p, map[[3]uint64]*sampledState{}, stream.New(0, 0)}
	s.Remaining = numeric.Steps(s.Remaining, 1)
	return b.state(ctx, sampledKey{len(p.kinds), s})
}

func (b *sampledBuilder) state(ctx context.Context, key sampledKey) (*sampledState, error) {
	if key.level == 0 {
		return &sampledState{value: key.Held}, nil
	}
	// Walk along the weight of this type to a known state or an overflow, and then work backwards.
	k := &b.kinds[key.level-1]
	var unknown []sampledKey
	for key.Remaining >= 0 && b.states[key.bits()] == nil {
		if len(b.states)+len(unknown) >= maxSampledStates {
			return nil, check.Refuse(solvers.ErrTooLarge, "",
				"Policy n with simulated comparisons would have over %d states", maxSampledStates)
		}
		unknown = append(unknown, key)
		key.State = key.after(*k, 1)
	}
	next := b.states[key.bits()]
	for _, key := range slices.Backward(unknown) {
		lower, err := b.state(ctx, sampledKey{key.level - 1, key.State})
		if err != nil {
			return nil, err
		}
		s := &sampledState{kind: k, lower: lower, next: next}
		if err := b.decide(ctx, key, s); err != nil {
			return nil, err
		}
		b.states[key.bits()], next = s, s
	}
	return next, nil
}

// decide fills in the action and the values of a state whose successors are complete.
func (b *sampledBuilder) decide(ctx context.Context, key sampledKey, s *sampledState) error {
	if next := s.next; next != nil { // the item ends after one unit, or goes on as a new one would
		ends := 1 / s.kind.meanWeight
		s.insertThenSame = ends*next.value + (1-ends)*next.insertThenSame
		s.insertThenLower = ends*next.lower.value + (1-ends)*next.insertThenLower
	}
	gain := s.insertThenLower - s.lower.value
	if key.level >= firstSimulatedLevel {
		gain = b.simulatedGain(ctx, key, s)
	}
	s.value = s.lower.value
	if gain > numeric.Slack(s.lower.value) { // a tie goes to the lower policy, despite rounding
		s.value, s.lastInsert = s.insertThenSame, s
		if s.next != nil && s.next.lastInsert != nil {
			s.lastInsert = s.next.lastInsert
		}
	}
	return ctx.Err()
}

// simulatedGain estimates what one more item adds to the value of following the lower policy.
func (b *sampledBuilder) simulatedGain(
	ctx context.Context, key sampledKey, s *sampledState,
) float64 {
	// The stream depends on the state alone, so that Decide agrees with the policy that was scored.
	b.rng.Reset(b.comparisons.Seed, math.MaxUint64)
	for _, part := range key.bits() {
		b.rng.Reset(b.rng.Source.Uint64(), part)
	}
	gain := 0.0
	for run := range b.comparisons.Samples {
		if run%quickSteps == 0 && ctx.Err() != nil {
			break
		}
		without, _ := s.lower.play(b.rng)
		with := 0.0
		if after := s.afterItem(b.rng); after != nil {
			with, _ = after.lower.play(b.rng)
		}
		gain += with - without
	}
	return gain / float64(b.comparisons.Samples)
}
