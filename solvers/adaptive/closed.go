package adaptive

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
)

// twoTypes is Policy Two for one or two exponential types, in rising order of unit value and mean weight.
type twoTypes []kind

// after returns the state reached by inserting a weight of a kind.
func (s State) after(k kind, weight float64) State {
	return State{s.Remaining - weight, s.Held + k.UnitValue*weight}
}

// policyOne is the value of the first type alone, (3.5).
func (t twoTypes) policyOne(s State) float64 {
	k := t[0]
	if s.Held >= k.critical(s.Remaining) {
		return s.Held
	}
	return k.meanValue * aboveLog1p((s.Remaining+s.Held/k.UnitValue)/k.meanWeight)
}

// aboveLog1p returns x − ln(1 + x), without the cancellation that a small x would suffer.
func aboveLog1p(x float64) float64 {
	const seriesBelow = 1e-3 // where both ways are good to about 1e-12
	if x < seriesBelow {
		return x * x * (1.0/2 - x*(1.0/3-x*(1.0/4-x/5)))
	}
	return x - math.Log1p(x)
}

// crossing returns the weight of the second type that takes a state to the critical curve of a kind.
func (t twoTypes) crossing(s State, k kind) float64 {
	return numeric.Bisect(0, s.Remaining, func(weight float64) bool {
		next := s.after(t[1], weight)
		return next.Held < k.critical(next.Remaining)
	})
}

// action is Theorem 7.
func (t twoTypes) action(s State) int {
	first, second := s.Held < t[0].critical(s.Remaining), len(t) > 1 && s.Held < t[1].critical(s.Remaining)
	switch {
	case !first && !second: // case 1
		return Stop
	case !second: // case 2
		return 0
	case !first: // case 3
		return 1
	}
	kink := t.crossing(s, t[0])
	if t.crossing(s, t[1]) >= kink { // case 4
		return 1
	}
	// Case 5: compare Policy One with one item of the second type before it.
	mean := t[1].meanWeight
	density := func(weight float64) float64 {
		return math.Exp(-weight/mean) / mean * t.policyOne(s.after(t[1], weight))
	}
	end := min(s.Remaining, 40*mean)
	kink = min(kink, end)
	panel := max(t[0].meanWeight*min(1, t[0].UnitValue/t[1].UnitValue), end/200) * 4
	if t.policyOne(s) >= numeric.Integrate(density, 0, kink, panel)+numeric.Integrate(density, kink, end, 4*mean) {
		return 0
	}
	return 1
}

// handover returns the state on the second type's line at which the policy stops using it.
// It is indifferent there and weights are memoryless, so Policy One's value there is the policy's value.
func (t twoTypes) handover(s State) State {
	if t.action(s) != 1 {
		return s
	}
	return s.after(t[1], numeric.Bisect(0, s.Remaining, func(weight float64) bool { return t.action(s.after(t[1], weight)) == 1 }))
}

// rule returns the policy's actions on the states that it can reach from a start.
func (t twoTypes) rule(start State) fixedRule {
	handover := t.handover(start).Remaining
	return func(stretches []stretch, remaining float64) []stretch {
		if remaining > handover+1e-9*start.Remaining {
			return append(stretches, stretch{math.Inf(1), 1})
		}
		return append(stretches, stretch{excluding(t[0].critical(remaining)), 0})
	}
}
