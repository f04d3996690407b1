package markov

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers/internal/check"
)

// FollowStretches is Follow for a policy that may reject, in the form of Policy.OnArrival and
// Policy.ContinueBelow. It refuses a policy that can reject for ever.
func FollowStretches(
	ctx context.Context, p Problem, onArrival [][]Stretch, continueBelow []float64,
) (*Policy, error) {
	c, err := newProcess(p)
	if err != nil {
		return nil, err
	}
	policy := &Policy{process: c, ContinueBelow: slices.Clone(continueBelow)}
	for _, stretches := range onArrival {
		policy.OnArrival = append(policy.OnArrival, slices.Clone(stretches))
	}
	if err := policy.checkStretches(); err != nil {
		return nil, err
	}
	// No choice changes between two thresholds.
	for _, held := range slices.Concat([]float64{0}, policy.stretchEnds(), continueBelow) {
		if policy.rejectsForEver(held) {
			return nil, check.Invalid("on_arrival", "rejects for ever with %g held", held)
		}
	}
	return policy.evaluate(ctx)
}

func (p *Policy) stretchEnds() []float64 {
	var ends []float64
	for _, s := range slices.Concat(p.OnArrival...) {
		ends = append(ends, s.Below)
	}
	return ends
}

func (p *Policy) checkStretches() error {
	const field = "on_arrival"
	if len(p.OnArrival) != len(p.items) {
		return check.Invalid(field, "has %d entries for %d items", len(p.OnArrival), len(p.items))
	}
	for i, stretches := range p.OnArrival {
		for k, s := range stretches {
			switch err := check.NonNegative(field, s.Below); {
			case err != nil:
				return err
			case k > 0 && s.Below < stretches[k-1].Below:
				return check.Invalid(field, "must rise, and does not for item %d", i+1)
			case s.Action < Retire || s.Action > Reject:
				return check.Invalid(field, "has an unknown action for item %d", i+1)
			case s.Action == Reject && p.reject == nil:
				return check.Invalid(field, "rejects item %d, which needs a reject_cost", i+1)
			}
		}
	}
	return p.checkThresholds("continue_below", p.ContinueBelow)
}

// rejectsForEver reports whether some type leads only to types that are rejected with another look.
func (p *Policy) rejectsForEver(held float64) bool {
	ends := make([]bool, len(p.items)) // whether a row of rejections from the type can end
	var found []int
	for i := range ends {
		if p.action(i, held) != Reject || !p.continues(i, held) {
			ends[i] = true
			found = append(found, i)
		}
	}
	for k := 0; k < len(found) && len(found) < len(ends); k++ {
		for i, row := range p.transition {
			if !ends[i] && row[found[k]] > 0 {
				ends[i] = true
				found = append(found, i)
			}
		}
	}
	return len(found) < len(ends)
}
