// Package markov solves the model of chapter 5, in which item types arrive by a Markov chain.
//
// Seeing type i with value r held, one retires or accepts the item, which succeeds with probability q_i
// and adds R_i, or fails and loses r. After a success one retires, or pays c to see the next type.
// If a reject cost ρ is given, an item may also be passed over.
//
//	V0(i, r) = max( r, q_i·E[V1(i, r + R_i)], V1(i, r) − ρ )
//	V1(i, r) = max( r, −c + Σ_j p_ij·V0(j, r) )
//
// Like §5.2 and §5.3, [Solve] finds the thresholds from the highest down. It does so on a graded grid, which
// serves any non-negative R_i, and refines it until each type's value is within [Tolerance] of its own size.
package markov

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

const (
	// Tolerance is the relative error above which an answer has status Limit.
	Tolerance = renewal.Tolerance

	maxTypes = 300
)

// Item is a type of item, given as for the burglar problem.
type Item = burglar.Item

// Problem is an instance of the model.
type Problem struct {
	MeanCapacity float64 // of the exponential capacity; needed only by items that have a Weight
	Items        []Item
	Transition   [][]float64 // Transition[i][j] is the chance that type j follows type i
	Initial      []float64   // the law of the first type; nil means uniform
	ObserveCost  float64     // c
	RejectCost   *float64    // ρ; nil means that an item cannot be passed over
}

// Validate returns a *solvers.Error if the problem is malformed or unbounded.
func (p Problem) Validate() error {
	_, err := newProcess(p)
	return err
}

// process is the decision process: a valid problem with its probabilities rescaled.
type process struct {
	items      []renewal.Item
	transition [][]float64
	initial    []float64
	observe    float64
	reject     *float64
}

func newProcess(p Problem) (*process, error) {
	specs := make([]renewal.Spec, len(p.Items))
	for i, item := range p.Items {
		specs[i] = renewal.Spec(item)
	}
	items, err := renewal.NewItems(specs, p.MeanCapacity, maxTypes)
	c := &process{items: items, observe: p.ObserveCost}
	if err = cmp.Or(err, check.NonNegative("observe_cost", p.ObserveCost)); err == nil && p.RejectCost != nil {
		c.reject, err = new(*p.RejectCost), check.NonNegative("reject_cost", *p.RejectCost)
	}
	if err != nil {
		return nil, err
	}
	n := len(items)
	if len(p.Transition) != n {
		return nil, check.Invalid("transition", "has %d rows for %d items", len(p.Transition), n)
	}
	c.transition = make([][]float64, n)
	for i, row := range p.Transition {
		if c.transition[i], err = rescaled(fmt.Sprintf("transition.%d", i+1), row, n); err != nil {
			return nil, err
		}
	}
	if p.Initial == nil {
		p.Initial = slices.Repeat([]float64{1 / float64(n)}, n)
	}
	c.initial, err = rescaled("initial", p.Initial, n)
	return c, err
}

func rescaled(field string, probs []float64, n int) ([]float64, error) {
	if len(probs) != n {
		return nil, check.Invalid(field, "has %d entries for %d items", len(probs), n)
	}
	return floats.ScaleTo(make([]float64, n), 1/floats.Sum(probs), probs), check.Probabilities(field, probs)
}

// Rule is a way to choose actions.
type Rule int

const (
	// Optimal is the best policy.
	Optimal Rule = iota
	// LookAhead does what would be best if the next accepted item were the last. It never rejects.
	LookAhead
)

// Action is a choice on seeing an item.
type Action int

// The actions.
const (
	Retire Action = iota
	Accept
	Reject
)

func (a Action) String() string {
	switch a {
	case Accept:
		return "accept"
	case Reject:
		return "reject"
	}
	return "retire"
}

// Stretch takes one action from the end of the previous stretch, or from zero, to just below a held value.
type Stretch struct {
	Below  float64
	Action Action
}

