package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/renewal"
	"github.com/stochknap/skp/solvers/sim"
)

// Evaluation is the worth of the caller's own stretches. Its fields mean what those of Policy do.
type Evaluation struct {
	Value  float64
	Values []float64
	Error  float64
	Status solvers.Status

	policy *Policy
}

// Simulate plays the stretches, as Policy.Simulate does.
func (e *Evaluation) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return e.policy.Simulate(ctx, opts)
}

// Evaluate values a policy that may reject, in the form of Policy.OnArrival and
// Policy.ContinueBelow, to within Tolerance. It refuses a policy that can reject for ever.
func Evaluate(
	ctx context.Context, p Problem, onArrival [][]Stretch, continueBelow []float64,
) (*Evaluation, error) {
	c, err := newProcess(p)
	if err != nil {
		return nil, err
	}
	policy := &Policy{process: c, ContinueBelow: slices.Clone(continueBelow)}
	var ends []float64
	for _, stretches := range onArrival {
		policy.OnArrival = append(policy.OnArrival, slices.Clone(stretches))
		for _, s := range stretches {
			ends = append(ends, s.Below)
		}
	}
	thresholds := slices.Concat(ends, continueBelow)
	if err := policy.checkStretches(); err != nil {
		return nil, err
	}
	for _, held := range append([]float64{0}, thresholds...) { // no choice changes in between
		if policy.rejectsForEver(held) {
			return nil, check.Invalid("on_arrival", "rejects for ever with %g held", held)
		}
	}
	task := c.task(0)
	task.Top = slices.Max(append(ends, 0))
	if c.observe > 0 { // free looks beyond the last stretch change nothing
		task.Top = slices.Max(thresholds)
	}
	follower := renewal.NewFollower(&task, stretchRule{newNode(c), policy}, thresholds)
	result, err := task.Refine(ctx, func(g renewal.Grid) (values, _ []float64, err error) {
		surpluses, _, err := follower.Sweep(ctx, g)
		if err != nil {
			return nil, nil, err
		}
		return surpluses[:len(c.items)], nil, nil
	})
	if err != nil {
		return nil, err
	}
	e := &Evaluation{Values: result.Values, Status: result.Status(solvers.Heuristic), policy: policy}
	e.Value = floats.Dot(result.Values, c.initial)
	e.Error = floats.Dot(result.Errors, c.initial) + follower.ResidualError()
	for i := range c.items {
		if policy.action(i, 0) == Accept {
			e.Error += c.initial[i] * c.items[i].Cancellation()
		}
	}
	if e.Error > Tolerance*math.Abs(e.Value) {
		e.Status = solvers.Limit
	}
	return e, nil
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

// stretchRule is a policy's stretches as a renewal.Rule, with the functions of fixedRule.
type stretchRule struct {
	*node
	policy *Policy
}

func (r stretchRule) Functions() int { return len(r.surpluses) }

func (r stretchRule) After(item int) int { return len(r.items) + item }

func (r stretchRule) Tries(item int, held float64) bool {
	return r.policy.action(item, held) == Accept
}

func (r stretchRule) Settle(c renewal.Cell, worths []renewal.Worth) []float64 {
	for i, worth := range worths {
		var constant, link, covered float64
		for _, s := range r.policy.OnArrival[i] {
			share := c.Share(s.Below) - covered // of the cell, in this stretch
			covered += share
			switch s.Action {
			case Accept:
				constant += share * worth.Beyond
				link += share * worth.Stay
			case Reject:
				constant -= share * *r.reject
				link += share
			}
		}
		r.choose(i, constant, link, c.Share(r.policy.ContinueBelow[i]))
	}
	r.solve()
	return r.surpluses
}