// Policy is a rule applied to a problem. It is safe for concurrent use.
type Policy struct {
	Value  float64   // the mean of Values under the initial law
	Values []float64 // V0(i, 0)
	Error  float64   // an estimate of the error in Value
	Errors []float64 // and in each of Values
	Status solvers.Status

	// OnArrival gives each type's rising stretches; the policy retires from the end of the last.
	// Without a reject cost there is at most one, and it accepts.
	OnArrival [][]Stretch
	// ContinueBelow gives, for the type just dealt with, the held value below which to see the next.
	ContinueBelow []float64

	*process
	optimal bool
}

// Solve evaluates a rule. If ctx ends before it has any answer, it returns ctx's error.
func Solve(ctx context.Context, p Problem, rule Rule) (*Policy, error) {
	c, err := newProcess(p)
	if err = cmp.Or(err, check.Between("rule", float64(rule), float64(Optimal), float64(LookAhead))); err != nil {
		return nil, err
	}
	if rule == LookAhead {
		return c.withThresholds(c.lookAhead()).evaluate(ctx)
	}
	return (&Policy{process: c, optimal: true}).evaluate(ctx)
}

// Follow evaluates the caller's own thresholds, one of each for every type. Its policy never rejects.
func Follow(ctx context.Context, p Problem, acceptBelow, continueBelow []float64) (*Policy, error) {
	c, err := newProcess(p)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(c.checkThresholds("accept_below", acceptBelow), c.checkThresholds("continue_below", continueBelow)); err != nil {
		return nil, err
	}
	return c.withThresholds(acceptBelow, continueBelow).evaluate(ctx)
}

func (c *process) checkThresholds(field string, thresholds []float64) error {
	if len(thresholds) != len(c.items) {
		return check.Invalid(field, "has %d entries for %d items", len(thresholds), len(c.items))
	}
	for _, x := range thresholds {
		if err := check.NonNegative(field, x); err != nil {
			return err
		}
	}
	return nil
}

func (c *process) withThresholds(acceptBelow, continueBelow []float64) *Policy {
	p := &Policy{process: c, ContinueBelow: slices.Clone(continueBelow)}
	for _, below := range acceptBelow {
		p.OnArrival = append(p.OnArrival, []Stretch{{below, Accept}})
	}
	return p
}

// AcceptBelow returns, for each type, the held value from which it is never accepted.
func (p *Policy) AcceptBelow() []float64 {
	thresholds := make([]float64, len(p.OnArrival))
	for i, stretches := range p.OnArrival {
		for _, s := range stretches {
			if s.Action == Accept {
				thresholds[i] = s.Below
			}
		}
	}
	return thresholds
}

// State is a point at which to decide.
type State struct {
	Type  int     // the index of the item that has arrived
	Held  float64 // value
	After bool    // the item has been dealt with, and the choice is whether to see the next
}

// Decision is what a policy does in a state.
type Decision struct {
	Action   Action  // if not State.After
	Continue bool    // if State.After
	Value    float64 // the expected final return, the held value included
}

// Decide returns the action and the value in a state. It solves again from there, so the value is as accurate as Solve's.
func (p *Policy) Decide(ctx context.Context, s State) (Decision, error) {
	if s.Type < 0 || s.Type >= len(p.items) {
		return Decision{}, check.Invalid("type", "the problem has no such item")
	}
	if err := check.NonNegative("held", s.Held); err != nil {
		return Decision{}, err
	}
	function := s.Type
	if s.After {
		function += len(p.items)
	}
	result, _, err := p.refine(ctx, s.Held, function, 1)
	if err != nil {
		return Decision{}, err
	}
	if s.After {
		return Decision{Continue: p.continues(s.Type, s.Held), Value: result.Values[0]}, nil
	}
	return Decision{Action: p.action(s.Type, s.Held), Value: result.Values[0]}, nil
}

func (p *Policy) action(i int, held float64) Action {
	for _, s := range p.OnArrival[i] {
		if renewal.Below(held, s.Below) {
			return s.Action
		}
	}
	return Retire
}

func (p *Policy) continues(i int, held float64) bool { return renewal.Below(held, p.ContinueBelow[i]) }
